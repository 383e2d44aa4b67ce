// Package pgwire serves an executor.Engine over version 3.0 of PostgreSQL's
// wire protocol. It knows sockets, TLS, logins and messages, and no SQL.
//
// A connection is one goroutine that reads a message, acts on it, and appends
// the answer to a buffer. The buffer goes out when the client waits for an answer
// (at Sync, at Flush, after an error) or when it has grown large, so a usual
// statement costs one read and one write, and a row costs no allocation. While
// processors are to spare, a connection waits for a quick client on its own thread.
//
// Nothing that a client sends is believed. Messages are framed and decoded
// here rather than by pgproto3, which only encodes ours: memory is spent as
// bytes arrive and not when a header claims them, and a message that is too
// long or malformed costs its statement, not the connection.
//
// A connection does not read while a statement runs, so it cannot see its
// client leave. Rather than pay for a watcher with each statement, the Server
// looks over all connections a few times a second, and ends those whose client
// has hung up on a long statement or has stopped reading.
package pgwire
