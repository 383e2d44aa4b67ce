// Package vecfs is the vector file system: many vector indexes in one file that
// grows on demand and survives any crash.
//
// A [FileSystem] holds a [File] for each index. A file has a schema, which
// describes it, and a [Region] of blocks for each [Kind]: quantizer state, codes,
// neighbour lists, raw vectors, and the values and edges of filter columns. Keeping lists and
// vectors apart is what lets an update work without reading a raw vector. A [Layout]
// places fixed-size records, and the bitmaps that say which slots are taken, in a region.
//
// A region is a sparse array: a block never written reads as zeros, and writing
// zeros frees it. Its block numbers are logical. Map blocks translate them, and
// hold each block's checksum next to its address, so a block that was torn,
// never written or written to the wrong place fails as surely as a rotten one.
//
//	meta (two) ─ directory (two) ┬ bitmap blocks
//	                             └ schema blocks, per file ─ map blocks ─ PQ, mapping,
//	                                                                      index, data, values
//
// # Checkpoints
//
// Only the meta blocks are ever overwritten while in use. Any other write goes to
// a block that no checkpoint and no backup refers to, so the last checkpoint stays
// whole whatever happens next, a full disk included, and opening the file returns
// to it. [FileSystem.Freeze] captures the maps in memory. [Checkpoint.Commit]
// writes the map, bitmap and schema blocks that changed, syncs, and then writes and
// syncs each meta block in turn. One of the two is valid at every moment, and
// afterwards both name the new checkpoint, which frees the old one's blocks at once.
//
// What all files share is stored twice or can be derived, so one bad block costs
// at most the one file that it belongs to.
//
// The package caches nothing but the maps; see package bufmgr. It is safe for
// concurrent use, except that a block must not be read while it is being written.
package vecfs
