package rowstore

import (
	"context"
	"time"

	"yisql/internal/base/tasklet"
)

// Commit ends t and shows its changes to later snapshots: with sync only once
// they are durable, and in a group only once a majority has them. After an
// error they are rolled back, unless it is 08007 or the store has failed, when
// the outcome is unknown.
func (t *Txn) Commit(ctx context.Context, sync bool) (err error) {
	if t.ended {
		return errEnded
	}
	t.ended = true
	if t.state == nil {
		return nil
	}
	s := t.store
	if !t.wrote {
		err = s.rollBack(t.state, 1, true)
	} else {
		// The worker is given up first: nobody should queue for the mutex on it.
		tasklet.Suspend(ctx, func() { err = s.decide(&record{kind: commitTxn, txn: t.state.id}, sync) })
	}
	if err != nil {
		s.txns.disown(t.state, false)
		return err
	}
	s.commits.Add(1)
	return nil
}

// decide carries out a record that cannot be undone, and waits for it.
func (s *Store) decide(r *record, sync bool) error {
	var confirmed <-chan error
	err := s.locked(func() (err error) {
		if r.kind == commitTxn && (s.journal != nil || s.group != nil) {
			r.value = time.Now().UnixMicro()
		}
		err = s.mayWrite(r.txn)
		switch {
		case err != nil:
		case s.group != nil:
			confirmed = s.group.propose(r)
		default:
			err = s.apply(r)
		}
		return err
	})
	if confirmed != nil {
		return <-confirmed
	}
	switch {
	case err != nil || !sync:
	case r.kind == commitTxn:
		err = s.syncs.await()
	default:
		err = s.Sync() // a SQL sequence advances, and all who might share the sync are waiting for that
	}
	if err == nil && r.kind == commitTxn {
		s.publish(s.txns.find(r.txn))
	}
	return err
}

// commit closes t on disk. Nobody reads the undo records of inserts, so a few of
// those go at once, and most small transactions never meet the purger.
func (b *batch) commit(t *txnState, _ *record) error {
	b.key = numberKey(b.key[:0], openPrefix, t.id)
	b.cancel(b.key)
	if t.needsPurge {
		b.setUints(purgePrefix, b.store.txns.queue(t), uint64(t.id), t.lastStep)
		return nil
	}
	for _, step := range t.steps {
		b.key = undoKey(b.key[:0], t.id, step)
		b.cancel(b.key)
	}
	return nil
}

// A follower's statements hold no lock that a leader's DROP would wait for, so
// one may plan with the catalog from just before it, and take its snapshot just
// after. Snapshots taken within catalogGrace keep what was dropped.
const catalogGrace = 2 * time.Second

// publish makes a commit visible. The caller does not hold the mutex.
func (s *Store) publish(t *txnState) {
	if t.wroteCatalog && s.config.OnCatalogCommit != nil && s.leading.Load() == 0 {
		s.txns.linger(t, catalogGrace)
	}
	s.txns.end(t)
	defer s.txns.wake(t)
	if t.needsPurge {
		signal(s.purger.due)
	}
	if t.wroteCatalog && s.config.OnCatalogCommit != nil {
		s.config.OnCatalogCommit(t.catalogRows)
	}
}

// rollBack undoes t's steps from goal on, a chunk at a time.
func (s *Store) rollBack(t *txnState, goal uint64, final bool) error {
	for done := false; !done; {
		err := s.locked(func() error {
			if err := s.mayWrite(t.id); err != nil {
				return err
			}
			from, err := s.nextChunk(t, goal)
			if err != nil {
				return err
			}
			done = from == goal
			return s.originate(&record{kind: undoSteps, txn: t.id, step: from, flag: done && final})
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// abort undoes all of t: at once if that is quick, or else in the background.
func (s *Store) abort(t *txnState) {
	s.mu.Lock()
	brief := t.weight <= chunkWeight
	s.mu.Unlock()
	if brief && s.rollBack(t, 1, true) == nil {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	// What this server may not undo falls to the next epoch.
	undoing := s.mayWrite(t.id) == nil
	s.txns.disown(t, undoing)
	if undoing {
		s.background.Go(func() { s.keepUndoing(t) })
	}
}

func (s *Store) keepUndoing(t *txnState) {
	defer s.txns.disown(t, false)
	for {
		err := s.rollBack(t, 1, true)
		if err == nil || s.locked(func() error { return s.mayWrite(t.id) }) != nil {
			return
		}
		s.config.Log.Error().Err(err).Msg("cannot roll back a transaction; will try again")
		s.pauseAfter(err)
	}
}

// awaitUndoing returns when the rollbacks that are under way have ended.
func (s *Store) awaitUndoing(ctx context.Context) (err error) {
	undoing := func(t *txnState) bool { return t.undoing }
	for _, t := range s.txns.list(undoing) {
		for err == nil {
			r := s.txns.watch(t.id)
			if r == nil || len(s.txns.list(func(u *txnState) bool { return u == t && u.undoing })) == 0 {
				break
			}
			tasklet.Suspend(ctx, func() {
				select {
				case <-r.changed:
				case <-ctx.Done():
					err = context.Cause(ctx)
				}
			})
		}
	}
	return err
}
