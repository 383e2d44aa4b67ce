package vecindex

import "slices"

// alpha is how much nearer to a candidate, in squared distance, a chosen neighbour
// must be than the node itself to rule the candidate out for good.
const alpha = 1.2

// rank is how far the neighbours chosen so far occlude a candidate.
type rank uint8

const (
	unoccluded rank = iota // none is nearer to it than the node is
	shaded                 // one is, but by less than alpha
	occluded               // or it is chosen itself
)

// pruner chooses a node's out-edges: in a first pass the unoccluded candidates,
// nearest first, which keeps the long edges, and in a second the shaded ones.
//
// It is incremental. Two survivors of the node's last prune are known not to
// occlude each other, so only pairs with a fresh candidate in them are scored.
type pruner struct {
	// candidates are in order, and marked if they survived the last prune.
	candidates []candidate
	ranks      []rank
	chosen     []uint32

	// For the candidates that are scored against a chosen one.
	positions []int32
	slots     []uint32
	scores    []float32
}

// prune returns the best of list's slots as out-edges of origin, valid until the next prune.
func (w *worker) prune(origin uint32, list edgeList) edgeList {
	p := &w.pruner
	p.scores = slices.Grow(p.scores[:0], len(list.slots))[:len(list.slots)]
	w.scorer.fromSlot(origin)
	w.scorer.score(p.scores, list.slots)
	p.candidates = p.candidates[:0]
	for i, slot := range list.slots {
		c := newCandidate(p.scores[i], slot)
		if i < list.pruned {
			c |= marked
		}
		p.candidates = append(p.candidates, c)
	}
	slices.Sort(p.candidates)
	if w.inValue() {
		w.dropCopies(origin)
	}
	return w.choose(list.slots[list.strict:list.pruned])
}

// choose prunes the pruner's candidates, of which those in wereShaded start as shaded.
func (w *worker) choose(wereShaded []uint32) edgeList {
	p, n, degree := &w.pruner, len(w.pruner.candidates), w.ix.options.Degree
	p.positions, p.slots, p.scores = slices.Grow(p.positions[:0], n)[:n], slices.Grow(p.slots[:0], n)[:n], slices.Grow(p.scores[:0], n)[:n]
	p.ranks, p.chosen = p.ranks[:0], p.chosen[:0]
	for _, c := range p.candidates {
		if c&marked != 0 && slices.Contains(wereShaded, c.slot()) {
			p.ranks = append(p.ranks, shaded)
		} else {
			p.ranks = append(p.ranks, unoccluded)
		}
	}
	strict := 0
	for pass := unoccluded; pass < occluded; pass++ {
		strict = len(p.chosen)
		for i := 0; i < n && len(p.chosen) < degree; i++ {
			if p.ranks[i] <= pass {
				p.ranks[i], p.chosen = occluded, append(p.chosen, p.candidates[i].slot())
				w.occludeBehind(i)
			}
		}
	}
	return edgeList{slots: p.chosen, strict: strict, pruned: len(p.chosen)}
}

// occludeBehind ranks the farther candidates against the one just chosen.
func (w *worker) occludeBehind(chosen int) {
	p, n := &w.pruner, 0
	candidates, ranks, positions, slots := p.candidates, p.ranks, p.positions, p.slots
	survivor := candidates[chosen] & marked
	for i := chosen + 1; i < len(candidates); i++ {
		positions[n], slots[n] = int32(i), candidates[i].slot()
		n += int(1 &^ (candidates[i]&survivor | candidate(ranks[i]>>1)))
	}
	if n == 0 {
		return
	}
	w.scorer.fromSlot(candidates[chosen].slot())
	w.scorer.score(p.scores, slots[:n])
	for j, between := range p.scores[:n] {
		i := positions[j]
		distance := candidates[i].score()
		ranks[i] = max(ranks[i], one(between < distance)+one(alpha*between < distance))
	}
}

// one compiles to no branch.
func one(condition bool) rank {
	if condition {
		return 1
	}
	return 0
}
