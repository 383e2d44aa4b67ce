package rowstore

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"yisql/internal/store/lock"
)

// txnState is what the store knows of an open transaction.
type txnState struct {
	id TxnID

	// Guarded by the store's mutex.
	lastStep uint64 // no undo record lies beyond it
	lastLock uint64 // no lock that still holds lies beyond it
	weight   int    // of all the undo records it has written
	released []span // the steps whose locks have lapsed, in order
	// steps lists the undo records, unless needsPurge is set.
	steps        []uint64
	needsPurge   bool
	wroteCatalog bool
	// catalogRows lists what it wrote there. It stays nil if it began before a restart.
	catalogRows []RowID

	// Guarded by the table's mutex.
	owner   *lock.Owner   // nil if no session here drives it
	changed chan struct{} // if anyone waits for it
	commit  uint64        // its place in the purge queue, once it has one
	undoing bool          // it is being rolled back in the background
}

func (t *txnState) releaseLocks(from uint64) {
	if t.lastLock < from {
		return
	}
	to := t.lastLock + 1
	for last := len(t.released) - 1; last >= 0 && t.released[last].from >= from; last-- {
		t.released, to = t.released[:last], max(to, t.released[last].to)
	}
	t.released, t.lastLock = append(t.released, span{from, to}), from-1
}

func (t *txnState) holds(step uint64) bool {
	i, found := slices.BinarySearchFunc(t.released, step, func(s span, step uint64) int { return cmp.Compare(s.from, step) })
	return !found && (i == 0 || t.released[i-1].to <= step)
}

// view is the set of committed transactions at some moment. Snapshots share it.
type view struct {
	// It sees the transactions before next, but for those in open, which is sorted.
	next TxnID
	open []TxnID
	// It sees every commit before this place in the purge queue.
	horizon uint64
	users   atomic.Int64
}

func (v *view) sees(txn TxnID) bool {
	if txn >= v.next {
		return false
	}
	if len(v.open) == 0 || txn < v.open[0] {
		return true
	}
	_, open := slices.BinarySearch(v.open, txn)
	return !open
}

// txnTable holds the open transactions, and the views that are in use. Its
// mutex comes after the store's, and nothing blocks under it.
type txnTable struct {
	mu         sync.Mutex
	open       []*txnState // by id
	next       TxnID
	nextCommit uint64
	current    *view // nil if a transaction has ended since it was made
	earlier    []*view
	lingering  []uint64 // places in the purge queue that count as not yet seen, in order
}

func (x *txnTable) search(id TxnID) (int, bool) {
	return slices.BinarySearchFunc(x.open, id, func(t *txnState, id TxnID) int { return cmp.Compare(t.id, id) })
}

// find returns an open transaction, or nil.
func (x *txnTable) find(id TxnID) *txnState {
	x.mu.Lock()
	defer x.mu.Unlock()
	if i, ok := x.search(id); ok {
		return x.open[i]
	}
	return nil
}

func (x *txnTable) list(keep func(*txnState) bool) (list []*txnState) {
	x.mu.Lock()
	defer x.mu.Unlock()
	for _, t := range x.open {
		if keep == nil || keep(t) {
			list = append(list, t)
		}
	}
	return list
}

// nextID returns the id that the next transaction will get. It changes only
// under the store's mutex.
func (x *txnTable) nextID() TxnID { return x.next }

func (x *txnTable) skipTo(next TxnID) {
	x.mu.Lock()
	defer x.mu.Unlock()
	x.next = max(x.next, next)
	x.retireView()
}

func (x *txnTable) begin(t *txnState) {
	x.mu.Lock()
	defer x.mu.Unlock()
	x.open, x.next = append(x.open, t), t.id+1
}

// queue gives t its place in the purge queue.
func (x *txnTable) queue(t *txnState) uint64 {
	x.mu.Lock()
	defer x.mu.Unlock()
	t.commit = x.nextCommit
	x.nextCommit++
	return t.commit
}

// linger has the views made for a while yet hold back the purging of t.
func (x *txnTable) linger(t *txnState, d time.Duration) {
	x.mu.Lock()
	defer x.mu.Unlock()
	if t.commit == 0 {
		return
	}
	x.lingering = append(x.lingering, t.commit)
	time.AfterFunc(d, func() {
		x.mu.Lock()
		defer x.mu.Unlock()
		x.lingering = x.lingering[1:]
		x.retireView()
	})
}

// end shows later snapshots whatever is left of t's writes.
func (x *txnTable) end(t *txnState) {
	x.mu.Lock()
	defer x.mu.Unlock()
	if i, ok := x.search(t.id); ok {
		x.open = slices.Delete(x.open, i, i+1)
	}
	x.retireView()
}

func (x *txnTable) retireView() {
	x.earlier = slices.DeleteFunc(x.earlier, func(v *view) bool { return v.users.Load() == 0 })
	if x.current != nil && x.current.users.Load() > 0 {
		x.earlier = append(x.earlier, x.current)
	}
	x.current = nil
}

// acquire returns the present view, with one more user.
func (x *txnTable) acquire() *view {
	x.mu.Lock()
	defer x.mu.Unlock()
	if x.current == nil {
		v := &view{next: x.next, open: make([]TxnID, len(x.open)), horizon: x.visibleCommits()}
		for i, t := range x.open {
			v.open[i] = t.id
		}
		x.current = v
	}
	x.current.users.Add(1)
	return x.current
}

func (x *txnTable) visibleCommits() uint64 {
	end := x.nextCommit
	if len(x.lingering) > 0 {
		end = x.lingering[0]
	}
	for _, t := range x.open {
		if t.commit != 0 {
			end = min(end, t.commit)
		}
	}
	return end
}

// purgeable returns the place in the purge queue before which every snapshot
// sees every commit, and the queue's end.
func (x *txnTable) purgeable() (horizon, end uint64) {
	x.mu.Lock()
	defer x.mu.Unlock()
	horizon = x.visibleCommits()
	for _, v := range x.earlier {
		if v.users.Load() > 0 {
			horizon = min(horizon, v.horizon)
		}
	}
	return horizon, x.nextCommit
}

// rival is a transaction to wait for.
type rival struct {
	owner   *lock.Owner
	changed <-chan struct{}
}

// watch returns how to wait until a transaction has ended or undone something,
// or nil if it is not open.
func (x *txnTable) watch(id TxnID) *rival {
	x.mu.Lock()
	defer x.mu.Unlock()
	i, ok := x.search(id)
	if !ok {
		return nil
	}
	t := x.open[i]
	if t.changed == nil {
		t.changed = make(chan struct{})
	}
	return &rival{t.owner, t.changed}
}

// wake has those who wait for t look again.
func (x *txnTable) wake(t *txnState) {
	x.mu.Lock()
	defer x.mu.Unlock()
	if t.changed != nil {
		close(t.changed)
		t.changed = nil
	}
}

func (x *txnTable) setOwner(t *txnState, owner *lock.Owner) {
	x.mu.Lock()
	defer x.mu.Unlock()
	t.owner = owner
}

// disown notes that t's session has moved on, and that t will only be undone.
func (x *txnTable) disown(t *txnState, undoing bool) {
	x.mu.Lock()
	t.owner, t.undoing = nil, undoing
	x.mu.Unlock()
	x.wake(t)
}

// stillLocking returns a copy of the lockers whose locks hold. The caller holds
// the store's mutex.
func (x *txnTable) stillLocking(lockers []locker) (kept []locker) {
	for _, l := range lockers {
		if t := x.find(l.writer); t != nil && t.holds(l.step) {
			kept = append(kept, l)
		}
	}
	return kept
}
