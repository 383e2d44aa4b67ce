package rowstore

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"yisql/internal/base/pgerr"
	"yisql/internal/base/tasklet"
)

const (
	// entryBytes is the size at which records are shipped without waiting for a commit.
	entryBytes = 256 << 10
	// maxUnconfirmed is how far, in bytes, a leader's writers may run ahead of its group.
	maxUnconfirmed = 8 << 20
)

// The first byte of an entry of the group's log.
const (
	epochEntry   = 1 // nothing follows
	recordsEntry = 2 // the epoch, the number of the first record within it, and records
	pieceEntry   = 3 // those two numbers of a recordsEntry, an offset into it, its size, and a part of it
)

// progress is a member's place in its group's log. It is saved with every write.
type progress struct {
	// index is that of the last entry that is wholly applied.
	index uint64
	// received counts this epoch's records in the log up to there.
	received uint64
	// ahead counts those that are applied, but for the kinds that await the group.
	// On a leader it runs ahead of received.
	ahead   uint64
	nextTxn TxnID
}

func (p *progress) encode(dst []byte) []byte {
	return putUints(dst, p.index, p.received, p.ahead, uint64(p.nextTxn))
}

// group is a member's state. But for the atomics, the store's mutex guards it.
type group struct {
	progress progress
	applied  atomic.Uint64 // progress.index, once its commits are visible
	leader   atomic.Pointer[string]
	// outbox is set while this member leads.
	outbox atomic.Pointer[Outbox]
	// builders maps each index that another member has built, since this one
	// started, to the transaction that did.
	builders sync.Map // Space to TxnID
}

// Outbox holds the entries that a leader has yet to add to its group's log.
type Outbox struct {
	store *Store
	epoch uint64
	// due asks for the entries to be taken. over closes when the leadership ends.
	due, over   chan struct{}
	unconfirmed atomic.Int64
	lease       atomic.Pointer[time.Time]

	// Guarded by the store's mutex.
	entries [][]byte
	waiters map[uint64]chan error // by record number
	drained chan struct{}         // if a writer waits for unconfirmed to fall
}

func (s *Store) loadGroup() error {
	data, found, err := get(s.db, progressKey)
	if err != nil {
		return err
	}
	g := &group{progress: progress{nextTxn: TxnID((s.epoch + 1) << counterBits)}}
	if d := (decoder{rest: data}); found {
		g.progress = progress{d.uint(), d.uint(), d.uint(), TxnID(d.uint())}
		err = d.finish("the place in the group's log")
	}
	g.applied.Store(g.progress.index)
	s.group = g
	s.txns.skipTo(g.progress.nextTxn)
	return err
}

// Writable returns nil, or on a member that does not lead 25006.
func (s *Store) Writable() error {
	if s.leading.Load() != 0 {
		return nil
	}
	err := pgerr.New(pgerr.ReadOnlySQLTransaction, "cannot write on a follower, and the group has no leader now")
	if leader := s.group.leader.Load(); leader != nil && *leader != "" {
		err = pgerr.New(pgerr.ReadOnlySQLTransaction, "cannot write on a follower; the leader is %s", *leader)
	}
	return err.WithHint("List every member in the connection string, with target_session_attrs=read-write.")
}

// mayWrite says why a transaction, or 0 for a new one, cannot go on. The caller
// holds the mutex.
func (s *Store) mayWrite(txn TxnID) error {
	if err := s.failure(); err != nil || s.group == nil {
		return err
	}
	if err := s.Writable(); err != nil {
		return err
	}
	if txn != 0 && uint64(txn)>>counterBits != s.epoch {
		return errLeaderChanged()
	}
	return nil
}

func errLeaderChanged() error {
	return pgerr.New(pgerr.SerializationFailure, "the transaction was rolled back by a change of leader")
}

// originate applies a record that can be undone, and ships it if there is a
// group. The caller holds the mutex, and has asked mayWrite.
func (s *Store) originate(r *record) error {
	g := s.group
	if g == nil {
		return s.apply(r)
	}
	g.progress.ahead++
	if err := s.apply(r); err != nil {
		g.progress.ahead--
		return err
	}
	g.outbox.Load().add(r, g.progress.ahead)
	return nil
}

// propose ships a record that awaits the group, and returns where its outcome
// will come. The caller holds the mutex, and has asked mayWrite.
func (g *group) propose(r *record) <-chan error {
	g.progress.ahead++
	o, outcome := g.outbox.Load(), make(chan error, 1)
	o.waiters[g.progress.ahead] = outcome
	o.add(r, g.progress.ahead)
	return outcome
}

func (o *Outbox) add(r *record, number uint64) {
	last, before := len(o.entries)-1, 0
	if last < 0 || len(o.entries[last]) >= entryBytes {
		entry := putUints(make([]byte, 0, r.size()+512), recordsEntry, o.epoch, number)
		last, o.entries = last+1, append(o.entries, entry)
	} else {
		before = len(o.entries[last])
	}
	o.entries[last] = r.encode(o.entries[last])
	o.unconfirmed.Add(int64(len(o.entries[last]) - before))
	if r.kind.awaitsGroup() || r.kind == undoSteps && r.flag || len(o.entries[last]) >= entryBytes {
		signal(o.due)
	}
}

// Take waits for entries that are due, which must be added to the log in order.
// It returns nil once the leadership is over.
func (o *Outbox) Take() [][]byte {
	for {
		select {
		case <-o.due:
		case <-o.over:
			return nil
		}
		o.store.mu.Lock()
		entries := o.entries
		o.entries = nil
		o.store.mu.Unlock()
		if len(entries) > 0 {
			return cutEntries(entries)
		}
	}
}

// awaitRoom keeps a large transaction from outrunning the group.
func (g *group) awaitRoom(ctx context.Context) (err error) {
	o := g.outbox.Load()
	if o == nil || o.unconfirmed.Load() < maxUnconfirmed {
		return nil
	}
	o.store.mu.Lock()
	if o.drained == nil {
		o.drained = make(chan struct{})
	}
	drained, full := o.drained, o.unconfirmed.Load() >= maxUnconfirmed
	o.store.mu.Unlock()
	if full {
		tasklet.Suspend(ctx, func() {
			select {
			case <-drained:
			case <-o.over:
			case <-ctx.Done():
				err = context.Cause(ctx)
			}
		})
	}
	return err
}

// Lead lets the store write, if the epoch that Apply returned for this member's
// own EpochEntry is still the latest. Otherwise it returns nil.
func (s *Store) Lead(epoch uint64) *Outbox {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.epoch != epoch || s.group.progress.ahead != 0 || s.group.outbox.Load() != nil {
		return nil
	}
	o := &Outbox{store: s, epoch: epoch, due: make(chan struct{}, 1), over: make(chan struct{}), waiters: map[uint64]chan error{}}
	s.group.outbox.Store(o)
	s.leading.Store(epoch)
	return o
}

// Resign ends this member's leadership, if it has one.
func (s *Store) Resign() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.resign()
}

func (s *Store) resign() {
	o := s.group.outbox.Swap(nil)
	if o == nil {
		return
	}
	s.leading.Store(0)
	close(o.over)
	for _, outcome := range o.waiters {
		outcome <- pgerr.New(pgerr.TransactionResolutionUnknown, "the leader lost its group before the commit was confirmed").
			WithDetail("The transaction may or may not have committed.")
	}
	o.entries, o.waiters = nil, nil
	s.wakeAll()
}

// NameLeader sets whom a refused write names. Empty means that nobody leads.
func (s *Store) NameLeader(name string) { s.group.leader.Store(&name) }
