package postings

import (
	"context"
	"unsafe"

	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
	"yisql/internal/store/index"
)

// searcher is one query, with the index as it was when the query began.
type searcher struct {
	def  *catalog.Index
	hold func(bytes int64) error

	view   view
	scorer scorer
	terms  [][]byte
	// factors has, for each term, what the scorer multiplies its postings by.
	factors []float64
	reach   int
	// A scan begins a stream before it closes the last, so two take turns.
	streams [2]stream
	turn    int
}

func newSearcher(def *catalog.Index, hold func(bytes int64) error) index.Searcher {
	return &searcher{def: def, hold: hold}
}

func (s *searcher) Open(ctx context.Context, opened index.Structure, query types.Value) (bool, error) {
	ix := opened.(*structure)
	content, ok, err := s.contentOf(ctx, ix.Metric, query)
	if !ok || err != nil {
		return false, err
	}
	scale := 1.0
	switch ix.Metric {
	case cosine:
		scale = cosine.norm(content)
	case l2:
		scale = 2
	}
	for term, weight := range ix.Metric.terms(content) {
		s.terms = append(s.terms, term)
		s.factors = append(s.factors, scale*ix.Metric.value(weight))
	}
	const termBytes = 64
	if err := s.hold(int64(len(content) + termBytes*len(s.terms))); err != nil {
		return false, err
	}
	if err := s.view.open(ctx, ix, s.terms); err != nil {
		return false, err
	}
	stats := s.view.statistics(len(s.terms))
	s.scorer, s.reach = scorer{metric: ix.Metric}, stats.documents
	if ix.Metric == bm25 {
		s.scorer = newTextScorer(s.def.Postings.K1, s.def.Postings.B, stats, s.factors)
		postings := 0
		for _, count := range stats.having {
			postings += count
		}
		s.reach = min(s.reach, postings)
	}
	return true, s.hold(s.listBytes())
}

// contentOf reports false for a query that only the operator itself can answer.
func (s *searcher) contentOf(ctx context.Context, m metric, query types.Value) ([]byte, bool, error) {
	if m != bm25 {
		return query.Bytes(), query.Sparse().Dims == s.def.Postings.Dimensions && m.keeps(query.Bytes()), nil
	}
	named, text := query.BM25Query()
	if named != s.def.OID {
		return nil, false, nil
	}
	content, err := countLexemes(configOf(s.def), text, func(work int) error { return s.view.meter.Spend(ctx, work) })
	return content, true, err
}

// listBytes is the memory of the view's lists, and of the cursors on its largest part.
func (s *searcher) listBytes() int64 {
	var lists, cursors int
	for i := range s.view.parts {
		size := 0
		for _, list := range s.view.parts[i].lists {
			lists += int(unsafe.Sizeof(list))
			size += int(unsafe.Sizeof(diskCursor{})) + skipBytes*blocksFor(list.count)
		}
		cursors = max(cursors, size)
	}
	return int64(lists + cursors)
}

func (s *searcher) Reach() int { return s.reach }

func (s *searcher) Search(want, _ int) index.Stream { return s.nextStream().start(s, want, false, nil) }

func (s *searcher) SearchRows(want, _ int, rows []uint64) index.Stream {
	return s.nextStream().start(s, want, true, rows)
}

func (s *searcher) nextStream() *stream {
	s.turn = 1 - s.turn
	return &s.streams[s.turn]
}

func (s *searcher) Close() {
	s.view.close()
	clear(s.terms)
	s.terms, s.factors = s.terms[:0], s.factors[:0]
	if cap(s.terms) > keptCursors {
		s.terms, s.factors, s.view = nil, nil, view{}
	}
}
