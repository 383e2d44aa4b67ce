package operator

import (
	"fmt"

	"yisql/vecindex"
)

// strategy is how a nearest scan finds its candidates. It only moves forward,
// and what an earlier one returned is not returned again.
type strategy uint8

const (
	// walking reads the index's stream, and filters what comes.
	walking strategy = iota
	// scoring lists the rows that may match, and has the index order just those.
	scoring
	// exact computes every distance from the rows, without the index.
	exact
)

func (s strategy) String() string {
	return [...]string{"stream", "score matches", "exact scan"}[s]
}

// reason is why a nearest scan took its strategy, for EXPLAIN ANALYZE.
type reason struct {
	cause       cause
	rows, limit int64
	choice      vecindex.Choice
}

type cause uint8

const (
	notRun cause = iota
	unfiltered
	nothingListed
	manyListed     // more than limit
	fewListed      // rows, which is at most limit
	fewPassed      // rows, of limit candidates
	listingEnded   // with rows, after limit candidates
	listingGivenUp // after limit steps
	noLimit
	queryUnsearchable
	indexUnusable
	snapshotTooOld
	keysTested // as choice says
)

func (r reason) String() string {
	switch r.cause {
	case unfiltered:
		return "the scan has no filter"
	case nothingListed:
		return "walking on cost less than listing the matches"
	case manyListed:
		return fmt.Sprintf("more than %d rows may match", r.limit)
	case fewListed:
		return fmt.Sprintf("%d rows may match, and up to %d cost less than a walk", r.rows, r.limit)
	case fewPassed:
		return fmt.Sprintf("only %d of the walk's first %d rows passed the filter", r.rows, r.limit)
	case listingEnded:
		if r.limit == 0 {
			return fmt.Sprintf("the listing found that %d rows may match", r.rows)
		}
		return fmt.Sprintf("after %d candidates, the listing found that %d rows may match", r.limit, r.rows)
	case listingGivenUp:
		return fmt.Sprintf("listing the matches takes more than %d steps", r.limit)
	case noLimit:
		return "the LIMIT is NULL"
	case queryUnsearchable:
		return "the query vector is NULL, zero, or of other dimensions"
	case indexUnusable:
		return "the index is not ready"
	case snapshotTooOld:
		return "the snapshot is older than changes that the index was built on"
	case keysTested:
		return describeChoice(r.choice)
	}
	return "the scan never ran"
}
