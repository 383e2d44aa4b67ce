package vecindex

import (
	"context"
	"slices"
)

// reach is the set of slots that edges lead to from the first entry point.
type reach struct {
	reached bitset
	// frontier holds the reached slots whose edges are yet to be followed.
	frontier bitset
	limit    uint32 // slots that came later are left out
}

func newReach(limit uint32) *reach {
	r := &reach{limit: limit}
	r.reached.cover(limit)
	r.frontier.cover(limit)
	return r
}

func (w *worker) findReach(ctx context.Context) (*reach, error) {
	r := newReach(w.ix.limit.Load())
	if entries := w.ix.entryPoints(); len(entries) > 0 {
		return r, w.extend(ctx, r, entries[0])
	}
	return r, nil
}

func (r *reach) add(slots ...uint32) {
	for _, slot := range slots {
		if slot < r.limit && !r.reached.has(slot) {
			r.reached.add(slot)
			r.frontier.add(slot)
		}
	}
}

// extend adds what can be reached from some slots. It passes over the frontier in slot
// order, a few times, which reads far fewer blocks than following each path would.
func (w *worker) extend(ctx context.Context, r *reach, from ...uint32) (err error) {
	var batch, neighbours []uint32
	r.add(from...)
	for progress := true; progress; {
		progress = false
		for i, word := range r.frontier {
			if word == 0 {
				continue
			}
			batch, r.frontier[i], progress = appendMembers(batch[:0], i, word), 0, true
			w.prefetch(ctx, w.graph, batch)
			for _, slot := range batch {
				if neighbours, err = w.appendNeighbours(ctx, neighbours[:0], slot); err != nil {
					return err
				}
				r.add(neighbours...)
			}
			if err := pause(ctx); err != nil {
				return err
			}
		}
	}
	return nil
}

// reattach gives an edge to every node that no path leads to. Counting in-edges
// misses those: a few nodes can point at each other and be cut off together.
func (w *worker) reattach(ctx context.Context) error {
	ix := w.ix
	var nodes bitset // only these can be expected to be reached
	limit := ix.limit.Load()
	nodes.cover(limit)
	for slot := range limit {
		if ix.status(slot).is(node) {
			nodes.add(slot)
		}
	}
	r, err := w.findReach(ctx)
	for slot := uint32(0); slot < min(limit, r.limit) && err == nil; slot++ {
		if !nodes.has(slot) || r.reached.has(slot) || !ix.status(slot).is(node) {
			continue
		}
		if err = w.attach(ctx, slot, r); err == nil {
			err = w.extend(ctx, r, slot)
		}
	}
	return err
}

// attach gives a node an edge from the nearest reached one that has room.
func (w *worker) attach(ctx context.Context, slot uint32, r *reach) error {
	w.enter(ctx)
	defer w.leave()
	if !w.isNode(slot) {
		return nil
	}
	if err := w.walkToSlot(ctx, slot); err != nil {
		return err
	}
	slices.Sort(w.walk.trail)
	offer := func(parent uint32) (bool, error) {
		if parent >= r.limit || !r.reached.has(parent) || !w.isNode(parent) {
			return false, nil
		}
		return w.addEdge(ctx, parent, slot)
	}
	for _, c := range w.walk.trail {
		if attached, err := offer(c.slot()); attached || err != nil {
			return err
		}
	}
	for i := range r.limit {
		if attached, err := offer((slot + i) % r.limit); attached || err != nil {
			return err
		}
	}
	return nil
}
