package vecindex

import (
	"context"
	"slices"

	"yisql/internal/tasklet"
)

const (
	// pivots is into how many cells a run of slots is split at a time.
	pivots = 16
	// smallestRound is the number of slots that are linked in no order at all.
	smallestRound = 4096
)

// orderForLinking arranges shuffled slots so that a build stays in the caches.
//
// A walk's time goes on fetching codes and edges, and the walks of neighbouring
// vectors fetch the same ones. But linking one neighbourhood after another would
// leave the first with no knowledge of the rest. So the slots are linked in rounds,
// each a fair sample that doubles the graph, and only within a round by neighbourhood.
func (ix *Index) orderForLinking(ctx context.Context, c *codec, slots []uint32) error {
	var rounds [][]uint32
	for ; len(slots) > smallestRound; slots = slots[:len(slots)/2] {
		rounds = append(rounds, slots[len(slots)/2:])
	}
	return ix.inParallel(ctx, tasklet.Write, inRuns(rounds, 1, func(w *worker, ctx context.Context, run [][]uint32) error {
		w.use(c)
		return w.gather(ctx, run[0])
	}))
}

// gather sorts shuffled slots by the nearest of the first few, and each cell in the same way.
func (w *worker) gather(ctx context.Context, slots []uint32) error {
	if len(slots) <= 2*pivots {
		return nil
	}
	var cells [pivots][]uint32
	var scores [pivots]float32
	for i, slot := range slots {
		if i%1024 == 0 {
			if err := pause(ctx); err != nil {
				return err
			}
		}
		w.scorer.fromSlot(slot)
		w.scorer.score(scores[:], slots[:pivots])
		nearest := max(0, slices.Index(scores[:], slices.Min(scores[:])))
		cells[nearest] = append(cells[nearest], slot)
	}
	rest := slots
	for _, cell := range cells {
		part := rest[:copy(rest, cell)]
		// Copies of one vector cannot be split.
		if rest = rest[len(part):]; len(part) < len(slots)*9/10 {
			if err := w.gather(ctx, part); err != nil {
				return err
			}
		}
	}
	return nil
}
