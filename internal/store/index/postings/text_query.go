package postings

import (
	"context"

	"yisql/internal/base/tasklet"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/textsearch"
	"yisql/internal/lang/types"
	"yisql/internal/store/index"
)

// TextQuery scores any text as a BM25 index would, to the last bit.
type TextQuery struct {
	config  *textsearch.Config
	scorer  scorer
	numbers map[string]int
	factors []float64
	meter   tasklet.Meter
}

// NewTextQuery takes the statistics that a BM25 index has now. While the index is being
// rebuilt, it counts them from the rows.
func NewTextQuery(ctx context.Context, indexes *index.Manager, c *catalog.Catalog, def *catalog.Index, text string) (*TextQuery, error) {
	q := &TextQuery{config: configOf(def), numbers: map[string]int{}}
	content, err := q.count(ctx, text)
	if err != nil {
		return nil, err
	}
	var terms [][]byte
	for term, count := range bm25.terms(content) {
		q.numbers[string(term)] = len(terms)
		terms = append(terms, term)
		q.factors = append(q.factors, float64(count))
	}
	var stats statistics
	opened := indexes.Structure(def)
	if opened != nil {
		stats, err = opened.(*structure).statistics(ctx, terms)
	}
	if opened == nil || err != nil && indexes.Lost(def, opened, err) {
		stats, err = q.countRows(ctx, indexes, c, def)
	}
	if err != nil {
		return nil, err
	}
	q.scorer = newTextScorer(def.Postings.K1, def.Postings.B, stats, q.factors)
	return q, nil
}

// newMeasurer spares a scan of an index the operator's test of privileges, which one who
// reads the table through a view would fail.
func newMeasurer(ctx context.Context, indexes *index.Manager, c *catalog.Catalog, def *catalog.Index, query types.Value) (index.Measurer, error) {
	if !IsBM25(def) || query.IsNull() {
		return nil, nil
	}
	named, text := query.BM25Query()
	if named != def.OID {
		return nil, nil
	}
	q, err := NewTextQuery(ctx, indexes, c, def, text)
	if err != nil {
		return nil, err
	}
	return func(key types.Value) (float64, error) { return q.Distance(ctx, key.Text()) }, nil
}

func (ix *structure) statistics(ctx context.Context, terms [][]byte) (statistics, error) {
	var v view
	defer v.close()
	if err := v.open(ctx, ix, terms); err != nil {
		return statistics{}, err
	}
	return v.statistics(len(terms)), nil
}

func (q *TextQuery) countRows(ctx context.Context, indexes *index.Manager, c *catalog.Catalog, def *catalog.Index) (statistics, error) {
	stats := statistics{having: make([]int, len(q.factors))}
	err := indexes.EachEntry(ctx, c, def, func(e index.Entry) error {
		stats.documents++
		for term, count := range bm25.terms(e.Vector) {
			stats.length += float64(count)
			if number, ok := q.numbers[string(term)]; ok {
				stats.having[number]++
			}
		}
		return nil
	})
	return stats, err
}

func (q *TextQuery) count(ctx context.Context, text string) ([]byte, error) {
	return countLexemes(q.config, text, func(work int) error { return q.meter.Spend(ctx, work) })
}

// Distance returns the negative of a text's score.
func (q *TextQuery) Distance(ctx context.Context, text string) (distance float64, err error) {
	content, err := q.count(ctx, text)
	length := bm25.norm(content)
	for term, count := range bm25.terms(content) {
		if number, ok := q.numbers[string(term)]; ok {
			distance -= q.scorer.textGain(q.factors[number], count, length)
		}
	}
	return distance, err
}
