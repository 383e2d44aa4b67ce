package vecindex

import (
	"context"
	"math"
	"slices"
)

// readAhead is how many candidates' edges are read together when one is not in the pool.
const readAhead = 4

// walk is a beam search from the worker's origin. It forgets nothing that it has
// scored, so it can be widened and go on from where it converged.
type walk struct {
	// beam holds the nearest slots so far, in order, marked once expanded.
	beam  []candidate
	width int
	next  int // no candidate before this one is unmarked
	// readsAhead shortens a lone walk's waits, for some reads that prove useless.
	// Among many walks the disk is busy anyway, and it pays only if reads are batched.
	readsAhead bool

	seen   bitset
	slots  []uint32 // the members of seen
	scores []float32
	trail  []candidate // what was expanded
}

// startWalk begins a walk at the entry points, and at any other slots.
func (w *worker) startWalk(width int, others []uint32) {
	k := &w.walk
	k.clear()
	k.width, k.slots = width, append(append(k.slots, w.entryPoints()...), others...)
	w.visit()
}

func (k *walk) clear() {
	k.seen.reset(k.slots)
	k.beam, k.trail, k.slots, k.scores, k.next = k.beam[:0], k.trail[:0], k.slots[:0], k.scores[:0], 0
}

// visit scores the slots that were just appended, but for those seen before.
func (w *worker) visit() {
	k := &w.walk
	k.seen.cover(w.ix.limit.Load())
	from := len(k.scores)
	fresh := k.seen.keepNew(k.slots[from:])
	k.slots = k.slots[:from+len(fresh)]
	k.scores = slices.Grow(k.scores, len(fresh))[:len(k.slots)]
	scores := k.scores[from:]
	w.scorer.score(scores, fresh)

	worst := k.worst()
	for i, score := range scores {
		if score <= worst {
			if k.offer(newCandidate(score, fresh[i])) {
				w.warmNode(fresh[i])
			}
			worst = k.worst()
		}
	}
}

// worst returns the score that a candidate must not exceed to enter the beam.
func (k *walk) worst() float32 {
	if k.exhausted() {
		return float32(math.Inf(1))
	}
	return k.beam[len(k.beam)-1].score()
}

// exhausted reports whether the beam holds all that the walk has seen.
func (k *walk) exhausted() bool { return len(k.beam) < k.width }

// offer puts a candidate in its place, if it has one, and reports whether it is the next to expand.
func (k *walk) offer(c candidate) bool {
	if k.exhausted() {
		k.beam = append(k.beam, c)
	} else if c > k.beam[len(k.beam)-1] {
		return false
	}
	beam := k.beam
	at := len(beam) - 1
	for ; at > 0 && beam[at-1] > c; at-- {
		beam[at] = beam[at-1]
	}
	beam[at] = c
	k.next = min(k.next, at)
	return k.next == at
}

// widen makes room in a beam, and fills it with the best of what did not fit.
func (k *walk) widen(width int) {
	if full := !k.exhausted(); width <= k.width || !full {
		k.width = max(k.width, width)
		return
	}
	last := k.beam[len(k.beam)-1] | marked
	k.width = width
	worst := k.worst()
	// The latest scores are the likeliest to stay.
	for i, score := range slices.Backward(k.scores) {
		if score > worst {
			continue
		}
		if c := newCandidate(score, k.slots[i]); c > last {
			k.offer(c)
			worst = k.worst()
		}
	}
}

// unmarked returns the position of the first candidate from i on that is not yet expanded.
func (k *walk) unmarked(i int) int {
	for i < len(k.beam) && k.beam[i]&marked != 0 {
		i++
	}
	return i
}

// converge expands candidates, nearest first, until the whole beam is expanded.
func (w *worker) converge(ctx context.Context) (err error) {
	k, graph := &w.walk, w.graph
	for k.next = k.unmarked(k.next); k.next < len(k.beam); k.next = k.unmarked(k.next) {
		c := k.beam[k.next]
		if block, _ := graph.Locate(c.slot()); k.readsAhead && !graph.Cached(block) {
			w.readAhead(ctx)
		}
		k.beam[k.next] |= marked
		k.trail = append(k.trail, c)
		k.next = k.unmarked(k.next)
		if k.next < len(k.beam) {
			w.warmNode(k.beam[k.next].slot())
		}
		k.slots, err = w.appendOnward(ctx, k.slots, c.slot())
		if err != nil {
			k.slots = k.slots[:len(k.scores)]
			return err
		}
		w.visit()
	}
	return nil
}

// appendOnward appends the nodes that a walk goes on to from a slot.
func (w *worker) appendOnward(ctx context.Context, slots []uint32, slot uint32) ([]uint32, error) {
	if w.matcher != nil && !w.matcher.direct {
		return w.appendMatches(ctx, slots, slot)
	}
	return w.appendNeighbours(ctx, slots, slot)
}

func (w *worker) readAhead(ctx context.Context) {
	k := &w.walk
	var buffer [readAhead]uint32
	slots := buffer[:0]
	for i := k.next; i < len(k.beam) && len(slots) < readAhead; i = k.unmarked(i + 1) {
		slots = append(slots, k.beam[i].slot())
	}
	w.prefetch(ctx, w.graph, slots)
}

// walkTo converges on about width nodes. Deleted ones lead the way but do not
// count, so the beam grows to make up for them, though not beyond most. The more
// there are, the farther apart lie the nodes around them, and the more it wants.
func (w *worker) walkTo(ctx context.Context, width, most int) error {
	k := &w.walk
	for k.widen(width); ; {
		if err := w.converge(ctx); err != nil {
			return err
		}
		nodes := 0
		for _, c := range k.beam {
			if w.isNode(c.slot()) {
				nodes++
			}
		}
		wanted := width + (len(k.beam)-nodes)/8
		if nodes >= wanted-width/8 || k.exhausted() || k.width >= most {
			return nil
		}
		k.widen(min(most, k.width+max(wanted-nodes, k.width*(wanted-nodes)/(2*wanted))))
	}
}
