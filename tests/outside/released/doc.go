// Package released uses every exported name that the six top-level packages had in
// the first release, as a program written against it could. It never runs: the
// test is that it compiles. If it stops compiling, mend yisql and leave this alone.
//
// Functions and methods are assigned to variables of their exact types. Structs are
// converted to their exact fields, because a caller may convert them or write a
// literal without keys: to gain a field is a break too. Interfaces are implemented,
// so they cannot gain a method. Where a signature has an internal type, a type
// parameter stands for it.
package released

// equal compiles only for a type whose values can be compared with ==.
func equal[T comparable]() {}

// constant pins the value of a constant C to n, as constant([C - n]struct{}{}).
func constant([0]struct{}) {}
