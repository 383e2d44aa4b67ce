package vecindex

import "sync/atomic"

// scope is the graph that a worker walks and mends: the main one, or that of a value.
type scope struct {
	graph *records
	// The rest is zero for the main graph.
	tags   []atomic.Uint32
	tag    uint32   // zero for a pass over all of a key's graphs
	starts []uint32 // the value's entry points
}

func (s *scope) inValue() bool { return s.tags != nil }

func (w *worker) useMainGraph() { w.scope = scope{graph: &w.ix.graph} }

func (w *worker) useValueGraph(key int, tag uint32, starts []uint32) {
	w.scope = scope{&w.ix.valueEdges[key].records, w.ix.tags[key], tag, starts}
}

func (w *worker) entryPoints() []uint32 {
	if w.inValue() {
		return w.starts
	}
	return w.ix.entryPoints()
}

// isNode reports whether a slot is a vertex of the worker's graph.
func (w *worker) isNode(slot uint32) bool {
	if w.inValue() {
		return w.tags[slot].Load() == w.tag && w.ix.status(slot).is(live)
	}
	return w.ix.status(slot).is(node)
}

// isForeign reports whether a slot now belongs to another value's graph. A stale
// edge may lead there, and a walk must not go on from it.
func (w *worker) isForeign(slot uint32) bool {
	return w.tag != 0 && w.tags[slot].Load() != w.tag && w.ix.status(slot).is(live)
}

// allNodes reports whether none of slots is deleted, or of another graph.
func (w *worker) allNodes(slots []uint32) bool {
	if w.inValue() {
		for _, slot := range slots {
			if !w.isNode(slot) {
				return false
			}
		}
		return true
	}
	if w.ix.deletes.length.Load() == 0 {
		return true
	}
	all := node
	for _, slot := range slots {
		all &= w.ix.status(slot)
	}
	return all != 0
}
