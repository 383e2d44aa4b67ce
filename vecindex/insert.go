package vecindex

import (
	"context"
	"encoding/binary"
	"slices"

	"yisql/internal/base/tasklet"
)

// parallelBatch is the least number of entries worth handing to other tasklets.
const parallelBatch = 16

// Insert adds the entries that the index lacks. Searches find them once it
// returns. Under cosine it leaves out zero vectors, which have no direction. After
// an error, some of the entries may be in the index and others not.
func (ix *Index) Insert(ctx context.Context, entries ...Entry) (err error) {
	if !ix.acquire() {
		return errGone()
	}
	defer ix.release()
	defer ix.contain(&err)
	defer ix.wakeMaintenance()
	w := ix.takeWorker()
	defer w.release()
	// While flat, the index may be due to be fitted after any entry.
	for len(entries) > 0 && (len(entries) < parallelBatch || ix.codec.Load() == nil) {
		err := w.insert(ctx, entries[0])
		if err == nil {
			err = ix.fitIfDue(ctx)
		}
		entries = entries[1:]
		if err != nil {
			return classify(ctx, err)
		}
		tasklet.Yield(ctx)
	}
	if len(entries) == 0 {
		return nil
	}
	return classify(ctx, ix.inParallel(ctx, tasklet.Write, inRuns(slices.Clone(entries), 1,
		func(w *worker, ctx context.Context, run []Entry) error { return w.insert(ctx, run[0]) })))
}

func (w *worker) insert(ctx context.Context, e Entry) error {
	if err := cancelled(ctx); err != nil {
		return err
	}
	if err := w.ix.failure(); err != nil {
		return err
	}
	if err := w.helpMaintenance(ctx); err != nil {
		return err
	}
	ix := w.ix
	stripe := ix.stripe(e.Row)
	lock(ctx, stripe)
	defer stripe.Unlock()
	w.enter(ctx)
	defer w.leave()
	slot, saved, err := w.save(ctx, e)
	if !saved || w.codec == nil {
		return err
	}
	if err = w.link(ctx, slot); err != nil {
		ix.mu.Lock()
		defer ix.mu.Unlock()
		ix.remove(slot)
	}
	return err
}

// save gives an entry a slot, with its raw vector and its mapping, unless the
// index has it already or has no place for it.
func (w *worker) save(ctx context.Context, e Entry) (slot uint32, saved bool, err error) {
	ix := w.ix
	values, err := ix.splitEntry(e.Vector)
	if err != nil {
		return 0, false, err
	}
	copy(w.raw, e.Vector) // which aligns it
	point, ok := ix.options.point(w.numbers, w.raw)
	if !ok || ix.has(e.Row, e.ID) {
		return 0, false, nil
	}
	if slot, err = ix.allocate(); err != nil {
		return 0, false, err
	}
	ix.setName(slot, e.Row, e.ID)
	if w.codec != nil {
		w.scorer.encode(slot, point, w.raw)
	}
	err = w.putValues(ctx, slot, values)
	if err == nil {
		err = w.putVector(ctx, slot, w.raw)
	}

	ix.mu.Lock()
	defer ix.mu.Unlock()
	ix.changes.Add(1)
	if err != nil {
		ix.releaseValues(slot)
		ix.retire(slot) // which will wipe what was written
		return 0, false, err
	}
	ix.change(slot, 0, live)
	ix.rows.add(slot)
	ix.length.Add(1)
	return slot, true, nil
}

func (w *worker) putVector(ctx context.Context, slot uint32, raw []byte) error {
	if err := w.ix.data.put(ctx, slot, raw); err != nil {
		return err
	}
	return w.putMapping(ctx, slot)
}

func (w *worker) putMapping(ctx context.Context, slot uint32) error {
	row, id := w.ix.name(slot)
	record := binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(w.record[:0], row), id)
	return w.ix.mapping.put(ctx, slot, w.ix.appendTags(append(record, w.ix.code(slot)...), slot))
}

