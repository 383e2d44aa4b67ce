package vecindex

import (
	"context"
	"runtime"
	"slices"
)

// compaction returns the step that moves the last node to the first free slot, or
// nil unless a quarter of the slots are free. Deletes free slots all over, but a
// block is given back only when it is empty.
func (ix *Index) compaction() step {
	ix.mu.RLock()
	defer ix.mu.RUnlock()
	if ix.slots.count >= int(ix.touched.Load())*3/4 {
		return nil
	}
	last := ix.touched.Load() // guarded by mu
	next := func() (slot uint32, ok bool) {
		ix.mu.Lock()
		defer ix.mu.Unlock()
		free := ix.slots.lowestFree()
		for last > free && !ix.isMovable(last-1) {
			last--
		}
		if last <= free {
			return 0, false
		}
		last--
		return last, true
	}
	return func(w *worker, ctx context.Context) (bool, error) {
		slot, ok := next()
		if !ok {
			return false, nil
		}
		return true, w.move(ctx, slot)
	}
}

// isMovable leaves out twins and their leaders, which name each other by slot.
func (ix *Index) isMovable(slot uint32) bool {
	return ix.status(slot)&(live|node|hasTwins) == live|node
}

// move gives a node another slot. The old one is deleted with a single edge, to
// the new one, so connect tasks redirect its in-edges as they would any others.
func (w *worker) move(ctx context.Context, from uint32) error {
	ix := w.ix
	row, id := ix.name(from)
	stripe := ix.stripe(row)
	lock(ctx, stripe)
	defer stripe.Unlock()
	w.enter(ctx)
	defer w.leave()
	if !ix.holds(from, row, id) || ix.openStreams.Load() > 0 {
		return nil
	}
	to, err := ix.allocate()
	if err != nil {
		return err
	}
	err = w.copySlot(ctx, from, to)
	if !ix.switchSlots(from, to, err == nil) {
		return err
	}
	update, record, err := ix.graph.updateEdges(ctx, from)
	if err != nil {
		return err
	}
	defer update.Abort()
	w.dropEdgesTo(record.slots()...)
	record.set(edgeList{slots: []uint32{to}})
	ix.inEdges[to].Add(1)
	update.Finish()
	if err := w.adoptOrphans(ctx); err != nil {
		return err
	}
	return w.joinValues(ctx, to)
}

func (w *worker) copySlot(ctx context.Context, from, to uint32) error {
	ix := w.ix
	row, id := ix.name(from)
	ix.setName(to, row, id)
	copy(ix.code(to), ix.code(from))
	ix.copyTags(from, to)
	w.scorer.weigh(to)
	raw, err := w.readVector(ctx, from)
	if err != nil {
		return err
	}
	if err := w.putVector(ctx, to, raw); err != nil {
		return err
	}
	page, original, err := w.readEdges(ctx, from)
	if err != nil {
		return err
	}
	record := append(edges(w.record[:0]), original...)
	page.Release()
	if slots := record.slots(); slices.Contains(slots, to) { // a stale edge
		record.set(edgeList{slots: slices.DeleteFunc(slots, func(slot uint32) bool { return slot == to })})
	}
	return w.putNode(ctx, to, record)
}

// switchSlots makes a copy the entry, and reports whether it could. It deletes
// the slot that is left over. A stream knows entries by their slots, so none may be open.
func (ix *Index) switchSlots(from, to uint32, copied bool) bool {
	ix.mu.Lock()
	defer ix.mu.Unlock()
	if !copied || !ix.isMovable(from) || !ix.openStreams.CompareAndSwap(0, noStreams) {
		ix.clearTags(to)
		ix.retire(to)
		return false
	}
	defer ix.openStreams.Add(-noStreams)
	ix.rows.remove(from)
	ix.rows.add(to)
	ix.listSlot(to)
	ix.releaseValues(from)
	ix.change(to, 0, live|node)
	ix.nodes++
	ix.change(from, live, 0)
	ix.retire(from)
	return true
}

// noStreams, added to the count of open streams, holds new ones back for a moment.
const noStreams = -1 << 40

func (ix *Index) admitStream() {
	for n := ix.openStreams.Add(1); n < 0; n = ix.openStreams.Load() {
		runtime.Gosched()
	}
}

// shrink gives back the memory of the free slots at the end. An emptied index
// starts afresh, flat, and is fitted to whatever comes next.
func (ix *Index) shrink(ctx context.Context) (err error) {
	lock(ctx, &ix.gate)
	defer ix.gate.Unlock()
	defer ix.contain(&err)
	ix.mu.Lock()
	defer ix.mu.Unlock()
	ix.giveBackFrom(ix.slots.end())
	ix.rows.trim()
	if ix.slots.count == 0 && ix.unlinked.Load() == 0 {
		ix.codec.Store(nil)
		ix.nextFit.Store(int64(ix.options.fitSize()))
	}
	ix.account()
	return nil
}
