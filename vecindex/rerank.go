package vecindex

import (
	"cmp"
	"math"
	"slices"

	"yisql/bufmgr"
	"yisql/internal/base/simd"
	"yisql/internal/base/tasklet"
)

const (
	// confidence is by how many standard deviations of its error a score must miss
	// for its vector not to be read.
	confidence = 2.5
	// spare is how many more vectors than it needs a round reads at first.
	spare = 1
	// mostDoubts bounds the vectors that one round reads in case they are nearer.
	mostDoubts = 4096
)

// reranker turns candidates into hits, by their raw vectors.
//
// How many it must read depends on how good the codes are around this query: a
// few more than are wanted with 8 bits a dimension, several times as many with
// PQ, a whole clump of near-copies with any. So it measures the error of the scores
// on the vectors that it has read, and goes on while the next could be nearer.
type reranker struct {
	found    []Hit // in order; the first `taken` have been returned
	taken    int
	reranked int // in this round
	// amidCopies says that the last batch was all at one distance, as the next would be.
	amidCopies bool

	// The errors so far: slope × true score − estimate.
	count, sum, squares float64
	slope               float64
	leastDeviation      float64 // what the quantizer expects for the last vector read

	batch  []uint32
	scores [256]float32
}

func (r *reranker) resetRanking() {
	r.found, r.taken, r.amidCopies = r.found[:0], 0, false
	r.count, r.sum, r.squares, r.slope = 0, 0, 0, 1
}

func (r *reranker) ranked() []Hit { return r.found[r.taken:] }

func (r *reranker) takeNearest() Hit {
	r.taken++
	return r.found[r.taken-1]
}

// cutoff returns the score from which a candidate cannot be among the round's hits.
func (s *Stream) cutoff() float64 {
	last := s.slope * s.ix.rule.asScore(s.ranked()[s.round-1].Distance)
	mean := s.sum / s.count
	// Among near-copies the lowest scores are the lucky ones, and agree too well.
	deviation := max(s.leastDeviation, math.Sqrt(max(0, s.squares/s.count-mean*mean)))
	return last - mean + confidence*deviation
}

func (s *Stream) mayBeNearer(score float32) bool {
	return !s.amidCopies && s.reranked < s.round+mostDoubts && score < float32(s.cutoff())
}

// rerankRound reads vectors until the round's hits are the nearest of all that was queued.
func (s *Stream) rerankRound() error {
	s.found, s.taken = s.found[:copy(s.found, s.ranked())], 0
	for len(s.queue) > 0 {
		n, cutoff := s.round+spare-len(s.found), math.Inf(1)
		switch {
		case s.codec == nil:
			n = len(s.queue)
		case len(s.found) < s.round:
		case s.mayBeNearer(s.queue[0].score()):
			n, cutoff = max(readBatch, len(s.found)/4), s.cutoff()
		default:
			return nil
		}
		for n > 0 && len(s.queue) > 0 {
			s.batch = s.batch[:0]
			for len(s.batch) < min(n, readBatch) && len(s.queue) > 0 && !(float64(s.queue[0].score()) > cutoff) {
				c := s.queue.pop()
				s.scores[len(s.batch)], s.batch = c.score(), append(s.batch, c.slot())
			}
			n -= readBatch
			if len(s.batch) < readBatch {
				n = 0
			}
			if err := s.rerankBatch(); err != nil {
				return err
			}
		}
		slices.SortFunc(s.found, nearerFirst)
	}
	return nil
}

// nearerFirst puts NaN last, as SQL does, and ties in the order of their rows.
func nearerFirst(a, b Hit) int {
	switch {
	case a.Distance < b.Distance:
		return -1
	case a.Distance > b.Distance:
		return 1
	}
	return cmp.Or(cmp.Compare(b.Distance, a.Distance), cmp.Compare(a.Row, b.Row))
}

func (s *Stream) rerankBatch() error {
	ix, from := s.ix, len(s.found)
	if err := cancelled(s.ctx); err != nil {
		return err
	}
	if s.reranked > 0 {
		tasklet.Yield(s.ctx)
	}
	s.reranked += len(s.batch)
	for _, slot := range s.batch {
		ix.data.warm(slot)
		simd.PrefetchValue(&ix.names[slot])
	}
	s.prefetch(s.ctx, &ix.data, s.batch)
	for i, slot := range s.batch {
		row, id := ix.name(slot)
		if !ix.holds(slot, row, id) {
			continue
		}
		distance, err := s.distanceTo(slot)
		if err != nil {
			return err
		}
		// If the slot has been freed meanwhile, that was another vector.
		if ix.holds(slot, row, id) {
			s.scores[len(s.found)-from] = s.scores[i]
			s.found = append(s.found, Hit{row, id, distance})
		}
	}
	if hits := s.found[from:]; len(hits) > 0 && s.codec != nil {
		s.measureErrors(hits)
		s.leastDeviation = s.scorer.coder.Deviation(ix.code(s.batch[len(s.batch)-1]), s.scores[len(hits)-1])
		s.amidCopies = len(hits) == readBatch && !slices.ContainsFunc(hits, func(hit Hit) bool { return hit.Distance != hits[0].Distance })
	}
	return nil
}

// holds reports whether a slot has that live entry.
func (c *columns) holds(slot uint32, row, id uint64) bool {
	isLive := c.status(slot).is(live)
	presentRow, presentID := c.name(slot)
	return isLive && presentRow == row && presentID == id
}

func (s *Stream) distanceTo(slot uint32) (float64, error) {
	data := &s.ix.data
	block, offset := data.Locate(slot)
	if offset+len(s.raw) > bufmgr.PageSize {
		raw, err := s.readVector(s.ctx, slot)
		if err != nil {
			return 0, err
		}
		return s.distance(raw), nil
	}
	page, err := s.read(s.ctx, data.Space, block)
	if err != nil {
		return 0, err
	}
	defer page.Release()
	return s.distance(page.Bytes()[offset:][:len(s.raw)]), nil
}

func (s *Stream) distance(raw []byte) float64 {
	if s.ix.options.Element == Bit {
		return s.ix.rule.exactBits(raw, s.query)
	}
	return s.ix.rule.exact(s.ix.options.numbers(s.numbers, raw), s.queryNumbers)
}

// measureErrors compares the hits of a batch with their scores.
func (s *Stream) measureErrors(hits []Hit) {
	asScore := s.ix.rule.asScore
	if s.ix.options.Metric == L1 && s.count == 0 {
		var estimated, exact float64
		for i, hit := range hits {
			estimated, exact = estimated+float64(s.scores[i]), exact+asScore(hit.Distance)
		}
		if exact > 0 {
			s.slope = estimated / exact
		}
	}
	for i, hit := range hits {
		if e := s.slope*asScore(hit.Distance) - float64(s.scores[i]); !math.IsNaN(e) && !math.IsInf(e, 0) {
			s.count, s.sum, s.squares = s.count+1, s.sum+e, s.squares+e*e
		}
	}
}
