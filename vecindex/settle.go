package vecindex

import (
	"context"
	"errors"
	"sync/atomic"

	"yisql/internal/tasklet"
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
	tasklet.Suspend(ctx, func() { err = ix.settling.Acquire(ctx, 1) })
	if err != nil {
		return context.Cause(ctx)
	}
	defer ix.settling.Release(1)
	if ix.isSettled() {
		return nil
	}
	// Updates that began earlier end before the gate opens.
	lock(ctx, &ix.gate)
	changes, horizon := ix.changes.Load(), ix.deletes.cursor+oneLap
	ix.gate.Unlock()

	sweep := func(w *worker, ctx context.Context) (bool, error) { return w.sweep(ctx, horizon) }
	// Others may still be in the midst of a step when a job runs out, and leave a
	// little more behind. So each is waited out, and those on the lists run twice.
	jobs := []step{(*worker).linkSaved, ix.connectLap(), sweep, ix.connectLap(), sweep}
	for _, job := range jobs {
		err := ix.inParallel(ctx, priority, func(w *worker, ctx context.Context) (bool, error) {
			if interrupted() {
				return false, errBusy
			}
			return job(w, ctx)
		})
		if err != nil {
			return err
		}
		ix.awaitUpdates(ctx)
	}
	w := ix.takeWorker()
	defer w.release()
	if err := w.reattach(ctx); err != nil {
		return err
	}
	ix.findLongest()
	ix.flattenIfEmpty(ctx)
	ix.settled.Store(changes)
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
