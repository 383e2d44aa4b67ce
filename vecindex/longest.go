package vecindex

import "slices"

// longestKept is how many of the longest vectors a search under inner product
// starts from, besides the entry points. They are the likeliest answers, and lie
// at the graph's rim, far apart, where a walk would find only some of them.
const longestKept = 64

// longestNodes returns a slice that never changes. Some of its slots may have been deleted.
func (ix *Index) longestNodes() []uint32 {
	if longest := ix.longest.Load(); longest != nil {
		return *longest
	}
	return nil
}

// considerLength offers a node to the main graph's longest. The caller holds mu.
func (ix *Index) considerLength(slot uint32) {
	if longest := ix.withLongest(ix.longestNodes(), slot); slices.Contains(longest, slot) {
		kept := longest // which alone escapes
		ix.longest.Store(&kept)
	}
}

// withLongest returns the longest nodes, or a copy in which a slot has taken the
// place of a shorter or a deleted one.
func (ix *Index) withLongest(old []uint32, slot uint32) []uint32 {
	if ix.options.Metric != InnerProduct {
		return nil
	}
	shortest := len(old)
	if len(old) == longestKept {
		weight := ix.weights[slot]
		for i, other := range old {
			if !ix.status(other).is(live | node) {
				shortest = i
				break
			}
			if ix.weights[other] > weight {
				shortest, weight = i, ix.weights[other]
			}
		}
	}
	if shortest == longestKept || slices.Contains(old, slot) {
		return old
	}
	return append(slices.Concat(old[:shortest], old[min(shortest+1, len(old)):]), slot)
}

// findLongest considers every node, which makes up for the deleted ones.
func (ix *Index) findLongest() {
	if ix.options.Metric != InnerProduct {
		return
	}
	for run := range slices.Chunk(ix.appendSlots(nil, node), 256) {
		ix.locked(func() {
			for _, slot := range run {
				ix.considerLength(slot)
			}
		})
	}
}
