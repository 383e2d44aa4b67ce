package archive

import (
	"context"
	"errors"
	"time"
)

const (
	// baseInterval is how old a base gets, at most, before a changed folder has another.
	baseInterval = 24 * time.Hour
	// While gaps keep coming, each spoils the base before it. Bases are then taken ever
	// more seldom, down to one in longestRest, until there has been no gap for calm.
	longestRest = 4 * time.Hour
	calm        = time.Minute
)

// writeBase takes a base if one is due, and removes what has become too old.
func (r *Archiver) writeBase(ctx context.Context) error {
	due, failed := r.baseIsDue()
	if !due && !failed {
		return nil
	}
	// First, since the archive may be full. A failure here must not stop the base.
	err := r.prune(ctx)
	if !due {
		return err
	}
	made, err := r.archive.putBase(ctx, r.config.Store, r.objectBytes())
	if err != nil {
		return errors.Join(err, r.prune(ctx))
	}
	r.locked(func() {
		r.rest = min(2*r.rest+time.Second, longestRest)
		if made.madeAt.Sub(r.latest.madeAt) > 2*longestRest {
			r.rest = 0
		}
		r.latest = made
		r.noteStretch(r.unbroken)
	})
	r.config.Log.Info().Str("archive", r.archive.place).Msg("archived a base copy")
	return r.prune(ctx)
}

// baseIsDue also reports whether the last attempt failed.
func (r *Archiver) baseIsDue() (due, failed bool) {
	position := r.rows.Position()
	r.mu.Lock()
	defer r.mu.Unlock()
	// A member's position moves by whole entries, and may not have reached the last stretch yet.
	if !r.leading || position.Before(r.unbroken) {
		return false, false
	}
	age := time.Since(r.latest.madeAt)
	old := age > min(baseInterval, r.config.Keep/2) && r.latest.from != position
	needed := !r.lacking.IsZero() && (age > r.rest || time.Since(r.lastGap) > calm)
	return old || needed, r.baseFault != nil
}

func (r *Archiver) prune(ctx context.Context) error {
	own := "" // a single server wrote all that its archive holds
	if r.config.Group != nil {
		epoch := r.rows.Position().Epoch
		if r.rows.Writable() != nil {
			return nil
		}
		own = epochName(epoch)
	}
	return r.archive.prune(ctx, time.Now().Add(-r.config.Keep), own)
}
