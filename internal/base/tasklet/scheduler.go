package tasklet

import (
	"context"
	"sync"
	"sync/atomic"
)

// Priority says which waiting tasklet gets the next free worker.
type Priority uint8

// The priorities, most urgent first.
const (
	Search Priority = iota
	Write
	Background

	priorities
)

// patience is how many turns a priority with waiters lets pass before it takes one.
const patience = 4

// Scheduler hands a fixed number of worker slots to tasklets.
type Scheduler struct {
	slots []slot
	// monitored is set while a preemptive scheduler's monitor runs.
	preemptive bool
	monitored  atomic.Bool

	// A tasklet raises waiting before it looks at idle, and a releaser raises
	// idle before it looks at waiting, so one of them always sees the other.
	idle    atomic.Int32
	waiting atomic.Int32

	mu     sync.Mutex
	queues [priorities]queue
}

// queue holds the waiting tasklets of one priority, oldest first.
type queue struct {
	head, tail *Tasklet
	passedOver int
	length     atomic.Int32 // also read without the scheduler's mutex
}

// NewScheduler returns a scheduler with that many workers, and at least one.
func NewScheduler(workers int) *Scheduler {
	s := &Scheduler{slots: make([]slot, max(workers, 1))}
	s.idle.Store(int32(len(s.slots)))
	return s
}

// Workers returns how many tasklets can compute at once.
func (s *Scheduler) Workers() int { return len(s.slots) }

// Attach returns a stopped tasklet for the calling goroutine, and a context that carries it.
func (s *Scheduler) Attach(ctx context.Context) (context.Context, *Tasklet) {
	t := &Tasklet{scheduler: s, turn: make(chan struct{}, 1)}
	return context.WithValue(ctx, contextKey{}, t), t
}

// Go runs work as a new tasklet. It returns at once.
func (s *Scheduler) Go(ctx context.Context, p Priority, work func(context.Context)) {
	ctx, t := s.Attach(ctx)
	go func() {
		t.Start(p)
		defer t.Stop()
		work(ctx)
	}()
}

func (s *Scheduler) acquire(t *Tasklet) {
	if s.waiting.Load() == 0 && s.takeIdle() {
		return
	}
	s.mu.Lock()
	s.queues[t.priority].push(t)
	s.waiting.Add(1)
	s.dispatch()
	s.mu.Unlock()
	<-t.turn
}

func (s *Scheduler) release() {
	s.idle.Add(1)
	if s.waiting.Load() > 0 {
		s.mu.Lock()
		s.dispatch()
		s.mu.Unlock()
	}
}

func (s *Scheduler) takeIdle() bool {
	for {
		n := s.idle.Load()
		if n == 0 {
			return false
		}
		if s.idle.CompareAndSwap(n, n-1) {
			return true
		}
	}
}

// dispatch gives idle slots to waiting tasklets. The caller holds mu.
func (s *Scheduler) dispatch() {
	for s.waiting.Load() > 0 && s.takeIdle() {
		s.waiting.Add(-1)
		s.nextQueue().pop().turn <- struct{}{}
	}
}

// nextQueue picks the most urgent queue with waiters, unless another has run out of patience.
func (s *Scheduler) nextQueue() *queue {
	var next *queue
	for i := range s.queues {
		q := &s.queues[i]
		if q.head == nil {
			continue
		}
		if next == nil || q.passedOver >= patience && q.passedOver > next.passedOver {
			next = q
		}
		q.passedOver++
	}
	next.passedOver = 0
	return next
}

// outranked reports whether a tasklet more urgent than p is waiting.
func (s *Scheduler) outranked(p Priority) bool {
	for i := range p {
		if s.queues[i].length.Load() > 0 {
			return true
		}
	}
	return false
}

func (q *queue) push(t *Tasklet) {
	if q.head == nil {
		q.head = t
	} else {
		q.tail.next = t
	}
	q.tail = t
	q.length.Add(1)
}

func (q *queue) pop() *Tasklet {
	t := q.head
	q.head, t.next = t.next, nil
	if q.head == nil {
		q.tail = nil
	}
	q.length.Add(-1)
	return t
}
