// Package index says what an index method is, and builds, checks and keeps up
// the indexes of every method. The methods are in the folders below, and package
// methods lists them.
//
// Rows are the truth. An in-batch method, such as the b-tree, has its entries
// written in the same batch as their row. A derived method, such as the graph,
// lives in a file of its own, so it needs a protocol. The row store logs every
// value that comes or goes, and each derived index has a position in that log
// before which it lacks nothing. One feeder advances the positions: it deletes
// what went, and inserts what came unless the index already has it. That single
// path serves purging, replay after a crash, replicas, and catching up after a
// rebuild.
//
// A writer also inserts its own entries at once, so that they can be found
// before its transaction commits. For durability that is only a shortcut: a
// checkpoint records the feeder's position, never a writer's.
package index
