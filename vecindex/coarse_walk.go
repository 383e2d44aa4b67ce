package vecindex

import (
	"context"
	"slices"
)

// coarseWalk is a walk from clump to clump.
//
// The members of a clump are all about as far from the origin, so they fill a beam
// together. The walk is then a greedy one, which ends at the first clump that has
// no edge to a nearer. A coarse walk goes on from there, and expands only one
// member of each clump.
type coarseWalk struct {
	pending candidateHeap // what the walk has scored, and this one has yet to consider
	taken   int           // how many of the walk's scores have been offered to pending
	// representatives holds a member of each clump so far, in order.
	representatives []candidate
}

// coarseBounds say where a coarse walk begins and ends.
type coarseBounds struct {
	floor float32 // it ignores scores up to this one, as the origin's own clump
	width int     // it ends once it has expanded this many of the nearest clumps beyond the beam,
	reach float32 // or all whose scores are within this factor of the tenth candidate's
}

// walkCoarsely goes on from a converged walk with a full beam, and leaves it converged.
func (w *worker) walkCoarsely(ctx context.Context, bounds coarseBounds) error {
	k, c := &w.walk, &w.coarse
	c.pending, c.representatives, c.taken = c.pending[:0], c.representatives[:0], 0
	for c.takeScored(k, bounds.floor); len(c.pending) > 0; c.takeScored(k, bounds.floor) {
		next := c.pending.pop()
		at, _ := slices.BinarySearch(c.representatives, next)
		inBeam, _ := slices.BinarySearch(c.representatives, k.beam[len(k.beam)-1])
		tenth := k.beam[min(usualWant, len(k.beam))-1]
		reach := bounds.reach * w.scorer.distance(tenth.score(), tenth.slot())
		if at-inBeam >= bounds.width || w.scorer.distance(next.score(), tenth.slot()) > reach {
			break
		}
		// A clump's representative is most likely among those with the closest scores.
		if w.countAlike(next, around(c.representatives, at)) > 0 || w.countAlike(next, c.representatives) > 0 {
			continue
		}
		c.representatives = slices.Insert(c.representatives, at, next)
		if next.score() <= k.worst() {
			continue // it is in the beam, and so expanded
		}
		if err := w.expandOutsideBeam(ctx, next.slot()); err != nil {
			return err
		}
	}
	return nil
}

func (c *coarseWalk) takeScored(k *walk, floor float32) {
	for ; c.taken < len(k.scores); c.taken++ {
		if k.scores[c.taken] > floor {
			c.pending.push(newCandidate(k.scores[c.taken], k.slots[c.taken]))
		}
	}
}

// expandOutsideBeam visits a slot's neighbours, and converges on any that enter the beam.
func (w *worker) expandOutsideBeam(ctx context.Context, slot uint32) error {
	slots, err := w.appendOnward(ctx, w.walk.slots, slot)
	if err != nil {
		return err
	}
	w.walk.slots = slots
	w.visit()
	return w.converge(ctx)
}
