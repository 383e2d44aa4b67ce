package vecindex

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"yisql/bufmgr"
	"yisql/internal/base/tasklet"
)

// worker is one tasklet's scratch space for one index. Workers are reused, so
// that searches and updates allocate nothing.
type worker struct {
	ix *Index
	scope
	codec  *codec // which the scorer is for; nil while the index is flat
	scorer scorer
	walk   walk
	pruner pruner
	repair repair
	// matcher, unless nil, keeps a stream's walk to the entries that pass a filter.
	matcher *matcher

	coarse   coarseWalk
	comparer comparer

	numbers []float32
	raw     []byte
	record  []byte
	blocks  []uint32

	hits, misses int // of pages, since it was taken
}

func newWorker(ix *Index) *worker {
	return &worker{
		ix:      ix,
		scope:   scope{graph: &ix.graph},
		scorer:  scorer{ix: ix},
		numbers: make([]float32, ix.options.Dimensions),
		raw:     make([]byte, ix.data.RecordSize()),
		record:  make([]byte, max(ix.mapping.RecordSize(), ix.graph.RecordSize())),
	}
}

func (ix *Index) takeWorker() *worker {
	if w, ok := ix.workers.Get().(*worker); ok {
		return w
	}
	return newWorker(ix)
}

func (w *worker) release() {
	w.reportPages()
	w.ix.workers.Put(w)
}

func (w *worker) reportPages() {
	w.ix.hits.Add(uint64(w.hits))
	w.ix.store.pool.CountHits(w.hits)
	if w.misses > 0 {
		w.ix.misses.Add(uint64(w.misses))
	}
	w.hits, w.misses = 0, 0
}

// useCodec takes up the index's present quantizer.
func (w *worker) useCodec() { w.use(w.ix.codec.Load()) }

func (w *worker) use(c *codec) {
	if c != w.codec {
		w.codec, w.scorer.coder = c, nil
		if c != nil {
			w.scorer.coder = c.NewCoder()
		}
	}
}

// enter begins an update, which no checkpoint will cut in two.
func (w *worker) enter(ctx context.Context) {
	w.ix.enter(ctx)
	w.useCodec()
}

// leave, when deferred, ends the update. One that panics is half done, so it fails
// the index before a checkpoint can pass the gate.
func (w *worker) leave() {
	defer w.ix.gate.RUnlock()
	if cause := recover(); cause != nil {
		panic(w.ix.fail(cause))
	}
}

type mutex interface {
	sync.Locker
	TryLock() bool
}

// lock takes a mutex that its holders keep while they are suspended.
func lock(ctx context.Context, mu mutex) {
	if !mu.TryLock() {
		tasklet.Suspend(ctx, mu.Lock)
	}
}

func (w *worker) read(ctx context.Context, space *bufmgr.Space, block uint32) (*bufmgr.Page, error) {
	if page := space.TryRead(block); page != nil {
		w.hits++
		return page, nil
	}
	w.misses++
	return space.Read(ctx, block)
}

// prefetch loads the records of slots, with their reads in flight together.
func (w *worker) prefetch(ctx context.Context, r *records, slots []uint32) {
	w.blocks = w.blocks[:0]
	for _, slot := range slots {
		w.blocks = r.appendMissing(w.blocks, slot)
	}
	w.fetchBlocks(ctx, r)
}

// readOnward is for a pass in slot order. If a record is not in the pool, it loads
// that and the next few blocks together.
func (w *worker) readOnward(ctx context.Context, r *records, slot uint32) {
	const blocks = 16
	w.blocks = r.appendMissing(w.blocks[:0], slot)
	if len(w.blocks) > 0 {
		end, _ := r.Locate(w.ix.limit.Load() - 1)
		for next := w.blocks[len(w.blocks)-1] + 1; len(w.blocks) < blocks && next <= end; next++ {
			w.blocks = append(w.blocks, next)
		}
		w.fetchBlocks(ctx, r)
	}
}

func (w *worker) fetchBlocks(ctx context.Context, r *records) {
	if len(w.blocks) > 1 {
		read := r.Prefetch(ctx, w.blocks)
		w.hits, w.misses = w.hits-read, w.misses+read // each will be counted as a hit when it is used
	}
}

// readVector returns a slot's raw vector, valid until the worker reads another.
func (w *worker) readVector(ctx context.Context, slot uint32) ([]byte, error) {
	data := &w.ix.data
	block, offset := data.Locate(slot)
	for rest := w.raw; len(rest) > 0; block, offset = block+1, 0 {
		page, err := w.read(ctx, data.Space, block)
		if err != nil {
			return nil, err
		}
		rest = rest[copy(rest, page.Bytes()[offset:]):]
		page.Release()
	}
	return w.raw, nil
}

// step is a short piece of a larger job. It reports whether there may be more.
type step func(w *worker, ctx context.Context) (more bool, err error)

// repeat takes steps on a worker of its own until none is left.
func (ix *Index) repeat(ctx context.Context, next step) (err error) {
	defer ix.contain(&err)
	w := ix.takeWorker()
	defer w.release()
	for {
		if err := pause(ctx); err != nil {
			return err
		}
		if err := ix.failure(); err != nil {
			return err
		}
		if more, err := next(w, ctx); !more || err != nil {
			return err
		}
	}
}

// pause lets other tasklets in, and returns why ctx has ended, if it has.
func pause(ctx context.Context) error {
	tasklet.Yield(ctx)
	return cancelled(ctx)
}

// overlap is how many tasklets a job gives each worker when it will wait for the disk.
const overlap = 3

// inParallel repeats a step on all of the scheduler's workers.
func (ix *Index) inParallel(ctx context.Context, priority tasklet.Priority, next step) error {
	scheduler := ix.store.config.Scheduler
	tasklets := scheduler.Workers()
	if ix.graph.Offset(ix.limit.Load()) > ix.store.config.BufferPool/2 {
		tasklets *= overlap
	}
	ctx, fail := context.WithCancelCause(ctx)
	var done sync.WaitGroup
	done.Add(tasklets)
	for range tasklets {
		scheduler.Go(ctx, priority, func(ctx context.Context) {
			defer done.Done()
			if err := ix.repeat(ctx, next); err != nil {
				fail(err)
			}
		})
	}
	tasklet.Suspend(ctx, done.Wait)
	fail(errFinished)
	if errors.Is(context.Cause(ctx), errFinished) {
		return nil
	}
	return context.Cause(ctx)
}

var errFinished = errors.New("the job is finished")

// inRuns returns the step that gives the next few items to do.
func inRuns[T any](items []T, length int, do func(w *worker, ctx context.Context, run []T) error) step {
	var taken atomic.Int64
	return func(w *worker, ctx context.Context) (bool, error) {
		end := int(taken.Add(int64(length)))
		if end-length >= len(items) {
			return false, nil
		}
		return true, do(w, ctx, items[end-length:min(end, len(items))])
	}
}
