package rowstore

import (
	"context"
	"errors"

	"yisql/internal/base/pgerr"
	"yisql/internal/store/lock"
)

// maxRecordBytes keeps a batch well within what Pebble can take.
const maxRecordBytes = 1 << 30

var errEnded = errors.New("the transaction has ended")

// Txn is a transaction. It belongs to one goroutine at a time.
type Txn struct {
	store *Store
	owner *lock.Owner
	state *txnState // nil before the first write
	// epoch is the leadership under which it began, and the only one under which it
	// may write. Another leader's changes wait for none of its owner's locks.
	epoch uint64
	// step numbers the next write or savepoint. None is used twice.
	step  uint64
	wrote bool // more than locks
	ended bool
}

// Savepoint is a point to which a transaction can roll back.
type Savepoint struct{ step uint64 }

// Begin starts a transaction, which waits for others as owner. It costs nothing
// until the first write.
func (s *Store) Begin(owner *lock.Owner) *Txn {
	return &Txn{store: s, owner: owner, epoch: s.leading.Load(), step: 1}
}

// ID returns 0 before the first write or row lock.
func (t *Txn) ID() TxnID {
	if t.state == nil {
		return 0
	}
	return t.state.id
}

// WroteSince reports whether t wrote this version after it took the snapshot.
func (t *Txn) WroteSince(s *Snapshot, row *Row) bool {
	return row.version.writer == t.ID() && row.version.step >= s.own.step
}

// attempt runs under the store's mutex. It either does its work, or changes
// nothing and names a transaction to wait for before the next attempt.
type attempt func() (*rival, error)

// write makes attempts until one needs no wait. Its need says how full the disk may be.
func (t *Txn) write(ctx context.Context, need need, try attempt) error {
	for {
		if err := t.store.admit(ctx, need); err != nil {
			return err
		}
		r, err := t.attempt(try)
		if r == nil || err != nil {
			return err
		}
		if err := t.owner.WaitFor(ctx, r.owner, r.changed); err != nil {
			return err
		}
	}
}

func (t *Txn) attempt(try attempt) (*rival, error) {
	s := t.store
	s.mu.Lock()
	defer s.mu.Unlock()
	if t.ended {
		return nil, errEnded
	}
	if err := s.mayWrite(t.ID()); err != nil {
		return nil, err
	}
	if t.epoch != s.epoch {
		return nil, errLeaderChanged()
	}
	return try()
}

// submit applies r as t's next step. The caller holds the store's mutex.
func (t *Txn) submit(r *record) error {
	s := t.store
	if r.size() > maxRecordBytes {
		return pgerr.New(pgerr.ProgramLimitExceeded, "row is too big: size %d, maximum size %d", r.size(), maxRecordBytes)
	}
	r.txn, r.step = t.ID(), t.step
	if r.txn == 0 {
		r.txn = s.txns.nextID()
	}
	t.step++
	if err := s.originate(r); err != nil {
		return err
	}
	if t.state == nil {
		t.state = s.txns.find(r.txn)
		s.txns.setOwner(t.state, t.owner)
	}
	t.wrote = t.wrote || r.kind != lockRow
	return nil
}

// CreateSpace returns a new space, which is freed again if t does not commit it.
func (t *Txn) CreateSpace() (space Space, err error) {
	err = t.write(context.Background(), needNothing, func() (*rival, error) {
		space = Space(t.store.newID())
		return nil, t.submit(t.store.record.reset(createSpace, space, 0))
	})
	return space, err
}

// DropSpace frees a space once t has committed and no snapshot can read it.
func (t *Txn) DropSpace(space Space) error {
	return t.write(context.Background(), needNothing, func() (*rival, error) {
		return nil, t.submit(t.store.record.reset(dropSpace, space, 0))
	})
}

// Savepoint marks the present.
func (t *Txn) Savepoint() Savepoint { return Savepoint{t.step} }

// RollbackTo undoes what t did after the savepoint, row locks included. The
// savepoint stays valid.
func (t *Txn) RollbackTo(to Savepoint) error {
	if t.state == nil || t.ended || to.step == t.step {
		return nil
	}
	return t.store.rollBack(t.state, max(to.step, 1), false)
}

// Rollback ends t without its changes. A large one is undone in the background,
// and its rows stay locked until then.
func (t *Txn) Rollback() {
	if t.ended {
		return
	}
	t.ended = true
	if t.state != nil {
		t.store.rollbacks.Add(1)
		t.store.abort(t.state)
	}
}
