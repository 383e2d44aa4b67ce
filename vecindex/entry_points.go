package vecindex

import (
	"math/rand/v2"
	"slices"
	"sync/atomic"
)

// entrySample is how many nodes a walk starts from. They are a running sample of
// all nodes, so they follow the data as it drifts, and no delete leaves a walk
// without a start. Their codes stay in the processor's cache, so they cost less
// than the hops that they save.
const entrySample = 64

// entryPoints returns a slice that never changes.
func (ix *Index) entryPoints() []uint32 { return *ix.entries.Load() }

// considerEntryPoint gives a new node its fair chance. The caller holds mu.
func (ix *Index) considerEntryPoint(slot uint32) {
	if entries := ix.withEntryPoint(ix.entryPoints(), slot, ix.nodes); slices.Contains(entries, slot) {
		ix.setEntryPoints(entries)
	}
}

// withEntryPoint returns a sample of that many nodes, or a copy in which the newest
// has a place. The caller holds mu.
func (ix *Index) withEntryPoint(entries []uint32, slot uint32, nodes int) []uint32 {
	if len(entries) < entrySample {
		return append(slices.Clip(entries), slot)
	}
	if i := ix.random.IntN(nodes); i < len(entries) {
		entries = slices.Clone(entries)
		entries[i] = slot
	}
	return entries
}

func (ix *Index) setEntryPoints(entries []uint32) { ix.entries.Store(&entries) }

// replaceEntryPoint takes a slot that is no longer a node out of the sample. The caller holds mu.
func (ix *Index) replaceEntryPoint(slot uint32) {
	i := slices.Index(ix.entryPoints(), slot)
	if i < 0 {
		return
	}
	entries := slices.Delete(slices.Clone(ix.entryPoints()), i, i+1)
	if ix.nodes > len(entries) {
		entries = append(entries, ix.randomNode(entries))
	}
	ix.setEntryPoints(entries)
}

// randomNode returns a node that is not among taken. There must be one.
func (ix *Index) randomNode(taken []uint32) uint32 {
	const draws = 64 // after which nodes are so sparse that a scan is quicker
	limit := ix.touched.Load()
	for i, slot := 0, uint32(0); ; i++ {
		slot = (slot + 1) % limit
		if i < draws {
			slot = ix.random.Uint32N(limit)
		}
		if ix.status(slot).is(node) && !slices.Contains(taken, slot) {
			return slot
		}
	}
}

// recentNodes is how many of the newest nodes an insert's walk also starts from. Two
// members of a new clump that are inserted at once do not see each other, and the
// rest would otherwise gather round one of them, and leave the other outside.
const recentNodes = 8

type recent struct {
	slots [recentNodes]atomic.Uint32
	next  int // guarded by the index's mutex
}

// noteRecent takes in a new node. The caller holds mu.
func (ix *Index) noteRecent(slot uint32) {
	r := &ix.recent
	r.slots[r.next].Store(slot)
	r.next = (r.next + 1) % recentNodes
}

func (w *worker) appendRecent(slots []uint32) []uint32 {
	for i := range recentNodes {
		if slot := w.ix.recent.slots[i].Load(); w.isNode(slot) {
			slots = append(slots, slot)
		}
	}
	return slots
}

func newRandom() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }
