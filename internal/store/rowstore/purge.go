package rowstore

import (
	"context"
	"time"

	"github.com/cockroachdb/pebble/v2"

	"yisql/internal/base/tasklet"
)

const (
	// purgePause lets commits gather, and the snapshots before them end.
	purgePause = 50 * time.Millisecond
	// failurePause follows background work that failed.
	failurePause = time.Second
)

// purger is the state of purging. Its queue is on disk, so a snapshot that is
// held for days costs no memory.
type purger struct {
	due chan struct{}
	// turn is held by whoever purges. It guards next.
	turn chan struct{}
	next uint64 // the first place in the queue that may be occupied
}

// Purge waits for the rollbacks under way, and purges all that no snapshot
// holds back. Both also happen by themselves.
func (s *Store) Purge(ctx context.Context) error {
	if err := s.awaitUndoing(ctx); err != nil {
		return err
	}
	var err error
	tasklet.Suspend(ctx, func() { _, err = s.purge(ctx) })
	return err
}

func (s *Store) purgeRegularly() {
	for s.ctx.Err() == nil {
		s.pause(purgePause)
		behind, err := s.purge(s.ctx)
		if err != nil && s.failure() == nil && s.ctx.Err() == nil {
			s.config.Log.Error().Err(err).Msg("cannot purge old row versions; will try again")
			s.pauseAfter(err)
		}
		if !behind && err == nil {
			select {
			case <-s.purger.due:
			case <-s.ctx.Done():
			}
		}
	}
}

// purge works through the queue, and reports whether snapshots hold some back.
func (s *Store) purge(ctx context.Context) (behind bool, err error) {
	p := &s.purger
	select {
	case p.turn <- struct{}{}:
		defer func() { <-p.turn }()
	case <-ctx.Done():
		return false, context.Cause(ctx)
	}
	horizon, end := s.txns.purgeable()
	if horizon <= p.next {
		return horizon < end, nil
	}
	undos, err := s.db.NewIter(prefixBounds(undoPrefix))
	if err != nil {
		return false, readError(err)
	}
	defer undos.Close()
	c := purgeChunk{store: s, ctx: ctx}
	queue := &pebble.IterOptions{LowerBound: numberKey(nil, purgePrefix, p.next), UpperBound: numberKey(nil, purgePrefix, horizon)}
	err = each(s.db, queue, func(key, value []byte) error {
		d := decoder{rest: borrow(value)}
		txn, last := TxnID(d.uint()), d.uint()
		if err := d.finish("a commit record"); err != nil {
			return err
		}
		if err := c.addTxn(undos, txn, last); err != nil {
			return err
		}
		return c.add(key, nil)
	})
	if err == nil {
		err = c.flush()
	}
	if err == nil {
		p.next = horizon
	}
	return horizon < end, err
}

// purgeChunk gathers undo records without the store's mutex, and purges them under it.
type purgeChunk struct {
	store  *Store
	ctx    context.Context
	keys   []string
	undos  []*undo
	weight int
}

func (c *purgeChunk) addTxn(undos *pebble.Iterator, txn TxnID, last uint64) error {
	limit := undoKey(nil, txn, last+1)
	for at := undos.SeekGEWithLimit(undoKey(nil, txn, 0), limit); at == pebble.IterValid; at = undos.NextWithLimit(limit) {
		if borrow(undos.Key()) >= borrow(limit) {
			break
		}
		u := &undo{}
		if err := u.decode(string(undos.Value())); err != nil {
			return err
		}
		if err := c.add(undos.Key(), u); err != nil {
			return err
		}
	}
	return readError(undos.Error())
}

func (c *purgeChunk) add(key []byte, u *undo) error {
	c.keys, c.weight = append(c.keys, string(key)), c.weight+1
	if u != nil {
		c.undos, c.weight = append(c.undos, u), c.weight+u.weight()
	}
	if c.weight < chunkWeight {
		return nil
	}
	return c.flush()
}

func (c *purgeChunk) flush() error {
	err := c.store.writeLocally(false, func(b *batch) error {
		for _, u := range c.undos {
			if err := b.purge(u); err != nil {
				return err
			}
		}
		for _, key := range c.keys {
			b.cancel(bytesOf(key))
		}
		return context.Cause(c.ctx)
	})
	c.keys, c.undos, c.weight = c.keys[:0], c.undos[:0], 0
	return err
}

// purge removes what only the version before a committed step needed.
func (b *batch) purge(u *undo) error {
	switch u.kind {
	case dropSpace:
		b.freeSpace(u.space)
	case deleteRow:
		b.setHead(u.space, u.row, head{})
	}
	b.dropVectors(u.space, u.row, u.gone)
	for _, e := range u.removed {
		if e.number == forever {
			b.delete(bytesOf(e.key))
		} else if err := b.editEntry(e.key, spans.purge, e.number); err != nil {
			return err
		}
	}
	return nil
}
