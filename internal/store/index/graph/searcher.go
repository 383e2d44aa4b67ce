package graph

import (
	"context"
	"math"

	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
	"yisql/internal/store/index"
	"yisql/vecindex"
)

var ordering = &index.Ordering{
	Measures: map[string]index.Measure{
		"<->": {Operator: "<->"}, "l2_distance": {Operator: "<->"},
		"<=>": {Operator: "<=>"}, "cosine_distance": {Operator: "<=>"},
		"<+>": {Operator: "<+>"}, "l1_distance": {Operator: "<+>"},
		"<~>": {Operator: "<~>"}, "hamming_distance": {Operator: "<~>"},
		"<%>": {Operator: "<%>"}, "jaccard_distance": {Operator: "<%>"},
		"<#>":                           {Operator: "<#>", Signed: true},
		"inner_product":                 {Operator: "<#>", Signed: true, Negated: true},
		"vector_negative_inner_product": {Operator: "<#>", Signed: true},
	},
	Operator:    func(def *catalog.Index) string { return def.Graph.Operator },
	NewSearcher: func(def *catalog.Index, _ func(int64) error) index.Searcher { return &Searcher{def: def} },
	Strategy:    "graph walk",
	Visits:      "Vectors Visited",
}

// Searcher searches a graph. Its fields are for a search by filter columns.
type Searcher struct {
	Graph *vecindex.Index
	// Query is as the graph takes it.
	Query []byte

	def *catalog.Index
	ctx context.Context
}

// Open declines a vector of other dimensions, or one that has no direction.
func (s *Searcher) Open(ctx context.Context, structure index.Structure, query types.Value) (bool, error) {
	var dimensions int
	s.ctx, s.Graph = ctx, structure.(*vecindex.Index)
	s.Query, dimensions = vectorBytes(s.def, query)
	return dimensions == s.def.Graph.Dimensions && hasDirection(s.def, s.Query), nil
}

// Reach is unlimited, since a walk also finds what is inserted meanwhile.
func (s *Searcher) Reach() int { return math.MaxInt }

// Search walks the graph.
func (s *Searcher) Search(want, width int) index.Stream {
	return s.Graph.Search(s.ctx, s.Query, want, width)
}

// SearchRows scores the codes of some rows.
func (s *Searcher) SearchRows(want, width int, rows []uint64) index.Stream {
	return s.Graph.SearchRows(s.ctx, s.Query, want, width, rows)
}

// Close lets go of the query.
func (s *Searcher) Close() { *s = Searcher{def: s.def} }
