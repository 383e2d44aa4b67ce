package vecindex

import "context"

// linkSaved is the step that links some of the entries that were saved before the fit.
func (w *worker) linkSaved(ctx context.Context) (bool, error) {
	ix := w.ix
	if ix.unlinked.Load() == 0 {
		return false, nil
	}
	run := ix.takeSaved()
	for i, slot := range run {
		err := pause(ctx)
		if err == nil {
			err = w.helpMaintenance(ctx)
		}
		if err == nil {
			err = w.linkIfSaved(ctx, slot)
		}
		if err != nil {
			ix.mu.Lock()
			defer ix.mu.Unlock()
			ix.saved = append(ix.saved, run[i:]...)
			return false, err
		}
		ix.unlinked.Add(-1)
	}
	return len(run) > 0, nil
}

// takeSaved returns a run of slots: in a large graph a whole neighbourhood, so
// that each worker has one to itself.
func (ix *Index) takeSaved() []uint32 {
	ix.mu.Lock()
	defer ix.mu.Unlock()
	n := min(1+ix.nodes/256, 512, len(ix.saved))
	run := ix.saved[:n:n]
	ix.saved = ix.saved[n:]
	if len(ix.saved) == 0 {
		ix.saved = nil
	}
	return run
}

// linkIfSaved links a slot, unless its entry was deleted since the fit.
func (w *worker) linkIfSaved(ctx context.Context, slot uint32) error {
	ix := w.ix
	row, id := ix.name(slot)
	stripe := ix.stripe(row)
	lock(ctx, stripe)
	defer stripe.Unlock()
	w.enter(ctx)
	defer w.leave()
	ix.mu.RLock()
	waiting := ix.holds(slot, row, id) && !ix.isLinked(slot)
	ix.mu.RUnlock()
	if !waiting {
		return nil
	}
	return w.link(ctx, slot)
}

// isLinked reports whether a slot is a node or a twin. The caller holds mu.
func (ix *Index) isLinked(slot uint32) bool {
	_, isTwin := ix.twins.places[slot]
	return isTwin || ix.status(slot).is(node)
}
