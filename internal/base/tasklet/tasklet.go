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

// searchTurns is how many turns a search may use up before it ranks with writes,
// so that short statements need not queue behind long ones.
const searchTurns = 8

// Tasklet is one goroutine's claim on a worker.
type Tasklet struct {
	scheduler *Scheduler
	priority  Priority
	running   atomic.Bool // it holds a slot, or did until it was preempted
	slot      int         // the one that it took last

	// progress changes with each turn and each Yield, for the monitor to see.
	progress atomic.Uint32
	// usedTurns counts the turns since Start that ran out.
	usedTurns int

	// contested is when Yield first saw others waiting during this turn, or zero.
	contested time.Time

	turn chan struct{} // receives the slot that it queued for
	next *Tasklet      // in its queue; guarded by the scheduler's mutex
}

type contextKey struct{}

// Start waits for a worker. When one is idle it takes no lock and allocates
// nothing. On a running tasklet it only changes the priority.
func (t *Tasklet) Start(p Priority) {
	t.priority, t.usedTurns = p, 0
	if !t.running.Load() {
		t.resume()
	}
}

// Run calls work with a worker: the one that the tasklet holds, or else one
// that it takes meanwhile.
func (t *Tasklet) Run(p Priority, work func()) {
	if !t.running.Load() {
		t.Start(p)
		defer t.Stop()
	}
	work()
}

// Stop gives the worker up, if the tasklet holds one.
func (t *Tasklet) Stop() { t.pause() }

func (t *Tasklet) resume() {
	t.scheduler.acquire(t)
	t.scheduler.occupy(t)
	t.contested = time.Time{}
	t.running.Store(true)
}

// pause reports whether the tasklet was running.
func (t *Tasklet) pause() bool {
	if !t.running.CompareAndSwap(true, false) {
		return false
	}
	if t.scheduler.slots[t.slot].holder.CompareAndSwap(t, nil) {
		t.scheduler.release()
	} else {
		preempted.Add(-1)
	}
	return true
}

// requeue ends a turn that has run out, and waits for the next.
func (t *Tasklet) requeue() {
	if !t.pause() {
		return
	}
	t.usedTurns++
	if t.usedTurns >= searchTurns {
		t.priority = max(t.priority, Write)
	}
	t.resume()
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
// While a worker is idle it costs a context lookup and a few atomic operations.
func Yield(ctx context.Context) {
	t, ok := ctx.Value(contextKey{}).(*Tasklet)
	if !ok || !t.running.Load() {
		return
	}
	t.progress.Add(1)
	if t.scheduler.slots[t.slot].holder.Load() != t {
		t.requeue()
		return
	}
	if t.scheduler.idle.Load() > 0 {
		return
	}
	network().pollIfDue()
	if t.scheduler.waiting.Load() == 0 {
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
	if time.Since(t.contested) >= slice {
		t.requeue()
	}
}
