// Package executor is the seam between pgwire and the engine. An [Engine] is an open
// data folder, and a [Session] is one client's view of it. A session's methods mirror
// the protocol's messages, and it never sees their bytes.
//
// A session keeps only the state of the protocol: prepared statements, portals, the
// names of savepoints, and a cache of plans by their text. A statement's text finds a
// plan in that cache, or gets one from package sql. The session takes a worker, and has
// its runner (internal/run) lock the plan's tables and start it. It then pulls rows into
// the [Client], all on the connection's own goroutine: a search whose pages are cached
// is never handed to another thread.
package executor
