// Package pgtools tests yisql with PostgreSQL's own programs: psql, pg_dump,
// pgbench and PgBouncer. What they should print comes from a real PostgreSQL,
// which the tests start. They need the build tag "clients".
//
// That server is PostgreSQL 15, and has no pgvector. The dump and psql tests
// with vectors use the newer one that "make tools" installs, and its programs.
package pgtools
