package vecindex

import (
	"context"
	"math"
	"slices"
)

// A clump is a group of vectors that are far nearer to each other than to the
// rest, such as the frames of one scene. All factors apply to squared distances.
const (
	// alike is the share of a node's score within which another node is in its clump.
	alike = 0.2
	// surroundings is how many times that bound the space around a clump must be nearly empty.
	surroundings = 2.5
	// gap is the step from one score to the next that parts the origin's own clump from the rest.
	gap = 2
	// largestClump is the size beyond which a group is a cluster, which needs no help.
	largestClump = 700

	// coarseWidth is how many clumps a search expands, and the first member of a new clump.
	coarseWidth = 48
	// The n'th member expands an n'th of coarseBudget, but no fewer than leastCoarseWidth,
	// so that a clump keeps its edges when its first members are deleted.
	coarseBudget     = 128
	leastCoarseWidth = 4
	// coarseReach is how many times the tenth candidate's score a search looks for other clumps.
	coarseReach = 2
)

// comparer scores candidates against each other, while the worker's scorer keeps the origin.
type comparer struct {
	scorer
	codec  *codec
	slots  []uint32
	scores []float32
}

// compare returns the scores of others from one candidate, valid until the next call.
func (w *worker) compare(from candidate, others []candidate) []float32 {
	c := &w.comparer
	if c.codec != w.codec {
		c.scorer, c.codec = scorer{ix: w.ix, coder: w.codec.NewCoder()}, w.codec
	}
	c.slots = c.slots[:0]
	for _, other := range others {
		c.slots = append(c.slots, other.slot())
	}
	c.scores = slices.Grow(c.scores[:0], len(others))[:len(others)]
	c.fromSlot(from.slot())
	c.score(c.scores, c.slots)
	return c.scores
}

// countAlike returns how many of others are in a candidate's clump.
func (w *worker) countAlike(member candidate, others []candidate) int {
	return countBelow(w.compare(member, others), w.clumpRadius(member))
}

func (w *worker) clumpRadius(member candidate) float32 {
	return alike * w.scorer.distance(member.score(), member.slot())
}

func countBelow(scores []float32, bound float32) (n int) {
	for _, score := range scores {
		if score < bound {
			n++
		}
	}
	return n
}

// around returns the few candidates on either side of a position.
func around(candidates []candidate, at int) []candidate {
	return candidates[max(0, at-4):min(len(candidates), at+5)]
}

// isCrowded reports whether the candidate at a position shares the beam with its clump.
func (w *worker) isCrowded(at int) bool {
	beam := w.walk.beam
	if w.countAlike(beam[at], around(beam, at)) < 3 { // itself and two more
		return false
	}
	// In few dimensions any node has others that close, but then has more a little farther.
	scores, bound := w.compare(beam[at], beam), w.clumpRadius(beam[at])
	members, nearby := countBelow(scores, bound), countBelow(scores, surroundings*bound)
	return 3*members > len(beam) || 4*nearby <= 5*members
}

// enclosingClump returns the size of the origin's own clump, if that fills the beam, or else zero.
func (k *walk) enclosingClump() (size int) {
	rim := gap * k.worst()
	for _, score := range slices.Backward(k.scores) {
		if score <= rim {
			size++
		} else if score <= gap*rim {
			return 0
		}
	}
	if size == len(k.scores) {
		return 0
	}
	return size
}

// ownClump returns how many of the beam's first candidates are of the origin's own clump.
func (k *walk) ownClump() int {
	for i := len(k.beam) - 1; i > 0; i-- {
		if k.beam[i].score() > gap*k.beam[i-1].score() {
			return i
		}
	}
	return 0
}

// offerOtherClumps follows an insert's walk. If clumps crowd its beam, it adds a
// member of each of the nearest others to the trail. Without that a new clump would
// be linked to one or two others, and they not even the nearest.
func (w *worker) offerOtherClumps(ctx context.Context) error {
	k := &w.walk
	if k.exhausted() {
		return nil
	}
	bounds := coarseBounds{reach: math.MaxFloat32}
	members := k.enclosingClump()
	switch {
	case members > largestClump:
		return nil
	case members > 0:
		bounds.floor = gap * k.worst()
	case w.isCrowded(max(0, len(k.beam)-5)):
		members = k.ownClump()
		if members > 0 {
			bounds.floor = k.beam[members-1].score()
		}
	default:
		return nil
	}
	bounds.width = min(max(coarseBudget/(members+1), leastCoarseWidth), coarseWidth)
	if err := w.walkCoarsely(ctx, bounds); err != nil {
		return err
	}
	found := w.coarse.representatives
	inBeam, _ := slices.BinarySearch(found, k.beam[len(k.beam)-1]|marked)
	k.trail = append(k.trail, found[inBeam:min(len(found), inBeam+bounds.width)]...)
	return nil
}

// searchOtherClumps begins a search at the default width. If its last hits would
// come from a clump, it makes sure that no other is nearer.
func (s *Stream) searchOtherClumps(width int) error {
	if !s.byDefault || s.walked > 0 {
		return nil
	}
	if err := s.walkTo(s.ctx, width, widestWalk); err != nil {
		return err
	}
	if s.walk.exhausted() || !s.isCrowded(usualWant-1) {
		return nil
	}
	return s.walkCoarsely(s.ctx, coarseBounds{floor: -math.MaxFloat32, width: coarseWidth, reach: coarseReach})
}
