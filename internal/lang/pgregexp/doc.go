// Package pgregexp matches PostgreSQL's regular expressions.
//
// [Compile] rewrites a pattern for regexp/syntax, which parses its structure and
// lays out a program. Every literal and bracket expression is replaced by one
// private-use character that numbers a set of this package, so that classes and
// word boundaries mean what they do in PostgreSQL under a UTF-8 locale.
//
// Two machines run the program. A DFA, built as the text calls for its states and
// kept within a fixed size, says whether there is a match. Only then does a Pike
// machine find where it and its groups lie. Both take time linear in the text,
// yield their worker, and stop when their context is cancelled. The price is that
// back references and lookaround are refused. On a short text, bounded
// backtracking stands in for the Pike machine, and finds the same sooner.
package pgregexp
