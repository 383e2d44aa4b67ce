package operator

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"yisql/internal/base/pgerr"
	"yisql/internal/base/tasklet"
)

// stallTimeout is how long the queue waits for an overdrawn account that does no work.
const stallTimeout = time.Second

// Budget is the memory that all running statements together may hold. Each
// session draws on it through an Account.
//
// Three quarters of the limit are shared. Memory that has an alternative, the
// disk, is granted from them at once or refused. For any other, an account joins
// a queue, which is served in order.
//
// Those who wait hold memory and locks themselves, so waiting alone could
// deadlock. Therefore one account at a time may overdraw the shared part, until
// it holds the whole limit, and that one never waits for memory. Should it stall,
// on a lock or on its client, the right passes to the next in the queue. So nobody
// waits for a session that is not working. What stalled sessions keep is
// bounded by refusing any request that would take the total past twice the limit.
type Budget struct {
	limit, shared int64
	stallTimeout  time.Duration

	used atomic.Int64
	// contended says that there is a queue or an overdraft. Without, mu is not taken.
	contended atomic.Bool

	mu    sync.Mutex
	queue []*request
	// overdrawn has the right to overdraw, until it is back to holding only before.
	overdrawn *Account
	before    int64
	// It was last seen to work at workedAt, when its count of work was worked.
	worked   uint64
	workedAt time.Time
}

type request struct {
	account *Account
	bytes   int64
	answer  chan error
}

// NewBudget returns a budget of limit bytes.
func NewBudget(limit int64) *Budget {
	return &Budget{limit: limit, shared: limit / 4 * 3, stallTimeout: stallTimeout}
}

// Account is what one session holds of a Budget.
type Account struct {
	budget *Budget
	held   atomic.Int64
	// work rises while a statement that holds memory gets on.
	work    atomic.Uint64
	waiting atomic.Bool
}

// NewAccount returns an account that holds nothing.
func (b *Budget) NewAccount() *Account { return &Account{budget: b} }

// take adds bytes to what is used, unless that would pass most.
func (b *Budget) take(bytes, most int64) bool {
	for {
		used := b.used.Load()
		if used+bytes > most {
			return false
		}
		if b.used.CompareAndSwap(used, used+bytes) {
			return true
		}
	}
}

func (a *Account) take(bytes, most int64) bool {
	if !a.budget.take(bytes, most) {
		return false
	}
	a.held.Add(bytes)
	return true
}

// tryReserve takes bytes that the caller can do without, and that would bring its
// own to total. It gets at most twice what it leaves free, so there is some for the next.
func (a *Account) tryReserve(bytes, total int64) bool {
	b := a.budget
	return !b.contended.Load() && a.take(bytes, b.shared-total/2)
}

// Reserve takes bytes, and waits its turn if they are not free.
func (a *Account) Reserve(ctx context.Context, bytes int64) error { return a.reserve(ctx, bytes, 0) }

// reserve does not count against the limit what the caller got from tryReserve.
func (a *Account) reserve(ctx context.Context, bytes, optional int64) error {
	b := a.budget
	if a.held.Load()-optional+bytes > b.limit {
		return pgerr.New(pgerr.OutOfMemory, "out of memory").
			WithDetail("A statement may hold %d MB of values that cannot be spilled to disk.", b.limit>>20).
			WithHint("Build smaller values, or start the server with a larger --memory.")
	}
	if bytes == 0 || !b.contended.Load() && a.take(bytes, b.shared) {
		return nil
	}
	r := &request{account: a, bytes: bytes, answer: make(chan error, 1)}
	b.update(func() { b.queue = append(b.queue, r) })
	if len(r.answer) > 0 {
		return <-r.answer
	}
	a.waiting.Store(true)
	defer a.waiting.Store(false)
	var err error
	tasklet.Suspend(ctx, func() { err = b.await(ctx, r) })
	return err
}

// Waiting reports whether the account is in the queue. Any goroutine may ask.
func (a *Account) Waiting() bool { return a.waiting.Load() }

// Release gives back what was reserved.
func (a *Account) Release(bytes int64) {
	if bytes != 0 {
		a.held.Add(-bytes)
		a.budget.release(bytes)
	}
}

func (b *Budget) release(bytes int64) {
	b.used.Add(-bytes)
	if b.contended.Load() {
		b.update(func() {})
	}
}

func (b *Budget) await(ctx context.Context, r *request) error {
	watch := time.NewTicker(b.stallTimeout / 4)
	defer watch.Stop()
	for {
		select {
		case err := <-r.answer:
			return err
		case <-watch.C:
			b.update(b.dismissStalled)
		case <-ctx.Done():
			b.update(func() { b.queue = slices.DeleteFunc(b.queue, func(other *request) bool { return other == r }) })
			if len(r.answer) > 0 && <-r.answer == nil {
				r.account.Release(r.bytes)
			}
			return context.Cause(ctx)
		}
	}
}

func (b *Budget) dismissStalled() {
	switch a := b.overdrawn; {
	case a == nil:
	case a.work.Load() != b.worked:
		b.worked, b.workedAt = a.work.Load(), time.Now()
	case time.Since(b.workedAt) >= b.stallTimeout:
		b.overdrawn = nil
	}
}

// update makes a change under the lock, and answers the requests that then can be.
func (b *Budget) update(change func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	// Set first, so that a release either sees it or is seen below.
	b.contended.Store(true)
	change()
	if a := b.overdrawn; a != nil && (a.held.Load() <= b.before || b.used.Load() <= b.shared) {
		b.overdrawn = nil
	}
	blocked := false
	b.queue = slices.DeleteFunc(b.queue, func(r *request) bool {
		switch {
		case r.account == b.overdrawn:
			r.answer <- b.overdraw(r)
		case blocked:
			return false
		case r.account.take(r.bytes, b.shared):
			r.answer <- nil
		case b.overdrawn == nil:
			r.answer <- b.overdraw(r)
		default:
			blocked = true
			return false
		}
		return true
	})
	b.contended.Store(len(b.queue) > 0 || b.overdrawn != nil)
}

func (b *Budget) overdraw(r *request) error {
	a := r.account
	if !a.take(r.bytes, 2*b.limit) {
		return pgerr.New(pgerr.OutOfMemory, "out of memory").
			WithDetail("Sessions that are idle or waiting hold the memory for statements, which is %d MB.", b.limit>>20).
			WithHint("Close their cursors, or start the server with a larger --memory.")
	}
	if b.overdrawn != a {
		b.overdrawn, b.before = a, a.held.Load()-r.bytes
	}
	b.worked, b.workedAt = a.work.Load(), time.Now()
	return nil
}
