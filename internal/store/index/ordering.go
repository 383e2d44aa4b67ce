package index

import (
	"context"

	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/vecindex"
)

// Ordering is the part of a derived Method that serves ORDER BY "key operator query".
type Ordering struct {
	// Measures has, by name, the operators and functions that give one of its distances.
	Measures map[string]Measure
	// Operator returns the one that an index orders by.
	Operator func(def *catalog.Index) string
	// Serves, unless nil, reports whether a plan should use an index for a query.
	Serves func(def *catalog.Index, query plan.Expr) bool
	// NewSearcher returns what a scan searches an index with. Hold charges memory to the statement.
	NewSearcher func(def *catalog.Index, hold func(bytes int64) error) Searcher
	// MatchesOnly, unless nil, reports whether an index leaves out the rows whose distance is 0.
	MatchesOnly func(def *catalog.Index) bool
	// Rechecks, unless nil, reports whether the distances of an index's hits give only
	// their order, so that the scan must apply the operator to each.
	Rechecks func(def *catalog.Index) bool
	// NewMeasurer, unless nil, returns what stands in for the operator when a scan has to
	// read the rows themselves. It returns nil for a query that it leaves to the operator.
	NewMeasurer func(ctx context.Context, m *Manager, c *catalog.Catalog, def *catalog.Index, query types.Value) (Measurer, error)
	// Strategy is what EXPLAIN ANALYZE calls a search, and Visits what it calls Stream.Visited.
	Strategy, Visits string
}

// Measure relates a function to the operator that an index orders by.
type Measure struct {
	Operator string
	// Negated means that the function is minus the operator, and Signed that it can be negative.
	Negated, Signed bool
}

// Measurer gives the distance from one query to a key, which is not NULL.
type Measurer func(key types.Value) (float64, error)

// Searcher searches for one query after another. It is not safe for concurrent use.
type Searcher interface {
	// Open begins a query, which is not NULL. It reports false if only the operator itself
	// can answer. Close must follow in any case.
	Open(ctx context.Context, structure Structure, query types.Value) (bool, error)
	// Reach is no less than the number of entries that a stream can yield.
	Reach() int
	// Search streams the entries, and SearchRows those of some rows. Want is how many will
	// probably be read, or 0, and width is for an approximate search.
	Search(want, width int) Stream
	SearchRows(want, width int, rows []uint64) Stream
	Close()
}

// Hit is an entry that a search found, with its distance from the query.
type Hit = vecindex.Hit

// Stream yields entries nearly in order of distance, and all of them if it is asked long enough.
type Stream interface {
	Next() (Hit, bool, error)
	// Ahead returns the hits that Next can give without more work.
	Ahead() []Hit
	// Visited and PagesRead measure its work so far.
	Visited() int
	PagesRead() int
	// Choice says how filter columns were used, if any were.
	Choice() vecindex.Choice
	Close()
}
