// Package lock grants PostgreSQL's heavyweight locks, and finds deadlocks.
//
// A lock is a [Key] held in one of eight modes by an [Owner], which is a
// session. Requests queue fairly: a newcomer waits behind any earlier request
// that it conflicts with, so a stream of readers cannot starve DDL.
//
// Row locks are not here, for there may be more of them than fit in memory. The
// row store keeps them with the rows, and only reports who waits for whom
// ([Owner.WaitFor]), so that one detector sees every kind of wait.
//
// Only a new wait can close a cycle, so the detector runs as each wait begins,
// and that wait is the victim. A cycle that exists only because of the order of
// a queue is no deadlock: the request in question goes ahead instead.
package lock
