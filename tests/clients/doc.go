// Package clients runs real drivers, ORMs and vector stores against yisql, and
// the examples too. It needs the build tag "clients", and what ./install installs.
//
// Each folder holds the tests of one language, which find the server in
// DATABASE_URL. Every client creates a table and a graph index, loads, filters,
// searches, updates and deletes, and checks by EXPLAIN that its search uses the
// index.
package clients
