// Package plan is what package sql makes of a statement and the executor
// runs: typed expressions and a tree of operators, as plain immutable data.
//
// A query works on one flat array of values, its frame. Every column that any
// operator produces has a Slot in it, unique within the query. An operator
// yields a row by filling its slots, and an expression reads a column by its
// slot, wherever in the tree it stands. So moving a condition renumbers
// nothing, and a correlated subquery or a LATERAL join needs no parameters: the
// outer row is simply still in the frame. Only operators that hold rows back
// (sorts, hashes) need to know which slots their input fills: see Fills.
package plan
