// Package eval turns a plan's expressions into closures.
//
// An expression is compiled once for one Frame, and its closure holds all the
// scratch space that it needs, so evaluating it allocates only what its result
// does. In return, a compiled expression belongs to one goroutine at a time.
package eval
