// Package pgregexp compiles PostgreSQL's regular expressions with Go's engine.
//
// The two dialects mostly agree, and [Compile] rewrites the places where they
// do not: escapes, bracket expressions, flags and the treatment of newlines.
// Go's engine runs in time linear in its input, so no pattern can stall the
// server. The price is that back references and lookaround are refused, and
// that \m and \M both mean any boundary of an ASCII word.
package pgregexp
