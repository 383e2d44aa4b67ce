package storage

import (
	"context"
	"math"
	"time"

	"github.com/rs/zerolog"

	"yisql/internal/base/pgerr"
)

const (
	// rebuildPause follows an attempt that lacked disk or memory.
	rebuildPause = 5 * time.Second
	// A panic or a bad block may come again at each attempt, or soon after it. The
	// pauses then grow up to this, and a graph that lasts as long starts them afresh.
	longestPause = time.Hour
	// resting is the position of a graph between attempts, which needs none of the log.
	resting = math.MaxUint64
)

// pauseAfter returns how long to wait after that many faults in a row.
func pauseAfter(faults int) time.Duration {
	if faults < 2 {
		return 0
	}
	return min(time.Second<<(2*min(faults-2, 8)), longestPause)
}

// keepBuilding builds g in place of old, if there is one, until that succeeds or ctx ends.
func (s *Store) keepBuilding(ctx context.Context, g, old *graph, log zerolog.Logger) {
	if old != nil {
		g.faults = 1
		if old.rebuilt != nil {
			old.abandon()
			<-old.rebuilt
		}
		if time.Since(old.filled) < longestPause {
			g.faults += old.faults
		}
	}
	for pause := pauseAfter(g.faults); s.rest(ctx, g, pause); {
		err := s.fill(ctx, g, s.config.Frames, nil)
		if err == nil {
			g.filled = time.Now()
			if s.catchUp(ctx, g) == nil {
				log.Info().Msg("the index is built")
			}
			return
		}
		if ctx.Err() != nil {
			return
		}
		pause = rebuildPause
		if pgerr.Is(err, pgerr.IndexCorrupted) || pgerr.Is(err, pgerr.DataCorrupted) {
			g.faults++
			pause = pauseAfter(g.faults)
		}
		log.Error().Err(err).Stringer("after", pause).Msg("cannot build the index; will try again")
	}
}

// rest lets go of all that g holds for a while, and reports whether to build it then.
func (s *Store) rest(ctx context.Context, g *graph, pause time.Duration) bool {
	s.free(g)
	g.position.Store(resting)
	select {
	case <-ctx.Done():
		return false
	case <-time.After(pause):
	}
	s.mu.Lock() // or a checkpoint could trim the log past the position
	defer s.mu.Unlock()
	g.position.Store(s.Rows.LogEnd())
	return true
}
