// Package frameworks runs real frameworks, migration tools and shells against
// yisql. "make test-clients" installs them and runs it. It needs the build tags
// "clients" and "frameworks".
//
// Each folder holds the jobs of one language. A job finds an empty database in
// DATABASE_URL, and does what the client's users do: it migrates up and down,
// introspects and finds no difference, writes, and searches. In the jobs' tables
// item i lies at (i, 0, 1), so the nearest to (10.25, 0, 1) are 10, 11 and 9.
//
// To add a client, pin it in its language's folder, write its job there, and
// add a line to the list in frameworks_test.go and a row to docs/clients.md. With
// -postgres the jobs run against PostgreSQL with pgvector, which tells a fault in
// a job from one in yisql.
package frameworks
