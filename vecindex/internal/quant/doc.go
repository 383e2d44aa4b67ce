// Package quant turns vectors into the short codes that a graph is built and
// walked on.
//
// A Quantizer is immutable and shared; a Coder is one goroutine's way to use
// it. A Coder holds a query, which is a vector during a search and a stored
// code during a prune, and scores it against many codes of an arena at once.
//
// Scores are distances between decoded codes, not unbiased estimates of the
// true distances. An estimate goes negative among near-duplicates and makes a
// prune cut the wrong edges; decoded codes are points in space, so their L2
// scores are symmetric, never negative, and zero for equal codes.
//
// There are three kinds. The rotated scalar code subtracts a centre, rotates
// so that every coordinate carries the same share of the vector, and rounds
// each to 8 or 4 bits. Its scale belongs to the vector, so an outlier or a
// drifting collection costs no other row anything. The product code (PQ) names
// the nearest of 256 trained centroids in each subspace: it is the smallest,
// and good only for vectors like those it was trained on. Bit vectors are
// their own code.
package quant
