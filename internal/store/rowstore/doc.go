// Package rowstore keeps versioned rows and their index entries in Pebble, under
// PostgreSQL's rules for transactions.
//
// # Versions
//
// A row has one key, its head, which holds the newest version, committed or not,
// and the row's locks. A write moves the version it replaces into its
// transaction's undo log; a delete writes a tombstone. Each version names its
// writer and its step within that transaction, which is also the key of the undo
// record that holds its predecessor. So a lookup is one read, a scan meets no
// dead versions, and only a snapshot that is too old for the head walks back.
//
// Everything is written as statements run, so a transaction is bounded by disk.
// There is no commit log. A transaction is open until it has committed or been
// wholly undone, and a snapshot lists the open ones: any other writer that it
// can meet has committed. Once every snapshot sees a commit, the purger deletes
// its undo log, and what only the replaced versions needed.
//
// Vectors are detached: they have keys and ids of their own, which versions
// share. An index entry has one key per row and value, and holds the spans of
// version numbers for which it is true, so an update touches only the indexes
// whose keys change.
//
// # One writer
//
// A change is checked, described as a record, and applied, all under one mutex
// that is never held across a wait for a rival, a sync or the network. That
// makes unique keys and row locks plain sequential code, and gives the records,
// and the vector log, a single order. Readers do not take it.
//
// # Replication
//
// The records are what is replicated. A leader applies them at once and ships
// them behind its back, since whatever a transaction wrote can be undone. Only a
// commit, and a sequence's advance, wait to come back from the group's log. Each
// leadership is an epoch, which starts by undoing every open transaction, and
// with them anything that a deposed leader applied but never shipped. Ids
// include the epoch, so none is ever used twice. Purging and the vector log are
// each member's own.
//
// An archive is fed the same records, from a [journal] in memory, and a [Replayer]
// applies them to a copy as a follower would.
package rowstore
