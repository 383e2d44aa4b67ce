package vecindex

import (
	"context"
	"slices"

	"github.com/cespare/xxhash/v2"

	"yisql/bufmgr"
	"yisql/internal/base/tasklet"
	"yisql/vecindex/internal/quant"
)

const (
	// sampleBytes bounds the memory that fitting takes.
	sampleBytes = 16 << 20
	// patience is how many times the vectors that it needs an index collects
	// before it makes do with fewer distinct ones.
	patience = 16
	// readBatch is how many raw vectors are read together.
	readBatch = 32
)

// fitSize is how many distinct vectors the quantizer needs. Up to there an exact
// scan costs about what a walk does, but a codebook is worth waiting longer for.
func (o Options) fitSize() int {
	if o.usesPQ() {
		return min(4096, o.sampleSize())
	}
	return min(max(256<<10/o.vectorSize(), 128), 512)
}

func (o Options) sampleSize() int {
	return min(max(sampleBytes/(4*o.Dimensions), 256), quant.PQSample)
}

// fitIfDue turns a flat index that has grown enough into a graph.
func (ix *Index) fitIfDue(ctx context.Context) error {
	if ix.codec.Load() != nil || ix.length.Load() < ix.nextFit.Load() {
		return nil
	}
	if fitted, err := ix.fit(ctx); !fitted {
		return err
	}
	return ix.inParallel(ctx, tasklet.Write, (*worker).linkSaved)
}

// fit trains the quantizer and gives every entry its code. Searches go on meanwhile.
func (ix *Index) fit(ctx context.Context) (fitted bool, err error) {
	lock(ctx, &ix.gate)
	defer ix.gate.Unlock()
	defer ix.contain(&err)
	if ix.codec.Load() != nil || ix.length.Load() < ix.nextFit.Load() {
		return false, nil
	}
	slots := ix.appendSlots(nil, live)
	saved := shuffled(slots)
	quantizer, err := ix.train(ctx, saved)
	if quantizer == nil {
		return false, err
	}
	state := quantizer.Marshal()
	if err := ix.putQuantizer(ctx, state); err != nil {
		return false, err
	}
	c := &codec{quantizer, len(state)}
	err = ix.inParallel(ctx, tasklet.Write, inRuns(slots, readBatch, func(w *worker, ctx context.Context, run []uint32) error {
		w.use(c)
		return w.encodeAll(ctx, run)
	}))
	if err != nil {
		return false, err
	}
	orderForLinking(saved)
	ix.mu.Lock()
	defer ix.mu.Unlock()
	ix.saved = saved
	ix.unlinked.Store(int64(len(saved)))
	ix.codec.Store(c)
	ix.changes.Add(1)
	ix.account()
	return true, nil
}

// train fits a quantizer to the first distinct vectors of slots. If there are too
// few, it returns none and says when to try again.
func (ix *Index) train(ctx context.Context, slots []uint32) (quant.Quantizer, error) {
	o := &ix.options
	if o.Element == Bit {
		return quant.NewBits(o.Dimensions), nil
	}
	w := ix.takeWorker()
	defer w.release()
	var sample [][]float32
	distinct := map[uint64]bool{}
	for run := range slices.Chunk(slots[:min(len(slots), patience*o.sampleSize())], readBatch) {
		if err := cancelled(ctx); err != nil {
			return nil, err
		}
		w.prefetch(ctx, &ix.data, run)
		for _, slot := range run {
			raw, err := w.readVector(ctx, slot)
			if err != nil {
				return nil, err
			}
			if hash := xxhash.Sum64(raw); !distinct[hash] {
				point, _ := o.point(w.numbers, raw)
				distinct[hash], sample = true, append(sample, slices.Clone(point))
			}
		}
		tasklet.Yield(ctx)
		if len(sample) >= o.sampleSize() {
			break
		}
	}
	switch lacking := o.fitSize() - len(sample); {
	case lacking > 0 && len(slots) < patience*o.fitSize():
		ix.nextFit.Store(int64(len(slots) + max(lacking, len(slots)/8)))
		return nil, nil
	case o.usesPQ():
		var q quant.Quantizer
		tasklet.Suspend(ctx, func() { q = quant.NewPQ(o.Dimensions, sample) }) // it cannot yield
		return q, nil
	}
	return quant.NewScalar(o.Dimensions, 0, sample), nil
}

func (ix *Index) putQuantizer(ctx context.Context, state []byte) error {
	for block := uint32(0); len(state) > 0; block++ {
		update, err := ix.quantizer.GetFree(ctx, block)
		if err != nil {
			return err
		}
		copy(update.Bytes(), state)
		update.Finish()
		state = state[min(len(state), bufmgr.PageSize):]
	}
	return nil
}

func (w *worker) encodeAll(ctx context.Context, slots []uint32) error {
	for _, slot := range slots {
		w.readOnward(ctx, &w.ix.data, slot)
		w.readOnward(ctx, &w.ix.mapping, slot)
		raw, err := w.readVector(ctx, slot)
		if err != nil {
			return err
		}
		point, _ := w.ix.options.point(w.numbers, raw)
		w.scorer.encode(slot, point, raw)
		if err := w.putMapping(ctx, slot); err != nil {
			return err
		}
	}
	return nil
}
