// Package matrix streams the rows of a file that holds nothing but vectors:
// .fvecs and .bvecs, in which each row follows its own length, and NumPy's
// .npy, of any number type, byte order and layout.
//
// Rows come out as float32, one at a time and in bounded memory. A file is
// read to its very end, so that one cut short, one with more after its last
// row, and a value that no vector can hold are errors that name the row.
package matrix
