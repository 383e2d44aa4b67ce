package rowstore

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cockroachdb/pebble/v2"

	"yisql/internal/base/pgerr"
	"yisql/internal/base/tasklet"
)

// maxBacklog is how many overlapping files may wait for their first compaction.
// Every read looks into each of them.
const maxBacklog = 64

// compactor lets Pebble run one compaction at a time, and holds writers back while
// too much waits to be compacted.
//
// Pebble can do both itself. But it retries a failed compaction at once and for
// ever, and nothing wakes a writer that it has stalled. Here a compaction that meets
// damage is the last, any other failure is followed by a pause, and writers hear why.
type compactor struct {
	// due asks for a look at the backlog, and at the compactions that wait.
	due chan struct{}
	// halted is why writes are refused. With the cause damage, that is for good.
	halted atomic.Pointer[error]
	behind atomic.Bool // the backlog is full

	// mu comes after Pebble's mutex.
	mu       sync.Mutex
	db       pebble.DBForCompaction
	running  bool
	stopped  bool
	latest   error     // the outcome of the last compaction, as Pebble gave it
	failure  error     // the same, but for damage, which stays
	resumeAt time.Time // after a failure
	changed  chan struct{}
}

// Register is part of pebble.CompactionScheduler, as are the next three methods.
func (c *compactor) Register(_ int, db pebble.DBForCompaction) { c.db = db }

// Unregister need not wait, since the store ends its background work first.
func (c *compactor) Unregister() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.stopped = true
}

func (c *compactor) TrySchedule() (bool, pebble.CompactionGrantHandle) {
	if c.takeTurn() {
		return true, compactionTurn{c}
	}
	signal(c.due)
	return false, nil
}

// UpdateGetAllowedWithoutPermission follows every flush.
func (c *compactor) UpdateGetAllowedWithoutPermission() { signal(c.due) }

func (c *compactor) takeTurn() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.running || c.stopped || time.Now().Before(c.resumeAt) {
		return false
	}
	c.running = true
	return true
}

func (c *compactor) endTurn() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.running = false
}

// compactionTurn is the permission for one compaction.
type compactionTurn struct{ compactor *compactor }

func (compactionTurn) Started()                                          {}
func (compactionTurn) MeasureCPU(pebble.CompactionGoroutineKind)         {}
func (compactionTurn) CumulativeStats(pebble.CompactionGrantHandleStats) {}

func (t compactionTurn) Done() {
	t.compactor.endTurn()
	signal(t.compactor.due)
}

// ended notes the outcome of a compaction.
func (c *compactor) ended(err error) {
	if errors.Is(err, pebble.ErrCancelledCompaction) {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.latest = err
	if c.stopped {
		return
	}
	c.failure = err
	switch {
	case pebble.IsCorruptionError(err):
		c.stopped = true
	case err != nil:
		c.resumeAt = time.Now().Add(failurePause)
		time.AfterFunc(failurePause, func() { signal(c.due) })
	}
}

// failedWith reports whether err is what ended the last compaction.
func (c *compactor) failedWith(err error) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return errors.Is(err, c.latest)
}

func (s *Store) compactRegularly() {
	c := &s.compactor
	for {
		if c.takeTurn() && !c.startWaiting() {
			c.endTurn()
		}
		full := s.db.Metrics().Levels[0].Sublevels >= s.config.maxBacklog
		if cause := c.review(full); cause != nil {
			s.config.Log.Error().Err(cause).Msg("the row store cannot compact; refusing writes")
			s.wakeAll()
		}
		select {
		case <-c.due:
		case <-s.ctx.Done():
			return
		}
	}
}

// startWaiting gives the caller's turn to a compaction that had to wait, if there is one.
func (c *compactor) startWaiting() bool {
	waiting, _ := c.db.GetWaitingCompaction()
	return waiting && c.db.Schedule(compactionTurn{c})
}

// review decides whether writers go on, wait or fail, and wakes those that wait. It
// returns why they fail, if they did not until now.
func (c *compactor) review(full bool) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	var cause error
	switch {
	case pebble.IsCorruptionError(c.failure):
		cause = pgerr.New(pgerr.DataCorrupted, "could not write: the row store is damaged: %v", corruption(c.failure)).WithHint(damageHint)
	case c.failure != nil && full:
		cause = pgerr.New(pgerr.IOError, "could not write: the row store cannot compact its files: %v", c.failure).
			WithHint("Check the disk. Writes resume when a compaction succeeds.")
	}
	wasHalted := c.halted.Swap(&cause)
	c.behind.Store(full && cause == nil)
	if c.changed != nil {
		close(c.changed)
		c.changed = nil
	}
	if wasHalted != nil && *wasHalted != nil {
		return nil
	}
	return cause
}

// refusal returns why writes are refused, or nil.
func (c *compactor) refusal() error {
	if cause := c.halted.Load(); cause != nil {
		return *cause
	}
	return nil
}

// awaitRoom waits while the backlog is full and compactions work on it.
func (c *compactor) awaitRoom(ctx context.Context) error {
	for c.behind.Load() {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		c.awaitReview(ctx)
	}
	return nil
}

func (c *compactor) awaitReview(ctx context.Context) {
	c.mu.Lock()
	if c.changed == nil {
		c.changed = make(chan struct{})
	}
	changed, behind := c.changed, c.behind.Load()
	c.mu.Unlock()
	if !behind {
		return
	}
	tasklet.Suspend(ctx, func() {
		select {
		case <-changed:
		case <-ctx.Done():
		}
	})
}
