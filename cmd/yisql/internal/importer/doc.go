// Package importer is the "yisql import" command, which loads files into a table
// of any server that speaks pgvector's SQL.
//
// Each format has a source, which turns a file into records of cells. A cell is
// a value with the kind that its format or its spelling gives it. The files are
// read twice, in bounded memory. The first pass, the survey, learns the columns
// and, if the table is missing, chooses their types from all the rows and not
// from a sample. The second converts each cell for its column and streams it
// through COPY. One transaction covers everything.
//
// The rule throughout is that nothing is misread in silence. What a file marks
// or makes plain (a byte-order mark, its separator, a title) is followed. What
// could be read in two ways, or looks like damage, is refused with its file,
// line and cause, and the flag that decides it.
package importer
