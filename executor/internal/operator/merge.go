package operator

import (
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// merge lets a sort combine searches, such as the branches of a UNION ALL, whose
// rows come one search after another and only nearly in order. A row that its
// search found late is sorted as the farthest row before it. It then cannot move
// ahead into a page that an earlier query has returned without it.
type merge struct {
	// farthest has the greatest keys of the current input so far.
	farthest []types.Value
}

func (p *Program) mergeFor(page *plan.Bounds) *merge {
	if p.merges == nil {
		p.merges = map[*plan.Bounds]*merge{}
	}
	if p.merges[page] == nil {
		p.merges[page] = &merge{}
	}
	return p.merges[page]
}

func (m *merge) beginInput() {
	clear(m.farthest)
	m.farthest = m.farthest[:0]
}

// position returns the keys by which to sort a row, given its own.
func (m *merge) position(keys []types.Value, order ordering) []types.Value {
	if len(m.farthest) == 0 || order.compare(keys, m.farthest) > 0 {
		m.farthest = append(m.farthest[:0], keys...)
	}
	return m.farthest
}
