package lock

import (
	"context"
	"errors"
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"yisql/internal/base/pgerr"
)

var first, second = Key{Object, 1, 0}, Key{Object, 2, 0}

func owners() (m *Manager, a, b, c *Owner) {
	m = NewManager()
	return m, m.NewOwner(1), m.NewOwner(2), m.NewOwner(3)
}

// blocked starts a wait, and returns once it is under way.
func blocked(t *testing.T, o *Owner, wait func() error) <-chan error {
	t.Helper()
	result := make(chan error, 1)
	go func() { result <- wait() }()
	for !o.Waiting() {
		if len(result) > 0 {
			t.Fatalf("did not wait: %v", <-result)
		}
		runtime.Gosched()
	}
	return result
}

func queued(t *testing.T, o *Owner, key Key, mode Mode) <-chan error {
	t.Helper()
	return blocked(t, o, func() error { return o.Acquire(t.Context(), key, mode) })
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestConflictsArePostgreSQLs(t *testing.T) {
	table := []string{".......X", "......XX", "....XXXX", "...XXXXX", "..XX.XXX", "..XXXXXX", ".XXXXXXX", "XXXXXXXX"}
	for held := AccessShare; held <= AccessExclusive; held++ {
		for asked := AccessShare; asked <= AccessExclusive; asked++ {
			_, a, b, _ := owners()
			a.TryAcquire(first, held)
			if got, want := b.TryAcquire(first, asked), table[held-1][asked-1] == '.'; got != want {
				t.Errorf("%v beside %v: granted %v", asked, held, got)
			}
		}
	}
}

func TestQueueIsFair(t *testing.T) {
	m, a, b, c := owners()
	a.TryAcquire(first, AccessShare)
	strong := queued(t, b, first, AccessExclusive)
	weak := queued(t, c, first, AccessShare)
	if got := len(m.Locks()); got != 3 {
		t.Errorf("%d locks are listed", got)
	}
	// The holder goes ahead of those who wait for it.
	must(t, a.Acquire(t.Context(), first, RowExclusive))
	a.ReleaseTo(0)
	must(t, <-strong)
	if !c.Waiting() {
		t.Error("a weak lock was granted beside a strong one")
	}
	b.ReleaseTo(0)
	must(t, <-weak)
}

func TestDeadlockAcrossKindsOfWait(t *testing.T) {
	_, a, b, _ := owners()
	a.TryAcquire(first, Exclusive)
	over := make(chan struct{})
	row := blocked(t, a, func() error { return a.WaitFor(t.Context(), b, over) })
	if err := b.Acquire(t.Context(), first, Share); !pgerr.Is(err, pgerr.DeadlockDetected) {
		t.Fatalf("got %v", err)
	}
	close(over)
	must(t, <-row)
}

func TestQueueOrderIsNoDeadlock(t *testing.T) {
	_, a, b, c := owners()
	a.TryAcquire(first, AccessShare)
	c.TryAcquire(second, Exclusive)
	strong := queued(t, b, first, AccessExclusive)
	weak := queued(t, c, first, AccessShare)
	last := queued(t, a, second, Exclusive)
	must(t, <-weak)
	c.ReleaseTo(0)
	must(t, <-last)
	a.ReleaseTo(0)
	must(t, <-strong)
}

func TestWaitsEnd(t *testing.T) {
	_, a, b, c := owners()
	a.TryAcquire(first, Share)
	ctx, cancel := context.WithCancelCause(t.Context())
	strong := blocked(t, b, func() error { return b.Acquire(ctx, first, Exclusive) })
	behind := queued(t, c, first, Share)
	cause := errors.New("cancelled")
	cancel(cause)
	if !errors.Is(<-strong, cause) {
		t.Error("the wait did not end with its context's cause")
	}
	must(t, <-behind)
	b.Timeout = time.Millisecond
	if err := b.Acquire(t.Context(), first, Exclusive); !pgerr.Is(err, pgerr.LockNotAvailable) {
		t.Errorf("got %v", err)
	}
}

func TestScopes(t *testing.T) {
	m, a, _, _ := owners()
	want := func(n int) {
		t.Helper()
		if got := len(m.Locks()); got != n {
			t.Fatalf("%d locks, want %d", got, n)
		}
	}
	a.TryAcquire(first, Share)
	mark := a.Mark()
	a.TryAcquire(first, Share)
	a.TryAcquire(second, Share)
	a.TryAcquireSession(first, Share)
	a.TryAcquireSession(first, Share)
	a.ReleaseTo(mark)
	want(1)
	a.ReleaseTo(0)
	a.ReleaseSession(first, Share)
	want(1)
	if !a.ReleaseSession(first, Share) || a.ReleaseSession(first, Share) {
		t.Error("session locks are miscounted")
	}
	must(t, a.AcquireSession(t.Context(), first, Exclusive))
	a.ReleaseAllSession()
	want(0)
}

// Any deadlock that went unnoticed would hang this test.
func TestRandomLockers(t *testing.T) {
	m := NewManager()
	var writers [4]atomic.Int32
	var group sync.WaitGroup
	for pid := range uint32(6) {
		group.Go(func() {
			o, random := m.NewOwner(pid), rand.New(rand.NewPCG(uint64(pid), 0))
			for range 500 {
				for range 3 {
					key, mode := random.IntN(len(writers)), Mode(1+random.IntN(8))
					if o.Acquire(t.Context(), Key{A: uint64(key)}, mode) != nil {
						break
					}
					if mode >= ShareRowExclusive {
						if writers[key].Add(1) > 1 {
							t.Error("two owners hold an exclusive lock")
						}
						runtime.Gosched()
						writers[key].Add(-1)
					}
				}
				o.ReleaseTo(0)
			}
		})
	}
	group.Wait()
	if len(m.entries) != 0 {
		t.Errorf("%d entries are left", len(m.entries))
	}
}

func BenchmarkWeakLock(b *testing.B) {
	o := NewManager().NewOwner(1)
	b.ReportAllocs()
	for b.Loop() {
		o.TryAcquire(first, AccessShare)
		o.ReleaseTo(0)
	}
}
