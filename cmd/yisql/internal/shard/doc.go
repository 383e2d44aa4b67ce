// Package shard is the "yisql shard" command, which writes the SQL that makes a
// stock PostgreSQL the coordinator of several yisql servers.
//
// The coordinator has a hash-partitioned table whose partitions are foreign
// tables, one per shard. PostgreSQL routes each write by its key, sends a
// search's WHERE and ORDER BY to every shard through a cursor, and merges the
// rows that come back. The command changes nothing itself: it reads the table
// from the shards, checks that they agree and that sharding keeps the table's
// promises, and prints.
package shard
