// Package txn is a session's transaction: its rows, its version of the catalog,
// its locks, its settings, and the work that waits for a statement or for the
// transaction to end.
//
// All that a transaction can undo is either in the row store or a value that is
// never changed in place: a catalog, a set of settings, a slice that only grows.
// So a savepoint is a copy of a few words, and is cheap enough to take for each
// row. Savepoints form a stack, and are known by their level in it.
//
// The package runs nothing. An [Event] knows how to fire itself, and package run
// says when statements begin and end.
package txn
