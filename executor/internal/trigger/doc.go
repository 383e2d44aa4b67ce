// Package trigger fires triggers, in PostgreSQL's order.
//
// The write operators call it. A BEFORE trigger runs at once. For AFTER triggers, the
// written row goes into a log that spills to disk, and an event in the transaction's
// queue stands for a run of the log's rows. So the queue stays short however many rows
// a statement writes.
//
// PostgreSQL enforces foreign keys with AFTER triggers, so the two take turns row by
// row. To do the same, the foreign keys of a table with AFTER ROW triggers hear of a row
// only as it is read back from the log.
//
// The statements that a cascade runs share the log of the statement that caused them.
package trigger
