package vecindex

import (
	"context"
	"math"
)

const (
	// stretch is how many slots one step of the cursor passes.
	stretch = 64
	// freeBatch is how many slots one step frees.
	freeBatch = 32
)

// sweepOn is sweep for as long as any slot is deleted.
func (w *worker) sweepOn(ctx context.Context) (bool, error) { return w.sweep(ctx, math.MaxUint64) }

// sweep frees slots that the cursor has lapped or, if there are none, moves the
// cursor on toward horizon. It reports whether it had anything to do.
func (w *worker) sweep(ctx context.Context, horizon position) (bool, error) {
	ix, r, l := w.ix, &w.repair, &w.ix.deletes
	w.enter(ctx)
	defer w.leave()
	var from position
	var to uint32
	var ok bool
	ix.locked(func() {
		r.batch = l.takeDue(r.batch[:0], freeBatch)
		if len(r.batch) == 0 {
			from, to, ok = l.beginStretch(stretch, ix.touched.Load(), horizon)
		}
	})
	if len(r.batch) > 0 {
		return true, w.freeAll(ctx, r.batch)
	}
	if !ok {
		return false, nil
	}
	err := w.connectStretch(ctx, from.slot(), to)
	if err == nil {
		err = w.mendValues(ctx, from.slot(), to)
	}
	ix.mu.Lock()
	defer ix.mu.Unlock()
	l.endStretch(from, err != nil)
	return true, err
}

// connectStretch connects the nodes in a range of slots that have a deleted neighbour.
func (w *worker) connectStretch(ctx context.Context, from, to uint32) error {
	ix, r := w.ix, &w.repair
	r.batch = r.batch[:0]
	for slot := from; slot < to; slot++ {
		if ix.status(slot).is(node) {
			r.batch = append(r.batch, slot)
		}
	}
	w.prefetch(ctx, &ix.graph, r.batch)
	damaged := r.batch[:0]
	for _, slot := range r.batch {
		whole, err := w.leadsOnlyToNodes(ctx, slot)
		if err != nil {
			return err
		}
		if !whole {
			damaged = append(damaged, slot)
		}
	}
	return w.connectAll(ctx, damaged)
}

func (w *worker) leadsOnlyToNodes(ctx context.Context, slot uint32) (bool, error) {
	page, record, err := w.readEdges(ctx, slot)
	if err != nil {
		return false, err
	}
	defer page.Release()
	return w.allNodes(record.slots()), nil
}

// freeAll wipes deleted slots, so that blocks with nothing else in them are given
// back, and lets the slots be used again.
func (w *worker) freeAll(ctx context.Context, slots []uint32) (err error) {
	ix, freed := w.ix, 0
	w.prefetch(ctx, &ix.graph, slots)
	w.prefetch(ctx, &ix.mapping, slots)
	w.prefetch(ctx, &ix.data, slots)
	for ; freed < len(slots); freed++ {
		if err = w.wipe(ctx, slots[freed]); err != nil {
			break
		}
	}
	ix.locked(func() {
		for _, slot := range slots[:freed] {
			ix.change(slot, deleted, 0)
			ix.slots.free(slot)
		}
		for _, slot := range slots[freed:] {
			ix.deletes.tombstones = append(ix.deletes.tombstones, tombstone{ix.deletes.cursor + oneLap, slot})
		}
		ix.deletes.length.Add(-int64(freed))
	})
	if err != nil {
		return err
	}
	return w.adoptOrphans(ctx)
}

func (w *worker) wipe(ctx context.Context, slot uint32) error {
	ix := w.ix
	update, record, err := ix.graph.updateEdges(ctx, slot)
	if err != nil {
		return err
	}
	defer update.Abort()
	w.dropEdgesTo(record.slots()...)
	clear(record)
	update.Finish()
	clear(w.raw)
	clear(w.record)
	if err := ix.graph.wipe(ctx, slot, w.record); err != nil {
		return err
	}
	for key := range ix.valueEdges {
		if !ix.valueEdges[key].used.Load() {
			continue
		}
		if err := ix.valueEdges[key].wipe(ctx, slot, w.record); err != nil {
			return err
		}
	}
	if err := ix.data.wipe(ctx, slot, w.raw); err != nil {
		return err
	}
	if err := ix.mapping.wipe(ctx, slot, w.record); err != nil {
		return err
	}
	return w.wipeValues(ctx)
}
