package rowstore

import "slices"

// appliers has, for each kind of record, the function that adds it to a batch.
// The transaction is nil for setSequence.
var appliers = [kindLimit]func(*batch, *txnState, *record) error{
	insertRows:  (*batch).insertRows,
	updateRow:   (*batch).replaceRow,
	deleteRow:   (*batch).replaceRow,
	lockRow:     (*batch).lockRow,
	indexRows:   (*batch).indexRows,
	createSpace: (*batch).noteSpace,
	dropSpace:   (*batch).noteSpace,
	undoSteps:   (*batch).undoSteps,
	commitTxn:   (*batch).commit,
	setSequence: (*batch).setSequence,
}

// apply is the one way in which transactions and sequences change the store,
// whether r was made here or by a leader. The caller holds the mutex.
func (s *Store) apply(r *record) error {
	if err := s.failure(); err != nil {
		return err
	}
	// A leader's writers have waited already, without the mutex.
	if s.leading.Load() == 0 {
		if err := s.compactor.awaitRoom(s.ctx); err != nil {
			return err
		}
	}
	b := s.beginBatch(r.kind == undoSteps)
	state := s.txns.find(r.txn)
	begins := state == nil && r.txn != 0
	if begins {
		state = &txnState{id: r.txn}
		b.setUints(openPrefix, uint64(r.txn))
	}
	if err := appliers[r.kind](b, state, r); err != nil {
		return err
	}
	if begins {
		s.txns.begin(state)
		if s.group != nil {
			s.group.progress.nextTxn = r.txn + 1
		}
	}
	// A member's journal takes a record when its group has it.
	journals := s.journal != nil && s.group == nil
	if journals {
		b.savePosition(s.journal.next())
	}
	if err := b.finish(); err != nil {
		return err
	}
	if journals {
		s.journal.addRecord(r)
	}
	if r.kind == undoSteps {
		s.undone(state, r)
	}
	return nil
}

func (b *batch) setPairs(pairs []pair) {
	for _, p := range pairs {
		b.set(bytesOf(p.key), bytesOf(p.value))
	}
}

func (b *batch) insertRows(t *txnState, r *record) error {
	change := b.count(r.space, r.logged)
	change.rows += int64(len(r.bodies))
	change.next = max(change.next, r.row+RowID(len(r.bodies)))
	h := head{version: version{Version: Version{r.txn, r.step}, number: 1}}
	for i, body := range r.bodies {
		row := r.row + RowID(i)
		h.body = body
		b.key, b.value = headKey(b.key[:0], r.space, row), h.encode(b.value[:0])
		b.set(b.key, b.value)
		// A load may fill the cache, but push nothing out.
		if b.store.heads.hasRoom(r.space, row) {
			b.heads = append(b.heads, newCachedHead(r.space, row, b.value))
		}
		if change.logged {
			if err := b.row.decodeBody(body); err != nil {
				return err
			}
			b.logVectors(r.space, row, b.row.vectors, true)
		}
	}
	b.setPairs(r.pairs)
	for _, key := range r.added {
		b.set(bytesOf(key), nil)
	}
	b.saveUndo(t, r, &undo{rows: uint64(len(r.bodies)), added: r.added})
	return nil
}

func (b *batch) existingHead(r *record) (*head, error) {
	h, err := b.store.head(r.space, r.row)
	if h == nil && err == nil {
		err = damaged("row %d of space %d is missing", r.row, r.space)
	}
	return h, err
}

// replaceRow gives a row a new version, or a tombstone.
func (b *batch) replaceRow(t *txnState, r *record) error {
	old, err := b.existingHead(r)
	if err != nil {
		return err
	}
	v := version{Version: Version{r.txn, r.step}, number: old.number + 1, rekeyed: old.rekeyed, deleted: r.kind == deleteRow}
	v.strong = old.strong && old.writer == r.txn
	if r.flag || v.deleted {
		v.rekeyed, v.strong = v.number, true
	}
	if v.deleted {
		b.count(r.space, r.logged).rows--
	} else {
		v.body = r.bodies[0]
		if r.logged && !b.logs(r.space) {
			b.count(r.space, true)
		}
		if err := b.moveEntries(r, v.number); err != nil {
			return err
		}
	}
	b.setHead(r.space, r.row, head{v, b.store.txns.stillLocking(old.lockers)})
	b.setPairs(r.pairs)
	if b.logs(r.space) {
		if b.vectors, err = vectorsOnlyIn(b.vectors[:0], &v, &old.version, &b.row); err != nil {
			return err
		}
		b.logVectors(r.space, r.row, b.vectors, true)
	}
	if b.vectors, err = vectorsOnlyIn(b.vectors[:0], &old.version, &v, &b.row); err != nil {
		return err
	}
	b.saveUndo(t, r, &undo{previous: old.version, added: r.added, removed: r.removed, gone: b.vectors})
	return nil
}

func (b *batch) moveEntries(r *record, number uint64) error {
	for _, key := range r.added {
		if err := b.editEntry(key, spans.open, number); err != nil {
			return err
		}
	}
	for _, e := range r.removed {
		if err := b.editEntry(e.key, spans.close, number); err != nil {
			return err
		}
	}
	return nil
}

// lockRow leaves no undo record: a lock lapses by itself with its step.
func (b *batch) lockRow(t *txnState, r *record) error {
	old, err := b.existingHead(r)
	if err != nil {
		return err
	}
	lockers := slices.Grow(b.store.txns.stillLocking(old.lockers), 1)
	b.setHead(r.space, r.row, head{old.version, append(lockers, locker{Version{r.txn, r.step}, LockMode(r.value)})})
	t.lastLock = r.step
	return nil
}

// indexRows needs no undoing, since the index's space goes with its transaction.
func (b *batch) indexRows(t *txnState, r *record) error {
	b.setPairs(r.pairs)
	if len(r.removed) > 0 {
		b.saveUndo(t, r, &undo{removed: r.removed})
	}
	return nil
}

func (b *batch) noteSpace(t *txnState, r *record) error {
	b.saveUndo(t, r, &undo{})
	return nil
}
