// Package bench is the "yisql bench" command, which measures one or two servers
// that speak pgvector's SQL, through the wire alone.
//
// Both servers hold the same rows at all times, and take turns at each piece of
// work, so that a machine's changing mood falls on both. The command keeps its
// own record of which rows are live. From that it computes the true nearest
// neighbours, and a server that returns a deleted row fails the run.
//
// A row is a function of its id (see dataset), so the record is one flag for
// each id. Workloads share one table on each server, since building an index is
// the slow part; those that only read run first. The table has a random name,
// and is dropped however the run ends.
//
// The client often shares its cores with the server. While the clock runs it
// only sends messages and skips over replies: recall is measured in a separate
// pass, which also warms the caches.
package bench
