// Package operator runs query plans.
//
// A Program is a plan compiled for one session: a frame of slots, and a tree of
// operators that pull rows from one another by filling those slots. Operators
// are resumable, so a cursor or a suspended portal is just a Program that has
// not been read to its end, and reusable, so running a prepared statement again
// allocates next to nothing.
//
// What an operator holds back (a sort's rows, a hash table) is charged to a
// Budget that all queries share. When that is short, the operator spills to
// disk: rowSorter, keyCounts, rowList and chainedRows each do so for one way of
// holding rows. For what cannot spill, such as one array, it waits its turn.
package operator
