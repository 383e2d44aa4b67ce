// Package plpgsql runs functions, procedures, triggers and DO blocks that are written
// in PL/pgSQL.
//
// The parser knows only the language's own statements, and needs no catalog. It
// bounds their nesting, and hands the text of each expression and SQL statement to
// package sql. Each file parses and runs one family of statements.
//
// A session parses a function once. Each SQL statement in it is planned when it is
// first reached, with the variables that it names as parameters. The plan is kept until
// the session's environment changes, or a record that it reads has other fields.
//
// Statements run through the session's runner, like a client's, so they are checked
// for privileges and refused on a follower in the same way. A block with an EXCEPTION
// clause is a savepoint.
package plpgsql
