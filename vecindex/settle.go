package vecindex

import (
	"context"
	"errors"
	"sync/atomic"

	"yisql/internal/base/tasklet"
)

var errBusy = errors.New("the index is no longer idle")

func (ix *Index) isSettled() bool { return ix.settled.Load() == ix.changes.Load() }

// settleWhileIdle is Settle that gives way as soon as it notices an update.
func (ix *Index) settleWhileIdle(ctx context.Context, changes uint64) error {
	err := ix.settle(ctx, tasklet.Background, func() bool { return ix.changes.Load() != changes })
	if errors.Is(err, errBusy) {
		return nil
	}
	return err
}

// Settle finishes the work that was deferred before the call. If no update came
// meanwhile, both lists are then empty and a path leads to every node. An idle
// index does the same by itself.
func (ix *Index) Settle(ctx context.Context) error {
	if !ix.acquire() {
		return errGone()
	}
	defer ix.release()
	return classify(ctx, ix.settle(ctx, tasklet.Write, func() bool { return false }))
}

func (ix *Index) settle(ctx context.Context, priority tasklet.Priority, interrupted func() bool) (err error) {
	defer ix.contain(&err)
	tasklet.Suspend(ctx, func() { err = ix.settling.Acquire(ctx, 1) })
	if err != nil {
		return context.Cause(ctx)
	}
	defer ix.settling.Release(1)
	if err := ix.failure(); err != nil || ix.isSettled() {
		return err
	}
	changes := ix.changes.Load()
	ix.awaitUpdates(ctx)
	run := func(job step) error {
		defer ix.awaitUpdates(ctx) // others may be in the midst of its last steps
		return ix.inParallel(ctx, priority, func(w *worker, ctx context.Context) (bool, error) {
			if interrupted() {
				return false, errBusy
			}
			return job(w, ctx)
		})
	}
	if err := ix.emptyLists(run); err != nil {
		return err
	}
	if compaction := ix.compaction(); compaction != nil {
		if err := run(compaction); err != nil {
			return err
		}
		if err := ix.emptyLists(run); err != nil {
			return err
		}
	}
	w := ix.takeWorker()
	defer w.release()
	if err := w.reattach(ctx); err != nil {
		return err
	}
	for key := range ix.tags {
		if err := w.reattachValues(ctx, key); err != nil {
			return err
		}
	}
	ix.findLongest()
	if err := ix.shrink(ctx); err != nil {
		return err
	}
	ix.settled.Store(changes)
	return nil
}

// emptyLists runs the jobs that deal with what is on the lists now.
func (ix *Index) emptyLists(run func(step) error) error {
	ix.mu.RLock()
	horizon := ix.deletes.cursor + oneLap
	ix.mu.RUnlock()
	sweep := func(w *worker, ctx context.Context) (bool, error) {
		if ix.connectIsDue() {
			if _, err := w.connectListed(ctx); err != nil || len(w.repair.batch) > 0 {
				return true, err
			}
		}
		return w.sweep(ctx, horizon)
	}
	// The steps that others had in hand may leave a little behind, for a second time round.
	for _, job := range []step{(*worker).linkSaved, (*worker).joinBacklog, ix.connectLap(), sweep, ix.connectLap(), sweep, ix.connectLap()} {
		if err := run(job); err != nil {
			return err
		}
	}
	return nil
}

// awaitUpdates returns when the updates and steps that are under way have ended.
func (ix *Index) awaitUpdates(ctx context.Context) {
	lock(ctx, &ix.gate)
	defer ix.gate.Unlock()
}

// connectLap returns the step that goes once round the connect list.
func (ix *Index) connectLap() step {
	var left atomic.Int64
	left.Store(int64(ix.limit.Load()) + 64)
	return func(w *worker, ctx context.Context) (bool, error) {
		passed, err := w.connectListed(ctx)
		return len(w.repair.batch) > 0 && left.Add(-int64(passed)) > 0, err
	}
}
