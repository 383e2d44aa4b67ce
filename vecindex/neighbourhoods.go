package vecindex

import (
	"context"
	"slices"

	"yisql/internal/base/tasklet"
)

const (
	// pivots is into how many cells a run of slots is split at a time.
	pivots = 16
	// longestChain is the size of a cell that is not split again.
	longestChain = 384
	// smallestRound is the number of slots that are linked in no order at all.
	smallestRound = 4096
)

// sortByNeighbourhood orders shuffled slots so that, at every scale, those that
// follow one another have vectors that are near each other.
func (w *worker) sortByNeighbourhood(ctx context.Context, slots []uint32) error {
	cells, err := w.split(ctx, slots)
	if err != nil {
		return err
	}
	return w.ix.inParallel(ctx, tasklet.Write, inRuns(cells, 1, func(w *worker, ctx context.Context, run [][]uint32) error {
		w.useCodec()
		return w.sortCell(ctx, run[0])
	}))
}

func (w *worker) sortCell(ctx context.Context, slots []uint32) error {
	if len(slots) <= longestChain {
		w.chain(slots)
		return pause(ctx)
	}
	cells, err := w.split(ctx, slots)
	for _, cell := range cells {
		// A cell that has hardly shrunk may be copies of one vector, which no split would part.
		if err == nil && len(cell) < len(slots)*9/10 {
			err = w.sortCell(ctx, cell)
		}
	}
	return err
}

// split groups shuffled slots, in place, by the nearest of the first few.
func (w *worker) split(ctx context.Context, slots []uint32) ([][]uint32, error) {
	n := min(pivots, 1+2*len(slots)/longestChain)
	cells, scores := make([][]uint32, n), make([]float32, n)
	for i, slot := range slots {
		if i%1024 == 0 {
			if err := pause(ctx); err != nil {
				return nil, err
			}
		}
		w.scorer.fromSlot(slot)
		w.scorer.score(scores, slots[:n])
		nearest := least(scores)
		cells[nearest] = append(cells[nearest], slot)
	}
	for i, cell := range cells {
		cells[i], slots = slots[:copy(slots, cell)], slots[len(cell):]
	}
	return cells, nil
}

// chain orders a few slots so that each is the nearest, of those left, to the last few before it.
func (w *worker) chain(slots []uint32) {
	const fading = 0.8
	scores, sums := make([]float32, len(slots)), make([]float32, len(slots))
	for len(slots) > 2 {
		w.scorer.fromSlot(slots[0])
		slots, sums = slots[1:], sums[1:]
		w.scorer.score(scores, slots)
		for i, sum := range sums {
			sums[i] = fading*sum + scores[i]
		}
		next := least(sums)
		slots[0], slots[next], sums[0], sums[next] = slots[next], slots[0], sums[next], sums[0]
	}
}

func least(scores []float32) (position int) {
	for i, score := range scores {
		if score < scores[position] {
			position = i
		}
	}
	return position
}

// orderForLinking arranges shuffled slots so that a build stays in the caches.
//
// A walk's time goes on fetching codes and edges, and the walks of neighbouring
// vectors fetch the same ones. But linking one neighbourhood after another would
// leave the first with no knowledge of the rest. So the slots are linked in rounds,
// each a fair sample that doubles the graph, and only within a round in their order.
func orderForLinking(slots []uint32) {
	for ; len(slots) > smallestRound; slots = slots[:len(slots)/2] {
		slices.Sort(slots[len(slots)/2:])
	}
}

func shuffled(slots []uint32) []uint32 {
	slots = slices.Clone(slots)
	newRandom().Shuffle(len(slots), func(i, j int) { slots[i], slots[j] = slots[j], slots[i] })
	return slots
}
