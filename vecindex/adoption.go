package vecindex

import (
	"context"
	"slices"
)

// fosterers is how many of an orphan's nearest neighbours are considered.
const fosterers = 8

// dropEdgesTo counts one edge less to each of slots, and notes the nodes left with none.
func (w *worker) dropEdgesTo(slots ...uint32) {
	for _, slot := range slots {
		if w.ix.inEdges[slot].Add(-1) == 0 && w.ix.status(slot).is(node) {
			w.repair.orphans = append(w.repair.orphans, slot)
		}
	}
}

// adoptOrphans gives each noted node an edge from its least full neighbour. One
// whose neighbours are all full, or that an error skips, is left to reattach.
func (w *worker) adoptOrphans(ctx context.Context) error {
	r := &w.repair
	orphans := r.orphans
	r.orphans = r.orphans[:0]
	for _, orphan := range orphans {
		if w.ix.inEdges[orphan].Load() > 0 {
			continue
		}
		parent, ok, err := w.leastFullNeighbour(ctx, orphan)
		if ok {
			_, err = w.addEdge(ctx, parent, orphan)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (w *worker) leastFullNeighbour(ctx context.Context, slot uint32) (parent uint32, ok bool, err error) {
	r := &w.repair
	if r.before, err = w.appendEdges(ctx, r.before[:0], slot); err != nil {
		return 0, false, err
	}
	least := w.ix.room
	for i, neighbour := range r.before {
		if ok && i >= fosterers {
			break
		}
		page, record, err := w.readEdges(ctx, neighbour)
		if err != nil {
			return 0, false, err
		}
		count := record.count()
		page.Release()
		if count < least && w.ix.status(neighbour).is(node) {
			parent, least, ok = neighbour, count, true
		}
	}
	return parent, ok, nil
}

// addEdge stores an edge if there is room for it, and reports whether it now exists.
func (w *worker) addEdge(ctx context.Context, from, to uint32) (bool, error) {
	ix := w.ix
	update, record, err := w.graph.updateEdges(ctx, from)
	if err != nil {
		return false, err
	}
	defer update.Abort()
	exists := slices.Contains(record.slots(), to)
	if exists || from == to || record.count() >= ix.room || !w.isNode(from) {
		return exists, nil
	}
	record.add(to)
	if !w.inValue() {
		ix.inEdges[to].Add(1)
	}
	update.Finish()
	return true, nil
}
