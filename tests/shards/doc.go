// Package shards tests "yisql shard" with a real PostgreSQL as the coordinator.
// The tests need the build tag "clients".
//
// PostgreSQL 15 coordinates a table without vectors. Searches go through the
// newer PostgreSQL with pgvector that "make tools" installs.
package shards
