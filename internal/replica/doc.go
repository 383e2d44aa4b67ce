// Package replica makes a row store a member of a Raft group.
//
// Consensus is hashicorp/raft's, and what the log's entries mean is the row
// store's. This package joins the two: it ships a leader's outbox, applies what
// the group commits, and lets members find and trust each other.
//
// # Snapshots
//
// The row store is itself durable, and knows the last entry that it applied. So
// taking a snapshot copies nothing: it syncs the store and notes the index, and
// the log before it can go. Files move only when a member is too far behind.
// The leader then sends a checkpoint of its store as it is at that moment, which
// may be past the snapshot's index; the receiver skips the entries in between.
// The receiver puts the copy aside and stops with [ErrOutdated]. The next [Open]
// moves it into place, so a crash and a catch-up take the same path.
//
// # Founding
//
// Members with no history first ask their peers. If a group exists they wait to
// be contacted, so a wiped or added member never founds a second one. Otherwise
// one of them founds it: the one that brings a single server's data, whose
// history then starts with a snapshot, or else the first by address.
package replica
