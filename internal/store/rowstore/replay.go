package rowstore

// EpochEntry returns what a new leader must add to its group's log, and see
// applied, before it can Lead.
func EpochEntry() []byte { return []byte{epochEntry} }

// Applied returns the index of the last entry of the group's log that the store
// has applied, or 0.
func (s *Store) Applied() uint64 { return s.group.applied.Load() }

// Apply carries out an entry that the group has agreed on, and for an EpochEntry
// returns the new epoch. Entries must come in order, from one goroutine; those
// already applied are passed over. After an error the member must stop.
//
// What it writes is not synced, for the group's log can supply it again.
func (s *Store) Apply(index uint64, entry []byte) (epoch uint64, err error) {
	if index <= s.Applied() {
		return 0, nil
	}
	d := decoder{rest: borrow(entry)}
	switch d.uint() {
	case epochEntry:
		epoch, err = s.applyEpoch(index)
	case recordsEntry:
		err = s.applyRecords(index, &d, len(entry))
	case pieceEntry:
		err = s.applyPiece(index, &d)
	default:
		err = damaged("entry %d of the group's log is of an unknown kind; a newer yisql may have written it", index)
	}
	if err == nil {
		s.group.applied.Store(index)
	}
	return epoch, err
}

func (s *Store) applyEpoch(index uint64) (epoch uint64, err error) {
	s.Resign()
	for _, t := range s.txns.list(nil) {
		for done := false; !done && err == nil; {
			err = s.locked(func() error {
				from, err := s.nextChunk(t, 1)
				done = from == 1
				if err == nil {
					err = s.apply(&record{kind: undoSteps, txn: t.id, step: from, flag: done})
				}
				return err
			})
		}
	}
	if err != nil {
		return 0, err
	}
	err = s.writeLocally(false, func(b *batch) error {
		s.beginEpoch(b)
		s.group.progress, epoch = progress{index: index, nextTxn: s.txns.nextID()}, s.epoch
		s.journal.addEpoch(leaderItem, epoch)
		return b.dropAbandonedPieces()
	})
	return epoch, err
}

// isNext reports whether an entry goes on from the last. A deposed leader's may
// still reach the log, even after a lost one, and every member ignores it alike.
func (s *Store) isNext(index, epoch, first uint64) (bool, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if epoch > s.epoch {
		return false, damaged("entry %d of the group's log is of epoch %d, which these rows have not reached", index, epoch)
	}
	return epoch == s.epoch && first == s.group.progress.received+1, nil
}

func (s *Store) applyRecords(index uint64, d *decoder, size int) error {
	g := s.group
	epoch, first := d.uint(), d.uint()
	valid, err := s.isNext(index, epoch, first)
	if err != nil {
		return err
	}
	if !valid {
		return s.finishEntry(index, func(*batch) {})
	}

	var r record
	received := first - 1
	for d.rest != "" {
		r.decode(d)
		if d.bad {
			return d.finish("an entry of the group's log")
		}
		received++
		if err := s.applyShipped(&r, received); err != nil {
			return err
		}
	}
	return s.finishEntry(index, func(b *batch) {
		g.progress.received = received
		if size > maxEntryBytes {
			b.dropPieces()
		}
		if o := g.outbox.Load(); o != nil && o.unconfirmed.Add(-int64(size)) < maxUnconfirmed && o.drained != nil {
			close(o.drained)
			o.drained = nil
		}
	})
}

// finishEntry records that an entry is applied, in one write with what fill adds.
func (s *Store) finishEntry(index uint64, fill func(*batch)) error {
	return s.locked(func() error {
		if err := s.failure(); err != nil {
			return err
		}
		b := s.beginBatch(false)
		s.group.progress.index = index
		fill(b)
		return b.finish()
	})
}

// applyShipped applies the record with that number in this epoch, unless it has
// been: by this member as leader, or before a crash in the middle of its entry.
func (s *Store) applyShipped(r *record, number uint64) error {
	var committed *txnState
	var outcome chan error
	err := s.locked(func() error {
		g := s.group
		s.journal.addRecord(r)
		if r.kind == commitTxn {
			committed = s.txns.find(r.txn)
		}
		if o := g.outbox.Load(); o != nil {
			outcome = o.waiters[number]
			delete(o.waiters, number)
		}
		if r.kind == commitTxn && committed == nil || !r.kind.awaitsGroup() && number <= g.progress.ahead {
			return nil
		}
		if r.kind == indexRows {
			g.builders.Store(r.space, r.txn)
		}
		g.progress.ahead = max(g.progress.ahead, number)
		return s.apply(r)
	})
	if err == nil && committed != nil {
		s.publish(committed)
	}
	if outcome != nil {
		outcome <- err
	}
	return err
}

// HasHistory reports whether the store has ever been open for writing, alone or
// in a group.
func (s *Store) HasHistory() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.epoch > 0
}

// Found makes the store, as it is, the state of a new group at an index of its log.
func (s *Store) Found(index uint64) error {
	return s.writeLocally(true, func(*batch) error {
		s.group.progress = progress{index: index, nextTxn: s.txns.nextID()}
		s.group.applied.Store(index)
		return nil
	})
}
