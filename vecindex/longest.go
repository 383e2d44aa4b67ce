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

// considerLength lets a node take the place of a shorter or a deleted one. The caller holds mu.
func (ix *Index) considerLength(slot uint32) {
	if ix.options.Metric != InnerProduct {
		return
	}
	old := ix.longestNodes()
	shortest := len(old)
	if len(old) == longestKept {
		weight := ix.weights[slot]
		for i, other := range old {
			if !ix.status(other).is(node) {
				shortest = i
				break
			}
			if ix.weights[other] > weight {
				shortest, weight = i, ix.weights[other]
			}
		}
	}
	if shortest < longestKept && !slices.Contains(old, slot) {
		longest := append(slices.Concat(old[:shortest], old[min(shortest+1, len(old)):]), slot)
		ix.longest.Store(&longest)
	}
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
