package operator

import (
	"slices"

	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/internal/store/index"
)

// scoreIfFew begins with the lookup's rows, if scoring them is cheaper than a walk.
func (n *nearest) scoreIfFew() (bool, error) {
	limit := n.breakEven()
	n.reason = reason{cause: manyListed, limit: int64(limit)}
	wide, err := n.wide.has()
	if wide || err != nil {
		return false, err
	}
	ok, err := n.scoreCandidates(limit)
	switch {
	case err != nil:
		return false, err
	case ok:
		n.reason.cause, n.reason.rows = fewListed, int64(len(n.ids))
	default:
		n.wide.add()
	}
	return ok, nil
}

// scoreCandidates switches to the lookup's rows, if there are at most limit.
func (n *nearest) scoreCandidates(limit int) (ok bool, err error) {
	if n.ids, ok, err = n.lookup.candidates(n.ids[:0], limit); err != nil {
		return false, err
	}
	if !ok {
		return false, nil
	}
	return true, n.scoreListed()
}

func (n *nearest) scoreListed() error {
	n.begin(scoring, n.searcher.SearchRows(n.hint(), n.p.Width, n.ids))
	return n.memory.hold(8 * int64(len(n.ids)))
}

// scoreMatches gives up the walk for a list of the rows that may match.
func (n *nearest) scoreMatches() error {
	n.mayScore = false
	if ok, err := n.listLast(); ok || err != nil {
		return err
	}
	ofWalk := n.reason
	n.reason = reason{cause: fewPassed, rows: int64(len(n.returned)), limit: n.seen}
	if n.lookup != nil {
		if ok, err := n.scoreCandidates(n.p.mostCandidates()); ok || err != nil {
			return err
		}
	}
	if slices.Contains(plan.Reads(n.node.Filter), n.node.Nearest.Distance) {
		if n.matchesOnly { // the rest of the walk costs less than scoring every text in the table
			n.reason = ofWalk
			return nil
		}
		return n.scoreExactly(fewPassed)
	}
	n.ids = n.ids[:0]
	err := n.eachRow(func() error {
		ok, err := n.admit()
		if ok {
			n.ids = append(n.ids, uint64(n.row.ID))
		}
		return err
	})
	if err != nil {
		return err
	}
	return n.scoreListed()
}

func (n *nearest) eachRow(visit func() error) error {
	defer n.source.close()
	if err := n.source.open(); err != nil {
		return err
	}
	for {
		if ok, err := n.source.next(&n.row); !ok || err != nil {
			return err
		}
		if err := visit(); err != nil {
			return err
		}
	}
}

// scoreExactly orders the rows by distances computed from the rows themselves.
// It leaves out what the index would, unless every row is wanted.
func (n *nearest) scoreExactly(why cause) (err error) {
	n.reason.cause = why
	n.begin(exact, nil)
	n.scored.forget()
	var measurer index.Measurer
	if n.ordering.NewMeasurer != nil {
		if measurer, err = n.ordering.NewMeasurer(n.p.ctx, n.p.env.Store.Manager, n.table.Catalog, n.def, n.query); err != nil {
			return err
		}
	}
	err = n.eachRow(func() error {
		v, err := n.key()
		if err != nil || !n.wantsAll() && (v.IsNull() || !n.indexer.Keeps(v.Bytes())) {
			return err
		}
		distance, err := n.measure(measurer, v)
		if err != nil {
			return n.unlessFiltered(err)
		}
		if n.matchesOnly && !n.wantsAll() && distance.Float() == 0 {
			return nil
		}
		n.p.frame.Slots[n.node.Nearest.Distance] = distance
		if !n.volatile { // next filters too
			if ok, err := n.admit(); !ok {
				return err
			}
		}
		n.scored.push(distance, types.IntValue(int64(n.row.ID)))
		return n.scored.add()
	})
	if err != nil {
		return err
	}
	return n.scored.finish()
}
