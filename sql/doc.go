// Package sql turns the text of a statement into a typed plan.
//
// [Parse] runs PostgreSQL's own grammar, after making sure that the text cannot
// nest deeply enough to overflow the parser's stack. [Statement.Plan] then works
// in two steps, and never changes the parse tree, so that a prepared statement
// can be planned again when the catalog changes.
//
// Binding resolves names and types by PostgreSQL's rules and builds operators in
// the order that the query spells them. A column of a view, a subquery or a
// common table expression is bound to the expression that computes it, not to a
// copy of its value, so those layers have vanished before planning starts.
//
// Package planner then moves each condition down to where its columns come from, orders
// the joins, and chooses indexes. Because every column has one slot in the whole
// query (see package plan), none of that renumbers anything. It uses no
// statistics but the size of each table, and never the value of a parameter:
// the one choice that depends on the data, whether to walk a graph index or to
// score a filter's matches, is left for the scan to make as it runs.
//
// Inside the package a statement's first error unwinds as a panic of a private
// type, which every exported function turns back into an error.
package sql
