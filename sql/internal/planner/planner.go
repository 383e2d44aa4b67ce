package planner

import (
	"slices"

	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// Options are what the planner needs to know besides the query.
type Options struct {
	// Indexes returns a table's indexes, with column i in slot i.
	Indexes func(*catalog.Table) []plan.IndexRule
	// Rows estimates a table's size. It may be nil.
	Rows func(*catalog.Table) int64
	// Cursor means that the result is read a little at a time.
	Cursor bool
	// NoSeqScan uses an index for an ordering even if all rows are wanted.
	NoSeqScan bool
	// NoIndexScan uses no index.
	NoIndexScan bool
}

type planner struct {
	Options
	query *plan.Query
	// tableIndexes and scanIndexes remember Indexes, as given and over a scan's slots.
	tableIndexes map[*catalog.Table][]plan.IndexRule
	scanIndexes  map[*plan.Scan][]plan.IndexRule
	// searches has the sorts that an index feeds.
	searches map[*plan.Sort]*search
	// leaders are the scans whose order a sort above relies on.
	leaders []*plan.Scan
	// rerun means that the tree in hand may run many times: it is a correlated
	// subquery, or the step of a recursion.
	rerun       bool
	listingWork int
}

// demand says how much of a node's output is wanted.
type demand struct {
	// bounds is the LIMIT that applies to exactly these rows.
	bounds *plan.Bounds
	// loose means that some rows may yet be skipped, so bounds is only a hint.
	loose bool
	// stream means that the reader may stop at any time.
	stream bool
}

func (d demand) partial() bool { return d.bounds != nil || d.stream }

// Optimize rewrites q in place.
func Optimize(q *plan.Query, options Options) {
	p := &planner{
		Options: options, query: q,
		tableIndexes: map[*catalog.Table][]plan.IndexRule{}, scanIndexes: map[*plan.Scan][]plan.IndexRule{},
	}
	q.Root = p.plan(q.Root, demand{stream: options.Cursor})
	pruner := newPruner(p)
	for i := range q.Output {
		q.Output[i] = simplify(q.Output[i])
		pruner.need(q.Output[i])
	}
	pruner.prune(&q.Root)
}

// plan makes the first two passes over a tree, but not over its subqueries.
func (p *planner) plan(root plan.Node, want demand) plan.Node {
	simplifyTree(root)
	reduceOuterJoins(root, nil, nil)
	root = p.place(root, nil, want)
	if p.searches != nil {
		p.shareDistances(root)
	}
	return root
}

// planInner plans a subquery or a CTE.
func (p *planner) planInner(root plan.Node, rerun bool) plan.Node {
	outer := p.rerun
	defer func() { p.rerun = outer }()
	p.rerun = rerun
	return p.plan(root, demand{})
}

func (p *planner) newSlot() plan.Slot {
	p.query.Slots++
	return plan.Slot(p.query.Slots - 1)
}

// place returns the best plan for the rows of n that meet conditions, none of
// which is volatile.
func (p *planner) place(n plan.Node, conditions []plan.Expr, want demand) plan.Node {
	switch n := n.(type) {
	case *plan.Scan:
		return p.placeScan(n, conditions)
	case *plan.Filter:
		return p.placeFilter(n, conditions, want)
	case *plan.Project:
		return p.placeProject(n, conditions, want)
	case *plan.Join:
		return p.placeJoin(n, conditions)
	case *plan.Sort:
		return p.placeSort(n, conditions, want)
	case *plan.Aggregate:
		return p.placeAggregate(n, conditions)
	case *plan.Unique:
		if n.Nearest {
			return filtered(n, conditions)
		}
	case *plan.Limit:
		if n.Barrier {
			return p.placeBarrier(n, conditions, want)
		}
	case *plan.SetOperation:
		return p.placeSetOperation(n, conditions)
	case *plan.With:
		for _, cte := range n.CTEs {
			for _, branch := range cte.Branches() {
				branch.Input = p.planInner(branch.Input, branch == cte.Step)
			}
		}
		n.Input = p.place(n.Input, conditions, want)
		return n
	}
	if h := p.hashingOf(n, conditions); h != nil {
		return p.placeHashed(n, h)
	}
	if len(conditions) > 0 {
		want = demand{}
	}
	for _, input := range plan.InputRefs(n) {
		*input = p.place(*input, nil, demandBelow(n, want))
	}
	return filtered(n, conditions)
}

// demandBelow is what an operator that no condition may pass wants of its input.
func demandBelow(n plan.Node, want demand) demand {
	switch n := n.(type) {
	case *plan.Limit:
		if n.Count != nil && !plan.Volatile(n.Count) && !plan.Volatile(n.Offset) {
			return demand{bounds: &n.Bounds}
		}
		return demand{stream: want.stream}
	case *plan.LockRows:
		want.loose = true
		return want
	case *plan.Window:
		if onlyRanks(n) {
			return demand{bounds: want.bounds, loose: want.loose}
		}
	}
	return demand{}
}

// onlyRanks reports whether no result of w depends on a later row.
func onlyRanks(w *plan.Window) bool {
	return len(w.Partition) == 0 && !slices.ContainsFunc(w.Functions, func(f plan.AggregateCall) bool { return !isRank(f) })
}

// isRank reports whether f counts the rows so far, and so rises in its window's order.
func isRank(f plan.AggregateCall) bool {
	return f.Call.Function.Window && slices.Contains([]string{"row_number", "rank", "dense_rank"}, f.Call.Function.Name)
}

func filtered(n plan.Node, conditions []plan.Expr) plan.Node {
	return plan.Filtered(n, cheapFirst(conditions)...)
}

// cheapFirst keeps the written order, on which a guard may rely, except that
// subqueries go last.
func cheapFirst(conditions []plan.Expr) []plan.Expr {
	costly, cheap := split(conditions, hasCorrelatedSubquery)
	return append(cheap, costly...)
}

func hasCorrelatedSubquery(e plan.Expr) (found bool) {
	plan.Walk(e, func(e plan.Expr) bool {
		if q, ok := e.(*plan.Subquery); ok && q.Correlated {
			found = true
		}
		return !found
	})
	return found
}

func split[T any](list []T, test func(T) bool) (passed, failed []T) {
	for _, item := range list {
		if test(item) {
			passed = append(passed, item)
		} else {
			failed = append(failed, item)
		}
	}
	return passed, failed
}

// slotSet is a sorted list of slots.
type slotSet []plan.Slot

func fillsOf(n plan.Node) slotSet {
	slots := n.Fills()
	slices.Sort(slots)
	return slots
}

func (s slotSet) has(slot plan.Slot) bool {
	_, found := slices.BinarySearch(s, slot)
	return found
}

func (s slotSet) meets(slots []plan.Slot) bool { return slices.ContainsFunc(slots, s.has) }

func (s slotSet) readBy(e plan.Expr) bool { return s.meets(plan.Reads(e)) }

func typed(t *types.Type) plan.Typed { return plan.Typed{Type: t, Mod: types.NoMod} }

func typeOf(e plan.Expr) *types.Type { return e.Result().Type }

func constant(t *types.Type, v types.Value) *plan.Const {
	return &plan.Const{Typed: typed(t), Value: v}
}

func bigint(i int64) plan.Expr { return constant(types.Int8, types.IntValue(i)) }