func (w *worker) walkToSlot(ctx context.Context, slot uint32) error {
	width := w.ix.options.BuildWidth
	w.scorer.fromSlotToMany(slot, w.numbers)
	w.walk.readsAhead = w.ix.batches
	var buffer [recentNodes]uint32
	w.startWalk(width, w.appendRecent(buffer[:0]))
	if err := w.walkTo(ctx, width, 8*width); err != nil {
		return err
	}
	return w.offerOtherClumps(ctx)
}

// findCandidates gives the pruner the nodes that a slot may take for its neighbours.
func (w *worker) findCandidates(ctx context.Context, slot uint32) error {
	p := &w.pruner
	if err := w.walkToSlot(ctx, slot); err != nil {
		return err
	}
	// The whole trail, and not just the beam, so that long edges are on offer too.
	p.candidates = p.candidates[:0]
	for _, c := range w.walk.trail {
		if c.slot() != slot && w.isNode(c.slot()) {
			p.candidates = append(p.candidates, c)
		}
	}
	slices.Sort(p.candidates)
	p.candidates = slices.Compact(p.candidates)
	return nil
}

// link puts a saved entry into the main graph, and into those of its values.
func (w *worker) link(ctx context.Context, slot uint32) error {
	if err := w.linkInMainGraph(ctx, slot); err != nil {
		return err
	}
	return w.joinValues(ctx, slot)
}

// linkInMainGraph makes an entry a node, or the twin of one.
func (w *worker) linkInMainGraph(ctx context.Context, slot uint32) error {
	ix, p := w.ix, &w.pruner
	if err := w.findCandidates(ctx, slot); err != nil {
		return err
	}
	record := edges(w.record[:ix.graph.RecordSize()])
	if len(p.candidates) > 0 && p.candidates[0].score() <= w.scorer.resolution(slot) {
		if leader := p.candidates[0].slot(); ix.tryJoinTwins(slot, leader) {
			record.setTwinOf(leader)
			return w.putTwin(ctx, slot, record)
		}
	}
	list := w.choose(nil)
	record.set(list)
	if err := w.putNode(ctx, slot, record); err != nil {
		return err
	}
	ix.locked(func() {
		ix.change(slot, 0, node)
		ix.nodes++
		ix.noteRecent(slot)
		ix.considerEntryPoint(slot)
		ix.considerLength(slot)
	})
	ix.list(slot, list.slots)
	if len(p.candidates) > 0 {
		w.meetLatecomers(slot, p.candidates[0].score())
	}
	return nil
}

// meetLatecomers gives a new node edges from those that came while it walked, if they
// are much nearer than all that it found. They may be the whole rest of its clump.
func (w *worker) meetLatecomers(slot uint32, nearest float32) {
	p := &w.pruner
	p.slots = w.appendRecent(p.slots[:0])
	p.scores = slices.Grow(p.scores[:0], recentNodes)[:len(p.slots)]
	w.scorer.fromSlot(slot)
	w.scorer.score(p.scores, p.slots)
	near := p.slots[:0]
	for i, other := range p.slots {
		if other != slot && gap*p.scores[i] < nearest {
			near = append(near, other)
		}
	}
	if len(near) > 0 {
		w.ix.list(slot, near)
	}
}

func (w *worker) putNode(ctx context.Context, slot uint32, record edges) error {
	if err := w.ix.graph.put(ctx, slot, record); err != nil {
		return err
	}
	for _, neighbour := range record.slots() {
		w.ix.inEdges[neighbour].Add(1)
	}
	return nil
}

func (ix *Index) tryJoinTwins(slot, leader uint32) bool {
	ix.mu.Lock()
	defer ix.mu.Unlock()
	if !ix.status(leader).is(node) {
		return false
	}
	ix.joinTwins(slot, leader)
	return true
}

func (w *worker) putTwin(ctx context.Context, slot uint32, record edges) error {
	err := w.ix.graph.put(ctx, slot, record)
	if err != nil {
		w.ix.mu.Lock()
		defer w.ix.mu.Unlock()
		w.ix.leaveTwins(slot)
	}
	return err
}
