package vecindex

import (
	"context"
	"iter"
	"sync"

	"yisql/internal/base/tasklet"
)

// Build fills a new index with entries, of which about expected will come. Nothing
// else may use the index until it returns, and no checkpoint holds the index unless
// it succeeds. Progress hears, one call at a time, how many entries are in the graph.
func (ix *Index) Build(ctx context.Context, expected int, entries iter.Seq2[Entry, error], progress func(done int)) (err error) {
	if !ix.acquire() {
		return errGone()
	}
	defer ix.release()
	defer ix.contain(&err)
	if err := ix.saveAll(ctx, expected, entries); err != nil {
		return err
	}
	fitted, err := ix.fit(ctx)
	if fitted {
		err = ix.arrange(ctx)
	}
	if err != nil {
		return classify(ctx, err)
	}
	var reporting sync.Mutex
	err = ix.inParallel(ctx, tasklet.Write, func(w *worker, ctx context.Context) (bool, error) {
		if reporting.TryLock() {
			progress(ix.linked())
			reporting.Unlock()
		}
		return w.linkSaved(ctx)
	})
	if err == nil {
		err = ix.Settle(ctx)
	}
	if err != nil {
		return classify(ctx, err)
	}
	progress(ix.Len())
	ix.store.publish(ix)
	return nil
}

// saveAll stores the entries flat, so that the quantizer can be fitted to all of them.
func (ix *Index) saveAll(ctx context.Context, expected int, entries iter.Seq2[Entry, error]) error {
	if ix.Admit(expected) == nil {
		ix.locked(func() { ix.rows.reserve(expected) })
	}
	w := ix.takeWorker()
	defer w.release()
	w.useCodec()
	for entry, err := range entries {
		if err != nil {
			return err
		}
		if err = cancelled(ctx); err == nil {
			err = ix.Admit(1)
		}
		if err == nil {
			_, _, err = w.save(ctx, entry)
		}
		if err != nil {
			return classify(ctx, err)
		}
		tasklet.Yield(ctx)
	}
	return nil
}
