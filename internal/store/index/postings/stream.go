package postings

import (
	"math"
	"slices"

	"yisql/internal/store/index"
	"yisql/vecindex"
)

const (
	usualWant    = 10
	roundGrowth  = 4
	largestRound = 1 << 17
	// roundBytes is the memory of one hit, scored and then ready.
	roundBytes = 48
)

// stream yields documents in the exact order of their scores. It finds them in rounds,
// each a search for the best of those that no earlier round found.
type stream struct {
	*searcher
	// rows are those that may be found, if listed. Their documents are in docs, by part.
	listed bool
	rows   []uint64
	docs   [][]uint32

	size       int
	best       best
	ready      []index.Hit
	next       int
	taken      [][]uint64
	exhaustive bool
	ended      bool

	held, visited, firstPage int
}

func (s *stream) start(owner *searcher, want int, listed bool, rows []uint64) *stream {
	if want == 0 {
		want = usualWant
	}
	// The spare hits stand in for rows that the snapshot cannot see, and show where a tie ends.
	size := min(want, largestRound)
	*s = stream{
		searcher: owner, listed: listed, rows: rows, size: min(size+size/4+2, largestRound),
		best: best{heap: s.best.heap[:0]}, ready: s.ready[:0], exhaustive: !owner.scorer.metric.prunes(),
		firstPage: owner.view.pages.misses,
	}
	return s
}

func (s *stream) Next() (index.Hit, bool, error) {
	if s.next == len(s.ready) && !s.ended {
		if err := s.round(); err != nil {
			return index.Hit{}, false, err
		}
	}
	if s.next == len(s.ready) {
		return index.Hit{}, false, nil
	}
	s.next++
	return s.ready[s.next-1], true, nil
}

func (s *stream) round() (err error) {
	defer s.view.index.owner.contain(s.view.pages.ctx, &err)
	if err := s.prepare(); err != nil {
		return err
	}
	if !s.exhaustive {
		if err := s.rank(math.SmallestNonzeroFloat64); err != nil {
			return err
		}
		// Past the positive scores come the vectors that share no dimension, and then the negative ones.
		s.exhaustive = !s.best.isFull() && s.scorer.metric != bm25
	}
	if s.exhaustive {
		if err := s.rank(math.Inf(-1)); err != nil {
			return err
		}
	}
	s.ready, s.next, s.ended = s.ready[:0], 0, !s.best.isFull()
	for _, found := range s.best.sorted() {
		s.ready = append(s.ready, index.Hit{Row: found.row, ID: s.view.parts[found.part].ids[found.doc], Distance: -found.score})
	}
	return nil
}

// prepare sets aside what the last round found, and the memory for the next.
func (s *stream) prepare() (err error) {
	parts := s.view.parts
	if len(s.best.heap) > 0 {
		s.size = min(roundGrowth*s.size, largestRound)
		if s.taken == nil {
			s.taken = make([][]uint64, len(parts))
		}
	}
	for _, found := range s.best.heap {
		if s.taken[found.part] == nil {
			s.taken[found.part] = make([]uint64, (len(parts[found.part].rows)+63)/64)
			if err := s.hold(8 * int64(len(s.taken[found.part]))); err != nil {
				return err
			}
		}
		s.taken[found.part][found.doc/64] |= 1 << (found.doc % 64)
	}
	if s.listed && s.docs == nil {
		rows := slices.Clone(s.rows)
		slices.Sort(rows) // which keeps the lookups in the processor's cache
		s.docs = make([][]uint32, len(parts))
		for i := range parts {
			if s.docs[i], err = s.view.docsOf(&parts[i], rows); err != nil {
				return err
			}
		}
	}
	growth := min(s.size, s.Reach()) - s.held
	s.held += growth
	return s.hold(roundBytes * int64(growth))
}

func (s *stream) rank(threshold float64) error {
	s.best.reset(s.size, threshold)
	r := rankers.Get().(*ranker)
	r.searcher, r.best, r.exhaustive, r.visited = s.searcher, &s.best, s.exhaustive, 0
	for i := range s.view.parts {
		var taken []uint64
		if s.taken != nil {
			taken = s.taken[i]
		}
		err := r.open(i, taken)
		switch {
		case err != nil:
		case s.listed:
			err = r.rankListed(s.docs[i])
		default:
			err = r.rankAll()
		}
		if err != nil {
			return err
		}
	}
	s.visited += r.visited
	r.recycle()
	return nil
}

func (s *stream) Ahead() []index.Hit      { return s.ready[s.next:] }
func (s *stream) Visited() int            { return s.visited }
func (s *stream) PagesRead() int          { return s.view.pages.misses - s.firstPage }
func (s *stream) Choice() vecindex.Choice { return vecindex.Choice{} }

func (s *stream) Close() {
	const keptHits = 1 << 10
	s.rows, s.docs, s.taken = nil, nil, nil
	if cap(s.ready) > keptHits {
		s.ready, s.best = nil, best{}
	}
}
