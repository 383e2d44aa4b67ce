// Package vecindex is a graph index for nearest-neighbour search that lives on
// disk and is updated in place, by the vector-level method of the Yi paper.
//
// A [Store] holds many indexes in one vector file system, behind one buffer pool.
// Each entry of an [Index] has a slot, a number that locates its three records: a
// mapping (its name and its code), its out-edges, and its raw vector. Only the
// mappings stay in memory. Walks and prunes compare codes; raw vectors are read to
// fit the quantizer and to give a search its exact distances, never by an update.
//
// # Updates
//
// A delete only joins the delete list. An insert saves its vector, walks to its
// neighbours, and puts them on the connect list. The rest is one task, connect,
// which brings one node's edges up to date: it takes in all of the node's
// newcomers, swaps deleted neighbours for their out-neighbours, and prunes if the
// result does not fit. Walks follow listed edges as they do stored ones, so an
// entry can be found as soon as Insert returns.
//
// A cursor laps the index blocks and connects every node that has a deleted
// neighbour. One lap after its delete no edge leads to a slot, and it is freed. A
// race can still leave such an edge; it costs a walk one wasted distance.
//
// A slot is in one of these states:
//
//	free ─▶ saved ─▶ node ─▶ (hollow node) ─▶ deleted ─▶ free
//	          └────▶ twin ─────────────────────┘
//
// A saved entry is not yet in the graph: every entry is one while the index is
// flat, which it is until it has enough vectors to fit its quantizer. A twin is so
// close to a node that codes cannot tell them apart, and shares that node. A node
// whose entry is deleted stays, hollow, for as long as it has twins.
//
// # Filters
//
// An index may have keys, for each of which every entry has a value. A dictionary
// gives each distinct value a tag, kept beside the codes and in the mapping records,
// and lists the slots that have each of its terms. The lists are rebuilt on opening.
// [Index.SearchWhere] counts the matches from them, and scores them all or walks among
// them. Keys have no part in the main graph's edges, but a value that many entries
// have gets a second graph of just those: see [valueGraph].
//
// # Locks
//
// Searches take none on their way through the graph, but that a filter shares the
// index's mutex to look up a tag that is new to it. An update holds its row's
// stripe, then the gate, shared, and then at most one page update or the index's
// mutex. A checkpoint takes the gate for as long as it needs to mark the dirty
// pages and copy the two lists, which is what makes its cut consistent.
//
// # Panics
//
// A panic in an update, or in background work, fails its index for good. Updates and
// searches then return the error of a damaged index, and no checkpoint holds it. So
// that it can still be dropped, every lock and page that is held across code that
// might panic is released by a deferred call. A panic in the buffer pool or the file
// is not contained, as all indexes share those.
package vecindex
