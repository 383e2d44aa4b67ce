// Package postings is the index method of posting lists. It finds the exact top k of
// a sum over terms, which is what both BM25 and the distances of sparsevec are.
//
// A document is one entry of an index. A term is a lexeme or a dimension, and its
// list has a posting, with a weight, for each document that has the term.
//
// New documents go to a memtable, which the vector log makes durable. It is written
// out as a segment when it is full, and at each checkpoint. A segment never changes,
// but for its bitmap of deleted documents. Mergers rewrite segments in the background,
// so that there are few and they hold little that is deleted.
//
// A search pins the parts that the index has when it opens, and takes no lock that
// a flush or a merge holds for long. BM25's statistics are those of the pinned parts,
// deleted documents included.
//
// All indexes share one vecfs file system, which has the checksums, the atomic
// checkpoints and the backups. Each segment is a file in it, and so is each index's
// manifest. The file system is created with the first index.
package postings
