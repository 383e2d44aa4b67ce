package vecindex

import (
	"slices"
	"sync/atomic"

	"yisql/vecfs"
)

const (
	// leastForGraph is how many entries a value must have to get a graph of its own.
	// Up to half as many again, a search scores them all anyway.
	leastForGraph = 2048
	// valueGraphBytes is the memory of a valueGraph, with its two lists.
	valueGraphBytes = 128 + 4*(entrySample+longestKept)
)

// valueGraph is a graph of just the entries that have one value of a key. A search
// for that value walks it as an unfiltered search walks the main graph, wherever the
// entries lie and however small a share of the index they are.
//
// Every live entry of the value is a node of it, twins too. Its edges are neither
// counted nor listed: they are written at once, and the sweep mends them. The
// index's mutex guards its fields.
type valueGraph struct {
	key     int
	tag     uint32
	posting *posting
	// entries and longest are where walks start. They are replaced, and never changed.
	entries, longest []uint32
	// nodes is about how many it has.
	nodes int
	// waiting counts its entries on the backlog. No search uses it while there are any.
	waiting int
}

// valueEdges holds, for one key, each slot's edges in the graph of its value.
type valueEdges struct {
	records
	used atomic.Bool // a value of the key has, or had, a graph
}

func (ix *Index) hasValueEdges() bool {
	for key := range ix.valueEdges {
		if ix.valueEdges[key].used.Load() {
			return true
		}
	}
	return false
}

// unjoined is an entry that came before its value had a graph.
type unjoined struct {
	graph *valueGraph
	slot  uint32
}

// graphFor returns the graph that a linked slot is to join, if its value has or deserves one.
// The caller holds mu.
func (ix *Index) graphFor(key int, slot uint32) *valueGraph {
	column := &ix.keys.columns[key]
	v := ix.keys.byTag[ix.tags[key][slot].Load()]
	g := column.graphs[v.tag]
	if g == nil && v.entries >= leastForGraph && column.arrays == 0 {
		g = ix.addGraph(v)
		if g != nil {
			ix.postpone(g, func(other uint32) bool { return other == slot })
		}
	}
	return g
}

// addGraph gives a value an empty graph, unless it has no term. The caller holds mu.
func (ix *Index) addGraph(v *value) *valueGraph {
	column := &ix.keys.columns[v.key]
	for term := range termsOf(v.encoded) {
		g := &valueGraph{key: int(v.key), tag: v.tag}
		g.posting, _ = column.postings.first(postingFrom(term))
		if column.graphs == nil {
			column.graphs = map[uint32]*valueGraph{}
		}
		column.graphs[v.tag] = g
		ix.keys.memoryBytes += valueGraphBytes
		ix.valueEdges[v.key].used.Store(true)
		ix.account()
		return g
	}
	return nil
}

// postpone puts a graph's entries on the backlog, but for those that have joined, and
// those that will when they are linked. The caller holds mu.
func (ix *Index) postpone(g *valueGraph, joined func(slot uint32) bool) {
	for slot := range g.posting.slots.from(slotFrom(0)) {
		if ix.tags[g.key][slot].Load() == g.tag && ix.isLinked(slot) && !joined(slot) {
			ix.backlog = append(ix.backlog, unjoined{g, slot})
			g.waiting++
		}
	}
	ix.backlogLength.Store(int64(len(ix.backlog)))
}

// considerStart gives a node its chance to be where a graph's walks start. The caller holds mu.
func (ix *Index) considerStart(g *valueGraph, slot uint32) {
	g.nodes = min(g.nodes+1, g.posting.count)
	if !slices.Contains(g.entries, slot) {
		g.entries = ix.withEntryPoint(g.entries, slot, g.nodes)
	}
	g.longest = ix.withLongest(g.longest, slot)
}

// leaveGraph takes note that a slot no longer has a value. The caller holds mu.
func (ix *Index) leaveGraph(v *value, slot uint32) {
	column := &ix.keys.columns[v.key]
	g := column.graphs[v.tag]
	if g == nil {
		return
	}
	if v.entries == 0 {
		delete(column.graphs, v.tag)
		ix.keys.memoryBytes -= valueGraphBytes
		return
	}
	g.longest = without(g.longest, slot)
	if slices.Contains(g.entries, slot) {
		g.entries = without(g.entries, slot)
		chunk := g.posting.slots.chunks[ix.random.IntN(len(g.posting.slots.chunks))]
		heir := chunk[ix.random.IntN(len(chunk))]
		if ix.tags[g.key][heir].Load() == g.tag {
			ix.considerStart(g, heir)
		}
	}
}

// without returns slots, or a copy that lacks one of them.
func without(slots []uint32, slot uint32) []uint32 {
	if i := slices.Index(slots, slot); i >= 0 {
		return slices.Concat(slots[:i], slots[i+1:])
	}
	return slots
}

// loadValueGraphs finds the values that have a graph, and the entries that have yet to join one.
func (ix *Index) loadValueGraphs(stored *schema) error {
	for key := range ix.valueEdges {
		var joined bitset
		joined.cover(stored.Limit)
		graphs := &ix.keys.columns[key].graphs
		region := ix.file.Region(vecfs.ValueEdges + vecfs.Kind(key))
		ix.valueEdges[key].used.Store(region.Len() > 0)
		err := region.Records(ix.graph.Layout, func(slot uint32, record []byte) error {
			if slot >= stored.Limit {
				return damaged("slot %d has edges and no code", slot)
			}
			if ix.status(slot).is(live) {
				v := ix.keys.byTag[ix.tags[key][slot].Load()]
				if (*graphs)[v.tag] == nil && ix.addGraph(v) == nil {
					return damaged("slot %d has edges within no value", slot)
				}
				ix.considerStart((*graphs)[v.tag], slot)
				joined.add(slot)
			}
			return edges(record).verify(slot, stored.Limit)
		})
		if err != nil {
			return err
		}
		for _, g := range *graphs {
			ix.postpone(g, joined.has)
		}
	}
	if len(ix.backlog) > 0 {
		ix.changes.Add(1)
	}
	if !stored.Settled && len(stored.hollow) > 0 && ix.hasValueEdges() {
		ix.deletes.goal = stored.Cursor + oneLap
	}
	return nil
}

// valueEdgeBlocks estimates how many blocks a key's graphs take, from the stretch of
// slots that each chunk of their postings spans. The caller holds mu.
func (ix *Index) valueEdgeBlocks(key int) (blocks int64) {
	for _, g := range ix.keys.columns[key].graphs {
		for _, chunk := range g.posting.slots.chunks {
			first, _ := ix.graph.Locate(chunk[0])
			last, _ := ix.graph.Locate(chunk[len(chunk)-1])
			blocks += min(int64(last-first)+1, int64(len(chunk)))
		}
	}
	return min(blocks, ix.graph.Offset(ix.touched.Load())/vecfs.BlockSize+1)
}
