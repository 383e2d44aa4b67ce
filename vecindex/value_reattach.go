package vecindex

import (
	"context"
	"slices"

	"yisql/internal/base/tasklet"
)

// reattachValues is reattach for the values' graphs. It goes through all those
// of a key at once, as they share their blocks.
func (w *worker) reattachValues(ctx context.Context, key int) error {
	ix := w.ix
	var roots []uint32
	ix.locked(func() {
		for _, g := range ix.keys.columns[key].graphs {
			roots = append(roots, g.entries[:min(1, len(g.entries))]...)
		}
	})
	if len(roots) == 0 {
		return nil
	}
	defer w.useMainGraph()
	w.useValueGraph(key, 0, nil)
	r := newReach(ix.limit.Load())
	if err := w.extend(ctx, r, roots...); err != nil {
		return err
	}
	var lost []unjoined
	for run := range slices.Chunk(ix.appendSlots(nil, live), 256) {
		lost = ix.appendUnreached(lost[:0], key, run, r)
		for _, u := range lost {
			if err := w.attachWithin(ctx, u.graph, u.slot, r); err != nil {
				return err
			}
		}
		tasklet.Yield(ctx)
	}
	return nil
}

// appendUnreached appends those of slots that belong to a graph, and that no path leads
// to. On its way it finds each graph's longest vectors, as findLongest does.
func (ix *Index) appendUnreached(lost []unjoined, key int, slots []uint32, r *reach) []unjoined {
	ix.mu.Lock()
	defer ix.mu.Unlock()
	for _, slot := range slots {
		g := ix.keys.columns[key].graphs[ix.tags[key][slot].Load()]
		if g == nil || g.waiting > 0 || slot >= r.limit || !ix.status(slot).is(live) {
			continue
		}
		g.longest = ix.withLongest(g.longest, slot)
		if !r.reached.has(slot) {
			lost = append(lost, unjoined{g, slot})
		}
	}
	return lost
}

func (w *worker) attachWithin(ctx context.Context, g *valueGraph, slot uint32, r *reach) (err error) {
	ix := w.ix
	if r.reached.has(slot) {
		return nil
	}
	ix.locked(func() { w.useValueGraph(g.key, g.tag, g.entries) })
	w.repair.before, err = w.appendEdges(ctx, w.repair.before[:0], slot)
	if err != nil {
		return err
	}
	leader, _ := ix.nodeOf(slot, ix.status(slot))
	for _, neighbour := range w.repair.before {
		theirs, ok := ix.nodeOf(neighbour, ix.status(neighbour))
		if ok && theirs == leader && neighbour < r.limit && r.reached.has(neighbour) {
			return nil // a search finds it through that twin
		}
	}
	if err := w.attach(ctx, slot, r); err != nil {
		return err
	}
	return w.extend(ctx, r, slot)
}
