package vecindex

import (
	"bytes"
	"context"
	"slices"

	"yisql/internal/base/tasklet"
)

// Check settles the index and verifies it: its edges, their counts, that a path
// leads to every node, and that memory agrees with the blocks. It calls visit for
// each entry, whose vector is valid only during the call.
func (ix *Index) Check(ctx context.Context, visit func(Entry) error) error {
	if !ix.acquire() {
		return errGone()
	}
	defer ix.release()
	if err := ix.Settle(ctx); err != nil {
		return err
	}
	w := ix.takeWorker()
	defer w.release()
	if err := w.verifyGraph(ctx); err != nil {
		return classify(ctx, err)
	}
	for run := range slices.Chunk(ix.appendSlots(nil, live), readBatch) {
		w.prefetch(ctx, &ix.data, run)
		for _, slot := range run {
			entry, ok, err := w.verifyEntry(ctx, slot)
			err = classify(ctx, err)
			if ok {
				err = visit(entry)
			}
			if err != nil {
				return err
			}
		}
		tasklet.Yield(ctx)
	}
	return nil
}

func (e edges) verify(slot, limit uint32) error {
	if leader, isTwin := e.twinOf(); isTwin {
		if leader >= limit {
			return damaged("slot %d is the twin of no slot", slot)
		}
		return nil
	}
	list := e.list()
	if len(list.slots) != e.count() || list.strict > list.pruned || list.pruned > len(list.slots) {
		return damaged("slot %d has a malformed list of edges", slot)
	}
	for _, neighbour := range list.slots {
		if neighbour >= limit || neighbour == slot {
			return damaged("slot %d has an edge to %d", slot, neighbour)
		}
	}
	return nil
}

// verifyRoles checks that what must be a node is one, and that hollow nodes have twins.
func (ix *Index) verifyRoles() error {
	for _, slot := range ix.entryPoints() {
		if !ix.status(slot).is(node) {
			return damaged("entry point %d is not a node", slot)
		}
	}
	distinct := slices.Compact(slices.Sorted(slices.Values(ix.entryPoints())))
	if len(distinct) != len(ix.entryPoints()) || len(distinct) == 0 && ix.nodes > 0 {
		return damaged("%d nodes have the entry points %v", ix.nodes, ix.entryPoints())
	}
	for twin, place := range ix.twins.places {
		if !ix.status(twin).is(live) || !ix.status(place.leader).is(node) {
			return damaged("slot %d is the twin of %d, which is not a node", twin, place.leader)
		}
	}
	for slot := range ix.limit.Load() {
		if ix.status(slot)&(live|node|hasTwins) == node {
			return damaged("node %d stands for no entry", slot)
		}
	}
	return nil
}

func (w *worker) verifyGraph(ctx context.Context) error {
	ix := w.ix
	lock(ctx, &ix.gate)
	defer ix.gate.Unlock()
	if err := ix.verifyRoles(); err != nil {
		return err
	}
	if err := ix.verifyLists(); err != nil {
		return err
	}
	if err := w.verifyValueEdges(ctx); err != nil {
		return err
	}
	if err := w.verifyEdges(ctx); err != nil || !ix.isSettled() {
		return err
	}
	r, err := w.findReach(ctx)
	if err != nil {
		return err
	}
	for slot := range r.limit {
		_, isTwin := ix.twins.places[slot]
		if ix.status(slot).is(live|node) && !isTwin && !r.reached.has(slot) && ix.codec.Load() != nil {
			return damaged("no path leads to slot %d", slot)
		}
	}
	return nil
}

func (w *worker) verifyEdges(ctx context.Context) error {
	ix, limit := w.ix, w.ix.limit.Load()
	counts := make([]int32, limit)
	var neighbours []uint32
	for slot := range limit {
		page, record, err := w.readEdges(ctx, slot)
		if err != nil {
			return err
		}
		err, neighbours = record.verify(slot, limit), append(neighbours[:0], record.slots()...)
		page.Release()
		if err != nil {
			return err
		}
		for _, neighbour := range ix.appendNewcomers(neighbours, ix.status(slot).firstCell()) {
			counts[neighbour]++
		}
	}
	for slot, count := range counts {
		if counted := ix.inEdges[slot].Load(); counted != count {
			return damaged("slot %d has %d in-edges, and counts %d", slot, count, counted)
		}
	}
	return nil
}

func (w *worker) verifyValueEdges(ctx context.Context) error {
	defer w.useMainGraph()
	limit := w.ix.limit.Load()
	for key := range w.ix.valueEdges {
		w.useValueGraph(key, 0, nil)
		for slot := uint32(0); slot < limit && w.ix.valueEdges[key].used.Load(); slot++ {
			page, record, err := w.readEdges(ctx, slot)
			if err != nil {
				return err
			}
			err = record.verify(slot, limit)
			page.Release()
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// verifyEntry returns a slot's entry, if it still has one.
func (w *worker) verifyEntry(ctx context.Context, slot uint32) (_ Entry, ok bool, err error) {
	ix := w.ix
	if err := cancelled(ctx); err != nil {
		return Entry{}, false, err
	}
	row, id := ix.name(slot)
	stripe := ix.stripe(row)
	lock(ctx, stripe)
	defer stripe.Unlock()
	w.enter(ctx)
	defer w.leave()
	if !ix.holds(slot, row, id) {
		return Entry{}, false, nil
	}
	mapping := w.record[:ix.mapping.RecordSize()]
	if err := ix.mapping.ReadAt(ctx, mapping, ix.mapping.Offset(slot)); err != nil {
		return Entry{}, false, err
	}
	sameCode := w.codec == nil || bytes.Equal(mapping[mappingHeader:][:ix.codeSize], ix.code(slot))
	sameTags := bytes.Equal(mapping[mappingHeader+ix.codeSize:], ix.appendTags(nil, slot))
	if order.Uint64(mapping) != row || order.Uint64(mapping[8:]) != id || !sameCode || !sameTags || !ix.has(row, id) {
		return Entry{}, false, damaged("the mapping of slot %d is not the one in memory", slot)
	}
	raw, err := w.readVector(ctx, slot)
	if err == nil {
		raw, err = w.appendStoredValues(ctx, raw, slot)
	}
	return Entry{row, id, raw}, err == nil, err
}
