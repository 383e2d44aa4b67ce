package planner

import (
	"math"
	"slices"

	"yisql/internal/lang/builtin"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

func (p *planner) placeSort(n *plan.Sort, conditions []plan.Expr, want demand) plan.Node {
	want.stream = want.stream || p.NoSeqScan
	if !want.loose {
		n.Limit = want.bounds
	}
	below := surveyOf(&n.Input, conditions)
	keys := slices.Clone(n.Keys)
	for i := range keys {
		keys[i].Value = below.resolve(keys[i].Value)
	}
	if sortedByWindow(n.Input, keys) {
		return p.place(n.Input, conditions, want)
	}
	if want.partial() {
		if node := p.placeNearest(n, below, conditions, want); node != nil {
			return node
		}
		if node := p.placeBestRows(n, below, conditions, want); node != nil {
			return node
		}
	}
	for _, path := range below.paths {
		// A join would lose more by a forced order than the sort costs, unless few rows are wanted.
		if path.joined && !want.partial() {
			break
		}
		if lookup := p.orderedLookup(path.scan, below.conditionsOn(path.scan), keys, want.partial()); lookup != nil && !p.hasBetterStart(below, path) {
			path.scan.Lookup = lookup
			return p.placeLedBy(path, &n.Input, conditions)
		}
	}
	if n.Limit != nil && len(conditions) == 0 {
		limitBranches(n, keys)
	}
	n.Input = p.place(n.Input, conditions, demand{})
	return n
}

// hasBetterStart reports whether another table of a join is narrowed by an index.
func (p *planner) hasBetterStart(below *survey, chosen path) bool {
	return slices.ContainsFunc(below.paths, func(other path) bool {
		return other.scan != chosen.scan && p.bestAccess(other.scan, below.conditionsOn(other.scan)).share <= listShare
	})
}

// placeLedBy places the input of a sort so that it keeps the order of one scan.
func (p *planner) placeLedBy(leader path, input *plan.Node, conditions []plan.Expr) plan.Node {
	for _, ref := range slices.Backward(leader.sorts) {
		*ref = (*ref).(*plan.Sort).Input
	}
	p.leaders = append(p.leaders, leader.scan)
	defer func() { p.leaders = p.leaders[:len(p.leaders)-1] }()
	return p.place(*input, conditions, demand{})
}

// sortedByWindow reports whether n is a window that leaves its rows in the order of keys.
func sortedByWindow(n plan.Node, keys []plan.SortKey) bool {
	if project, ok := n.(*plan.Project); ok {
		n = project.Input
	}
	w, ok := n.(*plan.Window)
	if !ok || len(w.Partition) > 0 {
		return false
	}
	rank, ok := keys[0].Value.(*plan.Column)
	return plan.OrderedBy(w.Order, keys) || ok && len(keys) == 1 && !keys[0].Descending &&
		slices.ContainsFunc(w.Functions, func(f plan.AggregateCall) bool { return f.Slot == rank.Slot && isRank(f) })
}

// limitBranches has each branch of a UNION ALL below a sort give only its own
// first rows, which an index may find.
func limitBranches(n *plan.Sort, keys []plan.SortKey) {
	input := n.Input
	if project, ok := input.(*plan.Project); ok {
		input = project.Input
	}
	union, ok := input.(*plan.SetOperation)
	if !ok || union.Kind != plan.Union || !union.All {
		return
	}
	outputs := fillsOf(n.Input)
	for i, branch := range union.Branches {
		sort := &plan.Sort{Input: branch.Input, Keys: slices.Clone(keys)}
		for j, key := range keys {
			sort.Keys[j].Value = outputsOf(union, branch).expand(key.Value)
			if outputs.readBy(sort.Keys[j].Value) || plan.Volatile(key.Value) {
				return
			}
		}
		union.Branches[i].Input = &plan.Limit{Input: sort, Bounds: firstRows(n.Limit)}
	}
}

// firstRows returns bounds that keep the rows that an OFFSET would skip.
func firstRows(b *plan.Bounds) plan.Bounds {
	switch {
	case b.Page != nil:
		return plan.Bounds{Count: b.Count, Page: b}
	case b.Offset == nil:
		return *b
	}
	count := &plan.Call{Typed: typed(types.Int8), Function: lastRow, Args: []plan.Expr{b.Count, b.Offset}}
	return plan.Bounds{Count: count, Page: b}
}

// lastRow adds a LIMIT and an OFFSET, where NULL means none.
var lastRow = &builtin.Function{
	Name: "last_row", Args: []*types.Type{types.Int8, types.Int8}, Result: types.Int8, CalledOnNull: true,
	Eval: func(_ *builtin.Call, args []types.Value) (types.Value, error) {
		if args[0].IsNull() || args[0].Int() > math.MaxInt64-max(args[1].Int(), 0) {
			return types.Null, nil
		}
		return types.IntValue(args[0].Int() + args[1].Int()), nil
	},
}
