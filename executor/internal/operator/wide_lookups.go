package operator

import (
	"hash/maphash"
	"slices"
	"time"

	"yisql/internal/lang/eval"
	"yisql/internal/lang/plan"
)

const (
	// wideFor is how long a lookup is taken to stay wide, although the table may change.
	wideFor = time.Second
	// mostWide is how many values of one lookup are remembered.
	mostWide = 256
)

var wideSeed = maphash.MakeSeed()

// wideLookups remembers the values for which a lookup listed too many rows to
// score, so that the next search need not list them again. It only ever saves work:
// a search that chose by what earlier ones were asked would have pages that overlap.
type wideLookups struct {
	// values is nil if they come from a subquery, and so may be too many to compare.
	values *eval.List
	key    uint64 // of the current values
	until  map[uint64]time.Time
}

func (p *Program) newWideLookups(lookup *plan.Lookup) wideLookups {
	values := plan.Expressions(&plan.Scan{Lookup: lookup})
	if slices.ContainsFunc(values, plan.HasSubquery) {
		return wideLookups{}
	}
	return wideLookups{values: p.frame.List(values)}
}

// has reports whether the lookup is known to be wide for its current values.
func (w *wideLookups) has() (bool, error) {
	if w.values == nil {
		return false, nil
	}
	values, err := w.values.Eval()
	if err != nil {
		return false, err
	}
	w.key = 0
	for _, v := range values {
		w.key = 31*w.key + maphash.Comparable(wideSeed, v)
	}
	until, ok := w.until[w.key]
	return ok && time.Until(until) > 0, nil
}

// add remembers the values that has saw last.
func (w *wideLookups) add() {
	if w.values == nil {
		return
	}
	if w.until == nil || len(w.until) >= mostWide {
		w.until = map[uint64]time.Time{}
	}
	w.until[w.key] = time.Now().Add(wideFor)
}
