// Package activity is what sessions know of each other: who is connected, what
// each is running, and how to interrupt it.
//
// A [Backend], in PostgreSQL's word, is that outside of one session. Its exported
// fields never change once it is registered, and its methods are safe from any
// goroutine. All else about a session belongs to the session's own goroutine.
package activity
