package vecindex

import (
	"context"
	"slices"
)

// mostCopies is how many edges of a node in a value's graph may lead to its twins.
// More would crowd out its other edges, and a search that meets one twin yields them all.
const mostCopies = 2

// joinValues puts a linked entry into the graph of each of its values that has one.
func (w *worker) joinValues(ctx context.Context, slot uint32) error {
	ix := w.ix
	for key := range ix.tags {
		var g *valueGraph
		ix.locked(func() { g = ix.graphFor(key, slot) })
		if g == nil {
			continue
		}
		if err := w.join(ctx, g, slot); err != nil {
			return err
		}
	}
	return nil
}

// join is link, within a value.
func (w *worker) join(ctx context.Context, g *valueGraph, slot uint32) error {
	ix := w.ix
	ix.locked(func() { w.useValueGraph(g.key, g.tag, g.entries) })
	defer w.useMainGraph()
	if err := w.findCandidates(ctx, slot); err != nil {
		return err
	}
	w.dropCopies(slot)
	list := w.choose(nil)
	record := edges(w.record[:w.graph.RecordSize()])
	record.set(list)
	if err := w.graph.put(ctx, slot, record); err != nil {
		return err
	}
	ix.locked(func() { ix.considerStart(g, slot) })
	w.offer(slot, list.slots)
	return w.connectOffered(ctx)
}

// dropCopies takes all but a few of a slot's twins from the pruner's candidates.
// The slot must be the scorer's origin.
func (w *worker) dropCopies(slot uint32) {
	p, copies, resolution := &w.pruner, 0, w.scorer.resolution(slot)
	for copies < len(p.candidates) && p.candidates[copies].score() <= resolution {
		copies++
	}
	if copies > mostCopies {
		p.candidates = slices.Delete(p.candidates, mostCopies, copies)
	}
}

// offer notes that each of some nodes is to get an edge to a slot.
func (w *worker) offer(slot uint32, nodes []uint32) {
	for _, from := range nodes {
		w.repair.offered = append(w.repair.offered, listedEdge{from, slot})
	}
}

func (w *worker) connectOffered(ctx context.Context) error {
	r := &w.repair
	defer func() { r.offered = r.offered[:0] }()
	w.blocks = w.blocks[:0]
	for _, e := range r.offered {
		w.blocks = w.graph.appendMissing(w.blocks, e.From)
		w.graph.warm(e.From)
	}
	w.fetchBlocks(ctx, w.graph)
	for i := 0; i < len(r.offered); i++ { // a connect may offer more
		if err := w.connectWithin(ctx, r.offered[i].From, r.offered[i].To); err != nil {
			return err
		}
	}
	return nil
}

// connectWithin is connect, within a value. With the slot itself for a newcomer,
// it only replaces the deleted neighbours.
func (w *worker) connectWithin(ctx context.Context, slot, newcomer uint32) error {
	ix, r := w.ix, &w.repair
	update, record, err := w.graph.updateEdges(ctx, slot)
	if err != nil {
		return err
	}
	defer update.Abort()
	old, mending := record.list(), newcomer == slot
	switch {
	case !w.isNode(slot) || slices.Contains(old.slots, newcomer):
		return nil
	case !mending && len(old.slots) < ix.room:
		record.add(newcomer)
		update.Finish()
		return nil
	}
	r.before = append(append(r.before[:0], old.slots...), newcomer)
	list, mostlyDeleted, err := w.expand(ctx, slot, old)
	if err != nil {
		return err
	}
	if mostlyDeleted || len(list.slots) > ix.room {
		list = w.prune(slot, list)
	}
	record.set(list)
	update.Finish()
	// Few edges lead to a twin but those of other twins, which may be what it has lost.
	if mostlyDeleted || mending && ix.status(slot)&(node|hasTwins) != node {
		w.offer(slot, list.slots)
	} else {
		w.offer(slot, r.distant)
	}
	return nil
}

// mendValues is connectStretch for the values' graphs.
func (w *worker) mendValues(ctx context.Context, from, to uint32) error {
	ix := w.ix
	defer w.useMainGraph()
	for key, tags := range ix.tags {
		if !ix.valueEdges[key].used.Load() {
			continue
		}
		for slot := from; slot < to; slot++ {
			w.useValueGraph(key, tags[slot].Load(), nil)
			if !w.isNode(slot) {
				continue
			}
			whole, err := w.leadsOnlyToNodes(ctx, slot)
			if err == nil && !whole {
				w.repair.offered = append(w.repair.offered, listedEdge{slot, slot})
				err = w.connectOffered(ctx)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// joinBacklog is the step that joins one entry that came before its value had a graph.
func (w *worker) joinBacklog(ctx context.Context) (more bool, err error) {
	ix := w.ix
	if ix.backlogLength.Load() == 0 {
		return false, nil
	}
	var next unjoined
	ix.locked(func() {
		if len(ix.backlog) > 0 {
			next, ix.backlog = ix.backlog[0], ix.backlog[1:]
		}
		if len(ix.backlog) == 0 {
			ix.backlog = nil
		}
		ix.backlogLength.Store(int64(len(ix.backlog)))
	})
	if next.graph == nil {
		return false, nil
	}
	err = w.joinIfPresent(ctx, next.graph, next.slot)
	ix.locked(func() {
		if err != nil {
			ix.backlog = append(ix.backlog, next)
			ix.backlogLength.Add(1)
		} else {
			next.graph.waiting--
		}
	})
	return true, err
}

// joinIfPresent joins a slot, unless its entry has been deleted.
func (w *worker) joinIfPresent(ctx context.Context, g *valueGraph, slot uint32) error {
	ix := w.ix
	row, id := ix.name(slot)
	stripe := ix.stripe(row)
	lock(ctx, stripe)
	defer stripe.Unlock()
	w.enter(ctx)
	defer w.leave()
	ix.mu.RLock()
	present := ix.holds(slot, row, id) && ix.isLinked(slot) && ix.keys.columns[g.key].graphs[ix.tags[g.key][slot].Load()] == g
	ix.mu.RUnlock()
	if !present {
		return nil
	}
	return w.join(ctx, g, slot)
}
