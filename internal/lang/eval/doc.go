// Package eval turns a plan's expressions into closures.
//
// An expression is compiled once for one Frame, and its closure holds all the
// scratch space that it needs, so evaluating it allocates only what its result
// does. In return, a compiled expression belongs to one goroutine at a time.
//
// A frame meters the bytes that its calls take and make, and yields and looks for
// a cancel as they add up. Values of a kilobyte or more are charged to the
// frame's [Memory] while the expression may still need them.
package eval
