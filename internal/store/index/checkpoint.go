package index

import (
	"context"
	"errors"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"yisql/internal/base/tasklet"
)

const (
	checkpointPoll = 250 * time.Millisecond
	// A checkpoint is due after this many events, which bounds what a restart
	// replays, or this long after any.
	checkpointEvents   = 16_000
	checkpointInterval = 30 * time.Second
	// One also follows this long without a change, and frees what was replaced.
	quietPeriod = 2 * time.Second
	// A checkpoint lists every index, so one that a definition asks for waits this
	// many times as long as the last took.
	restFactor = 20
)

// checkpointer is the state of the checkpoints.
type checkpointer struct {
	// due asks for one soon: an index was built or dropped.
	due atomic.Bool
	// last is the time of the latest, in Unix microseconds, and position its position.
	last     atomic.Int64
	position atomic.Uint64

	mu sync.Mutex // held throughout a checkpoint
}

// LastCheckpoint returns when the indexes were last made durable since the
// store opened, or the zero time.
func (m *Manager) LastCheckpoint() time.Time {
	if micros := m.checkpoints.last.Load(); micros != 0 {
		return time.UnixMicro(micros)
	}
	return time.Time{}
}

// Checkpoint makes the indexes durable, and trims the log behind them.
func (m *Manager) Checkpoint(ctx context.Context) error {
	c := &m.checkpoints
	tasklet.Suspend(ctx, c.mu.Lock)
	defer c.mu.Unlock()
	due := c.due.Swap(false)
	position := m.fedPosition()
	trimTo := position
	for _, file := range m.files {
		needed, err := file.Checkpoint(ctx, position, m.rows.Sync)
		if err != nil {
			c.due.CompareAndSwap(false, due)
			return err
		}
		trimTo = min(trimTo, needed)
	}
	c.last.Store(time.Now().UnixMicro())
	c.position.Store(position)
	return m.rows.TrimLog(trimTo)
}

// fedPosition returns the position that every index has reached. An index that is
// still building counts: it may be complete by the time the checkpoint is cut.
func (m *Manager) fedPosition() uint64 {
	m.mu.Lock()
	defer m.mu.Unlock()
	position := m.rows.LogEnd()
	for d := range m.derived.all() {
		position = min(position, d.position.Load())
	}
	return position
}

func (m *Manager) checkpointRegularly() {
	c := &m.checkpoints
	oldest := uint64(math.MaxUint64)
	for _, file := range m.files {
		oldest = min(oldest, file.Position())
	}
	c.position.Store(oldest)
	last, rested := time.Now(), time.Now()
	var seen activity
	var took time.Duration
	for m.pause(checkpointPoll); m.ctx.Err() == nil; m.pause(checkpointPoll) {
		now := activity{m.fedPosition(), m.FileStats().DirtyBytes}
		if now != seen {
			seen, rested = now, time.Now().Add(quietPeriod)
		}
		events := int64(now.position - c.position.Load())
		quiet := time.Now().After(rested)
		changed := events != 0 || now.dirty != 0 && !m.isBuilding()
		var err error
		switch {
		case c.due.Load() && time.Since(last) > restFactor*took, events >= checkpointEvents, changed && (quiet || time.Since(last) > checkpointInterval):
			began := time.Now()
			err = m.Checkpoint(m.ctx)
			last, took = time.Now(), time.Since(began)
		case quiet && !m.isBuilding():
			err = m.shrink()
		}
		if err != nil && m.ctx.Err() == nil {
			m.config.Log.Error().Err(err).Msg("checkpoint failed; the previous one stands")
			m.pause(failurePause)
		}
	}
}

// activity changes while the indexes are being worked on.
type activity struct {
	position uint64
	dirty    int64
}

// isBuilding reports whether some index's pages would be written to no purpose.
func (m *Manager) isBuilding() bool {
	for d := range m.derived.all() {
		if d.stage() == building && d.position.Load() != resting {
			return true
		}
	}
	return false
}

// shrink gives back the blocks that checkpoints kept for reuse, if they are many.
func (m *Manager) shrink() error {
	const slack = 64 << 10 // for the file's own structure
	var err error
	for _, file := range m.files {
		stats := file.Stats()
		if stats.FileBytes > stats.UsedBytes+stats.UsedBytes/8+slack {
			err = errors.Join(err, file.Shrink())
		}
	}
	return err
}
