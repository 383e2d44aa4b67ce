package storage

import (
	"context"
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
	// A checkpoint lists every graph, so one that a definition asks for waits this
	// many times as long as the last took.
	restFactor = 20
)

// checkpointer is the state of the checkpoints.
type checkpointer struct {
	// due asks for one soon: a graph was built or dropped.
	due atomic.Bool
	// last is the time of the latest, in Unix microseconds, and position its position.
	last     atomic.Int64
	position atomic.Uint64

	mu sync.Mutex // held throughout a checkpoint
}

// LastCheckpoint returns when the graphs were last made durable since the
// store opened, or the zero time.
func (s *Store) LastCheckpoint() time.Time {
	if micros := s.checkpoints.last.Load(); micros != 0 {
		return time.UnixMicro(micros)
	}
	return time.Time{}
}

// Checkpoint makes the graphs durable, and trims the log behind them.
func (s *Store) Checkpoint(ctx context.Context) error {
	c := &s.checkpoints
	tasklet.Suspend(ctx, c.mu.Lock)
	defer c.mu.Unlock()
	due := c.due.Swap(false)
	position := s.followed()
	trimTo, err := s.file.Checkpoint(ctx, position, s.Rows.Sync)
	if err != nil {
		c.due.CompareAndSwap(false, due)
		return err
	}
	c.last.Store(time.Now().UnixMicro())
	c.position.Store(position)
	return s.Rows.TrimLog(min(trimTo, position))
}

// followed returns the position that every graph has reached. A graph that is
// still building counts: it may be complete by the time the checkpoint is cut.
func (s *Store) followed() uint64 {
	s.mu.Lock()
	defer s.mu.Unlock()
	position := s.Rows.LogEnd()
	for g := range s.graphs.all() {
		position = min(position, g.position.Load())
	}
	return position
}

func (s *Store) checkpointRegularly() {
	c := &s.checkpoints
	c.position.Store(s.file.Position())
	last, rested := time.Now(), time.Now()
	var seen activity
	var took time.Duration
	for s.pause(checkpointPoll); s.ctx.Err() == nil; s.pause(checkpointPoll) {
		now := activity{s.followed(), s.file.Stats().DirtyBytes}
		if now != seen {
			seen, rested = now, time.Now().Add(quietPeriod)
		}
		events := int64(now.position - c.position.Load())
		quiet := time.Now().After(rested)
		changed := events != 0 || now.dirty != 0 && !s.isBuilding()
		var err error
		switch {
		case c.due.Load() && time.Since(last) > restFactor*took, events >= checkpointEvents, changed && (quiet || time.Since(last) > checkpointInterval):
			began := time.Now()
			err = s.Checkpoint(s.ctx)
			last, took = time.Now(), time.Since(began)
		case quiet && !s.isBuilding():
			err = s.shrink()
		}
		if err != nil && s.ctx.Err() == nil {
			s.config.Log.Error().Err(err).Msg("checkpoint failed; the previous one stands")
			s.pause(failurePause)
		}
	}
}

// activity changes while the graphs are being worked on.
type activity struct {
	position uint64
	dirty    int64
}

// isBuilding reports whether some graph's pages would be written to no purpose.
func (s *Store) isBuilding() bool {
	for g := range s.graphs.all() {
		if g.stage() == building && g.position.Load() != resting {
			return true
		}
	}
	return false
}

// shrink gives back the blocks that checkpoints kept for reuse, if they are many.
func (s *Store) shrink() error {
	const slack = 64 << 10 // for the file's own structure
	if stats := s.file.Stats(); stats.FileBytes > stats.UsedBytes+stats.UsedBytes/8+slack {
		return s.file.Shrink()
	}
	return nil
}
