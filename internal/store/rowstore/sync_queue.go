package rowstore

import (
	"errors"
	"sync"
	"time"
)

const (
	// longestGathering is how long a sync is put off for commits that are expected.
	longestGathering = time.Millisecond
	// backoffSyncs is how many syncs start at once after a wait that was not worth its while.
	backoffSyncs = 64
)

var errSyncUnfinished = errors.New("the sync of the commit log did not finish")

// syncQueue lets commits share a sync.
//
// If a sync starts as soon as the last has ended, busy clients fall into two
// bands: one runs while the other syncs, and each commit lasts two syncs. So a sync
// waits a moment for as many commits as the last one had or kept waiting, which is
// how many clients are going round. A lone client never waits, and a quick one
// seldom for a slow one.
type syncQueue struct {
	sync func() error

	mu                sync.Mutex
	next              *syncGroup // the one that still takes commits, if it has any
	last              *syncGroup // the one before it
	expected, backoff int
	took              time.Duration // the last sync
}

type syncGroup struct {
	commits int           // guarded by the queue's mutex
	full    chan struct{} // closed when as many have come as are expected
	done    sync.WaitGroup
	err     error
}

// await returns once all that was written before the call is durable.
func (q *syncQueue) await() error {
	q.mu.Lock()
	g, first, last := q.next, q.next == nil, q.last
	if first {
		g = &syncGroup{err: errSyncUnfinished}
		g.done.Add(1)
		q.next = g
	}
	g.commits++
	if g.full != nil && g.commits == q.expected {
		close(g.full)
	}
	q.mu.Unlock()
	if first {
		q.serve(g, last)
	}
	g.done.Wait()
	return g.err
}

// serve falls to the first commit of a group.
func (q *syncQueue) serve(g, last *syncGroup) {
	defer g.done.Done()
	if last != nil {
		last.done.Wait()
	}
	q.gather(g)
	start := time.Now()
	g.err = q.sync()

	q.mu.Lock()
	defer q.mu.Unlock()
	q.took = time.Since(start)
	q.expected = g.commits
	if q.next != nil {
		q.expected += q.next.commits
	}
}

// gather waits for the rest of a group, if that is worthwhile, and closes it.
func (q *syncQueue) gather(g *syncGroup) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.backoff > 0 {
		q.backoff--
	} else if before := g.commits; before < q.expected {
		g.full = make(chan struct{})
		q.mu.Unlock()
		start := time.Now()
		select {
		case <-g.full:
		case <-time.After(longestGathering):
		}
		q.mu.Lock()
		// Each that came was spared up to a sync of waiting, and the disk one of work.
		if spared := 2 * time.Duration(g.commits-before) * q.took; time.Since(start) > spared {
			q.backoff = backoffSyncs
		}
	}
	q.next, q.last = nil, g
}
