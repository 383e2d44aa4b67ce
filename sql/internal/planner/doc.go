// Package planner improves a bound query: it moves each condition down to where
// its columns come from, orders the joins, and chooses indexes.
//
// It makes three passes. The first simplifies expressions, and makes outer joins
// inner where it can. The second, place, walks down the tree carrying the
// conditions that the rows above must meet and how many of those rows are wanted;
// each operator passes on what it can and keeps the rest. The third frees the slots
// that nothing reads, so that a scan never fetches a vector that is only sorted by.
//
// Nothing here depends on the value of a parameter, and the only statistic is
// each table's size, which may be stale in a kept plan. So the rules prefer what
// is never terrible: an index wherever one applies, and otherwise a hash.
// Where the better way depends on how many rows qualify, the plan holds both. A
// scan gets a listing (listing.go), which finds its rows from the tables that it
// joins or from several indexes, and the executor runs that under a budget.
package planner
