// Package executor runs statements. An [Engine] is an open data folder, and a
// [Session] is one client's view of it.
//
// A statement takes this path. Its text finds a plan in the session's cache, or
// gets one from package sql. The session locks the plan's tables, and plans
// again if the catalog changed while it waited. It then takes a snapshot and a
// worker, and pulls rows from the compiled operators into the [Client], all on
// the connection's own goroutine: a search whose pages are cached is never
// handed to another thread.
//
// All that a transaction can undo is either in the row store or an immutable
// value: its catalog, its settings, its deferred checks. A savepoint is a copy
// of those few words.
//
// The package is the seam between pgwire and the engine. Its methods mirror the
// protocol's messages, and it never sees their bytes.
package executor
