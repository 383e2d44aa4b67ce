// Package shards tests "yisql shard" with a real PostgreSQL as the coordinator.
// The tests need the build tag "clients".
//
// Debian's PostgreSQL has postgres_fdw but no pgvector, so by itself it covers
// only a table without vectors. For searches too, set YISQL_TEST_PGVECTOR to the
// URL of a PostgreSQL on this machine that has both, as a superuser.
package shards
