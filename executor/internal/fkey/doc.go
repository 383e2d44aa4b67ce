// Package fkey enforces foreign keys.
//
// A watcher sees each row that is written, and queues an event if a child took a key
// or a parent gave one up. The event runs ordinary statements through the runner, when
// the statement ends or, if the key is deferred, the transaction. Each check asks how
// the tables are now, not what happened to them, so it may be repeated, dropped as a
// duplicate, or made early.
//
// A key, like the triggers that enforce it in PostgreSQL, sees no write of a table with
// DISABLE TRIGGER ALL, and none of a session whose session_replication_role is replica.
package fkey
