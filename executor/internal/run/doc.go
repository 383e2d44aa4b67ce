// Package run runs statements. There is one way to do that, whoever asks: a
// client's portal, a foreign key, a definition or a function.
//
// A [Runner] belongs to a session, and holds its transaction, its role and its
// settings. It takes a [Statement], which has a plan, and a [Call], which has the
// arguments and says on whose behalf the statement runs. [Runner.Run] passes all
// rows to a sink. [Runner.Start] leaves them to be pulled, for a portal.
//
// The runner is re-entrant: whatever a statement calls may run more statements, up
// to a limit of depth. Each has its own snapshot, and so its own command number, and
// its own stretch of the transaction's queue of events, which fire as it ends.
//
// The package knows queries only. Every other statement is a [Handle]r that a
// package above registers, as are the [Watch]ers of written rows and the functions
// and views that need a session. Nothing here imports them.
package run
