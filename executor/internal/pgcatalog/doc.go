// Package pgcatalog shows the catalog as PostgreSQL 15 would: the tables of
// pg_catalog and information_schema, the functions that print definitions, and
// the names behind regclass and its kin.
//
// Nothing here is stored. A table is a list of columns and a function that
// computes its rows from the session's version of the catalog, so it agrees with
// the transaction's own changes and cannot go stale. Clients' queries then run
// through the ordinary planner, joins and all; none is recognised by its text.
//
// The tables have PostgreSQL's columns and OIDs, and rows only for what exists.
// Those of features that yisql lacks, such as pg_inherits, are there and empty,
// because psql and pg_dump read them all.
//
// A column of type pg_node_tree holds a JSON array of stored expressions in
// place of PostgreSQL's parse tree. As there, only pg_get_expr is meant to read it.
package pgcatalog
