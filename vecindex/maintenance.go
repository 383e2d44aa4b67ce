package vecindex

import (
	"context"
	"time"

	"yisql/internal/base/pgerr"
	"yisql/internal/base/tasklet"
)

const (
	// quietPeriod without an update makes an index idle.
	quietPeriod = 200 * time.Millisecond
	// Settling passes over the whole graph however little has changed, so after a
	// trickle of updates it waits this many times as long as it last took.
	restFactor   = 20
	failurePause = time.Second
)

// helpMaintenance makes a writer do some of the deferred work when that has fallen
// behind, so that writers slow down and the lists do not grow.
func (w *worker) helpMaintenance(ctx context.Context) error {
	ix := w.ix
	for ix.connects.edges.Load() > ix.connectLimit() {
		if _, err := w.connectListed(ctx); err != nil {
			return err
		}
		if len(w.repair.batch) == 0 {
			break // others are at it
		}
	}
	if _, err := w.joinBacklog(ctx); err != nil {
		return err
	}
	if ix.deletes.length.Load() > int64(ix.Len()/12) {
		_, err := w.sweepOn(ctx)
		return err
	}
	return nil
}

func (ix *Index) connectIsDue() bool { return ix.connects.edges.Load() > ix.connectLimit()*3/4 }
func (ix *Index) sweepIsDue() bool   { return ix.deletes.backlog.Load() >= stretch }

// keepUp is a step of the work that goes on beside updates.
func (w *worker) keepUp(ctx context.Context) (more bool, err error) {
	if w.ix.connectIsDue() {
		_, err = w.connectListed(ctx)
		more = len(w.repair.batch) > 0
	}
	if err == nil && w.ix.sweepIsDue() {
		_, err = w.sweepOn(ctx)
		more = true
	}
	return more, err
}

func (ix *Index) wakeMaintenance() {
	if ix.asleep.Load() || ix.sweepIsDue() || ix.connects.edges.Load() > ix.connectLimit()*7/8 {
		ix.wakeUp()
	}
}

func (ix *Index) wakeUp() {
	select {
	case ix.wake <- struct{}{}:
	default:
	}
}

// maintain does the index's deferred work until ctx ends, or it meets damage or panics.
func (ix *Index) maintain(ctx context.Context) {
	ctx, task := ix.store.config.Scheduler.Attach(ctx)
	var restUntil time.Time
	quiet := time.NewTicker(quietPeriod)
	defer quiet.Stop()
	for seen := ix.changes.Load(); ; {
		idle := false
		ix.asleep.Store(true)
		ticks := quiet.C
		if ix.isSettled() {
			ticks = nil
		} else {
			ix.asleep.Store(false)
		}
		select {
		case <-ctx.Done():
			return
		case <-ix.wake:
		case <-ticks:
			now := ix.changes.Load()
			trickle := now-ix.settled.Load() < uint64(ix.Len()/100)
			idle, seen = now == seen && (!trickle || time.Now().After(restUntil)), now
		}

		task.Start(tasklet.Background)
		var err error
		if began := time.Now(); idle {
			err = ix.settleWhileIdle(ctx, seen)
			restUntil = time.Now().Add(restFactor * time.Since(began))
		} else {
			err = ix.repeat(ctx, (*worker).keepUp)
		}
		task.Stop()
		if err != nil && !ix.survive(ctx, err) {
			return
		}
	}
}

// survive reports a failure of background work, and whether that can go on.
func (ix *Index) survive(ctx context.Context, err error) bool {
	config := &ix.store.config
	if ctx.Err() != nil {
		return false
	}
	err = classify(ctx, err)
	if pgerr.Is(err, pgerr.IndexCorrupted) {
		config.OnDamage(ix.id, err)
		return false
	}
	config.Log.Error().Err(err).Uint64("index", ix.id).Msg("cannot do a vector index's deferred work; will try again")
	select {
	case <-ctx.Done():
	case <-time.After(failurePause):
	}
	return true
}
