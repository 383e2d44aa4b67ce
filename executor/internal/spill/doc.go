// Package spill keeps on disk what a query cannot hold in memory.
//
// A File is bytes, usually a sequence of rows, and a Table maps keys to numbers.
// Both belong to one goroutine, and use a buffer or two of memory whatever
// their size. Neither touches the disk until it outgrows its buffer.
//
// Nothing here is synced or outlives the process: Open removes what a crash
// left. Each write asks first whether the disk has room, and each read or write
// lets other tasklets run and notices that its statement was cancelled.
package spill
