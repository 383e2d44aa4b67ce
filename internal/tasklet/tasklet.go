package tasklet

import (
	"context"
	"sync/atomic"
	"time"
)

// How long a tasklet that calls Yield keeps its worker while others wait.
const (
	shortSlice = 100 * time.Microsecond // when one of them is more urgent
	longSlice  = 2 * time.Millisecond
)

// Tasklet is one goroutine's claim on a worker.
type Tasklet struct {
	scheduler *Scheduler
	priority  Priority
	running   atomic.Bool // it holds a slot

	// contested is when Yield first saw others waiting during this turn, or zero.
	contested time.Time

	turn chan struct{} // receives the slot that it queued for
	next *Tasklet      // in its queue; guarded by the scheduler's mutex
}

type contextKey struct{}

// Start waits for a worker. When one is idle it takes no lock and allocates
// nothing. On a running tasklet it only changes the priority.
func (t *Tasklet) Start(p Priority) {
	t.priority = p
	if !t.running.Load() {
		t.resume()
	}
}

// Stop gives the worker up, if the tasklet holds one.
func (t *Tasklet) Stop() { t.pause() }

func (t *Tasklet) resume() {
	t.scheduler.acquire(t)
	t.contested = time.Time{}
	t.running.Store(true)
}

// pause reports whether there was a worker to give up.
func (t *Tasklet) pause() bool {
	if !t.running.CompareAndSwap(true, false) {
		return false
	}
	t.scheduler.release()
	return true
}

// Suspend calls wait, and lends the worker of ctx's tasklet to others until it
// returns. If ctx carries no running tasklet it only calls wait.
func Suspend(ctx context.Context, wait func()) {
	if t, ok := ctx.Value(contextKey{}).(*Tasklet); ok && t.pause() {
		defer t.resume()
	}
	wait()
}

// Yield lets waiting tasklets have a turn, if ctx's tasklet has had its own.
// While a worker is idle it costs a context lookup and a load.
func Yield(ctx context.Context) {
	t, ok := ctx.Value(contextKey{}).(*Tasklet)
	if !ok || t.scheduler.idle.Load() > 0 || !t.running.Load() {
		return
	}
	if network().pollIfDue(); t.scheduler.waiting.Load() == 0 {
		return
	}
	if t.contested.IsZero() {
		t.contested = time.Now()
		return
	}
	slice := longSlice
	if t.scheduler.outranked(t.priority) {
		slice = shortSlice
	}
	if time.Since(t.contested) >= slice && t.pause() {
		t.resume()
	}
}
