package vecindex

import (
	"context"
	"runtime"
	"slices"
)

// connectBatch is about how many listed nodes one step connects.
const connectBatch = 16

// repair is the scratch space of connect tasks.
type repair struct {
	batch []uint32 // the nodes of this step
	// before is where a node's edges led, stored ones and then listed ones.
	before []uint32
	// met holds the node and all that its expansion has looked at, as does marks.
	met      []uint32
	marks    bitset
	gone     []uint32 // the deleted among them
	expanded []uint32
	// distant holds heirs in other clumps than the node's, which are to get an edge to it.
	distant []uint32

	// offered holds the edges that are yet to be added within a value.
	offered []listedEdge

	// What the tasks leave for the end of the step.
	orphans  []uint32
	cells    []uint32
	unlisted int
}

// connectListed runs the tasks of the next few listed nodes, and returns how many slots that passed.
func (w *worker) connectListed(ctx context.Context) (passed int, err error) {
	w.enter(ctx)
	defer w.leave()
	r := &w.repair
	r.batch, passed = w.ix.takeListed(r.batch[:0], connectBatch)
	w.prefetch(ctx, &w.ix.graph, r.batch)
	return passed, w.connectAll(ctx, r.batch)
}

func (w *worker) connectAll(ctx context.Context, nodes []uint32) (err error) {
	ix, r := w.ix, &w.repair
	for i, slot := range nodes {
		if i+1 < len(nodes) {
			w.warmNode(nodes[i+1])
		}
		if err == nil {
			err = w.connect(ctx, slot)
		}
		if err != nil {
			ix.markListed(slot)
		}
	}
	ix.connects.returnCells(r.cells, r.unlisted)
	r.cells, r.unlisted = r.cells[:0], 0
	if err != nil {
		return err
	}
	return w.adoptOrphans(ctx)
}

// connect is the paper's one task for inserts and deletes alike: expand a node's
// edges with its newcomers and past its deleted neighbours, then prune.
func (w *worker) connect(ctx context.Context, slot uint32) error {
	ix, r := w.ix, &w.repair
	update, record, err := ix.graph.updateEdges(ctx, slot)
	if err != nil {
		return err
	}
	defer update.Abort()
	// The last task on this node may have finished its update but not yet unlisted.
	s := status(ix.statuses[slot].Or(uint32(connecting)))
	for ; s.is(connecting); s = status(ix.statuses[slot].Or(uint32(connecting))) {
		runtime.Gosched()
	}
	defer ix.statuses[slot].And(^uint32(connecting))

	old := record.list()
	r.before = ix.appendNewcomers(append(r.before[:0], old.slots...), s.firstCell())
	newcomers := r.before[len(old.slots):]
	switch {
	case !s.is(node):
		update.Abort()
		w.dropEdgesTo(newcomers...)
	case len(r.before) <= ix.room && w.allNodes(r.before):
		for _, newcomer := range newcomers {
			if newcomer == slot || slices.Contains(record.slots(), newcomer) {
				w.dropEdgesTo(newcomer)
			} else {
				record.add(newcomer)
			}
		}
		update.Finish()
	default:
		list, mostlyDeleted, err := w.expand(ctx, slot, old)
		if err != nil {
			return err
		}
		if mostlyDeleted || len(list.slots) > ix.room {
			list = w.prune(slot, list)
		}
		record.set(list)
		update.Finish()
		w.recount(r.before, list.slots)
		inNeighbours := r.distant
		if mostlyDeleted {
			inNeighbours = list.slots // it has lost its in-edges too, and comes back as a newcomer does
		}
		if len(inNeighbours) > 0 && ix.connects.edges.Load() < mostListed {
			ix.list(slot, inNeighbours)
		}
	}
	if s.firstCell() != 0 {
		var whole bool
		r.cells, whole = ix.unlist(r.cells, slot, s.firstCell())
		if whole {
			r.unlisted++
		}
	}
	return nil
}

// recount moves the counts of in-edges from where a node's edges led to where they lead.
func (w *worker) recount(before, after []uint32) {
	marks := w.repair.marks
	for _, slot := range after {
		marks.add(slot)
	}
	for _, slot := range before {
		if marks.has(slot) {
			marks.remove(slot)
		} else {
			w.dropEdgesTo(slot)
		}
	}
	for _, slot := range after {
		if marks.has(slot) {
			marks.remove(slot)
			w.ix.inEdges[slot].Add(1)
		}
	}
}
