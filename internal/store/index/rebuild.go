package index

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
	// pauses then grow up to this, and an index that lasts as long starts them afresh.
	longestPause = time.Hour
	// resting is the position of an index between attempts, which needs none of the log.
	resting = math.MaxUint64
)

// pauseAfter returns how long to wait after that many faults in a row.
func pauseAfter(faults int) time.Duration {
	if faults < 2 {
		return 0
	}
	return min(time.Second<<(2*min(faults-2, 8)), longestPause)
}

// keepBuilding builds d in place of old, if there is one, until that succeeds or ctx ends.
func (m *Manager) keepBuilding(ctx context.Context, d, old *derived, log zerolog.Logger) {
	if old != nil {
		d.faults = 1
		if old.rebuilt != nil {
			old.abandon()
			<-old.rebuilt
		}
		if time.Since(old.filled) < longestPause {
			d.faults += old.faults
		}
	}
	for pause := pauseAfter(d.faults); m.rest(ctx, d, pause); {
		err := m.fill(ctx, d, m.config.Frames, nil)
		if err == nil {
			d.filled = time.Now()
			if m.catchUp(ctx, d) == nil {
				log.Info().Msg("the index is built")
			}
			return
		}
		if ctx.Err() != nil {
			return
		}
		pause = rebuildPause
		if pgerr.Is(err, pgerr.IndexCorrupted) || pgerr.Is(err, pgerr.DataCorrupted) {
			d.faults++
			pause = pauseAfter(d.faults)
		}
		log.Error().Err(err).Stringer("after", pause).Msg("cannot build the index; will try again")
	}
}

// rest lets go of all that d holds for a while, and reports whether to build it then.
func (m *Manager) rest(ctx context.Context, d *derived, pause time.Duration) bool {
	m.free(d)
	d.position.Store(resting)
	select {
	case <-ctx.Done():
		return false
	case <-time.After(pause):
	}
	m.mu.Lock() // or a checkpoint could trim the log past the position
	defer m.mu.Unlock()
	d.position.Store(m.rows.LogEnd())
	return true
}
