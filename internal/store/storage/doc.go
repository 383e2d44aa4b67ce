// Package storage keeps rows and indexes in step.
//
// Rows are the truth, and b-tree entries are written in the same batch as
// their row. A graph is derived, and lives in another file, so it needs a
// protocol. The row store logs every vector that comes or goes, and each graph
// has a position in that log before which it lacks nothing. One follower
// advances the positions: it deletes what went, and inserts what came unless
// the graph already has it. That single path serves purging, replay after a
// crash, replicas, and catching up after a rebuild.
//
// A Writer also inserts its own vectors at once, so that they can be found
// before its transaction commits. For durability that is only a shortcut: a
// checkpoint records the follower's position, never a writer's.
package storage
