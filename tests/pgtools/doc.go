// Package pgtools tests yisql with PostgreSQL's own programs: psql, pg_dump,
// pgbench and PgBouncer. What they should print comes from a real PostgreSQL,
// which the tests start. They need the build tag "clients".
//
// That server has no pgvector. To run the dump and psql tests with vectors too,
// set YISQL_TEST_PGVECTOR to the URL of a PostgreSQL 15 that has, as the
// superuser postgres. The tests make databases of their own there, and drop them.
package pgtools
