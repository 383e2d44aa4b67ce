package rowstore

import (
	"context"
	"errors"
	"time"
)

// Replayer brings a copy of a store forward through excerpts of its source's
// journal, as a follower would go through its group's log.
type Replayer struct {
	store *Store
	// Position is how far the copy has come.
	Position Position
	// LastCommit is the time of the last commit that was replayed, or zero.
	LastCommit time.Time
}

// OpenReplayer opens a copy of a store that had a journal.
func OpenReplayer(config Config) (*Replayer, error) {
	config.Replicated = true
	s, err := Open(config)
	if err != nil {
		return nil, err
	}
	r := &Replayer{store: s}
	err = s.locked(func() (err error) {
		var known bool
		r.Position, known, err = s.storedPosition()
		if err == nil && !known {
			return damaged("the copy does not say where in its history it was made")
		}
		s.group.progress.ahead = max(s.group.progress.ahead, r.Position.Records)
		return err
	})
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return r, nil
}

// Replay applies the items of an excerpt that the copy lacks. If it meets a commit
// that is later than limit it stops there, and reports that.
func (r *Replayer) Replay(ctx context.Context, from Position, items []byte, limit time.Time) (stopped bool, err error) {
	var next record
	at := from
	for d := (decoder{rest: borrow(items)}); d.rest != ""; {
		before, item := at, uint64(d.rest[0])
		switch item {
		case restartItem, leaderItem:
			d.uint()
			at = Position{Epoch: d.uint()}
		default:
			next.decode(&d)
			at.Records++
		}
		switch {
		case d.bad:
			return false, d.finish("an excerpt of the journal")
		case !r.Position.Before(at):
			continue
		case before != r.Position:
			return false, damaged("the journal goes on from %v, and the copy is at %v", before, r.Position)
		case item == uint64(commitTxn) && next.value > limit.UnixMicro():
			return true, nil
		}
		if err := r.apply(item, &next, at); err != nil {
			return false, err
		}
		r.Position = at
		if item == uint64(commitTxn) {
			r.LastCommit = time.UnixMicro(next.value)
		}
		if err := ctx.Err(); err != nil {
			return false, err
		}
	}
	return false, nil
}

func (r *Replayer) apply(item uint64, next *record, at Position) (err error) {
	s := r.store
	switch item {
	case leaderItem:
		_, err = s.applyEpoch(0)
	case restartItem:
		err = s.writeLocally(false, func(b *batch) error {
			s.beginEpoch(b)
			s.group.progress = progress{nextTxn: s.txns.nextID()}
			return nil
		})
	default:
		return s.applyShipped(next, at.Records)
	}
	if err == nil && s.epoch != at.Epoch {
		return damaged("the journal begins epoch %d, and the copy %d", at.Epoch, s.epoch)
	}
	return err
}

// Close leaves the copy as a folder that belongs to no group and no archive. Its
// next start rolls back the transactions that are open.
func (r *Replayer) Close() error {
	s := r.store
	err := s.writeLocally(true, func(b *batch) error {
		s.group.progress = progress{nextTxn: s.txns.nextID()}
		b.delete(positionKey)
		return nil
	})
	return errors.Join(err, s.Close())
}
