package planner

import (
	"maps"
	"slices"

	"yisql/internal/lang/plan"
)

// grouping is an Aggregate or a Unique that could give a sort's input its order.
type grouping struct {
	ref *plan.Node
	// sorts are on the way, as in a path.
	sorts []*plan.Node
}

// bestRows is a grouping restated as: sort the rows by distance, and keep the first
// of each group. The groups then come nearest first, so a LIMIT can end the search.
type bestRows struct {
	sort *plan.Sort
	keys []plan.Expr
	// groups computes those keys of an Aggregate that are no columns, and
	// results has what its calls give, in terms of a group's first row.
	groups, results []plan.Assignment
	calls           []plan.AggregateCall
}

// placeBestRows returns a plan in which a graph index feeds a sort of groups by
// their nearest rows, or nil.
func (p *planner) placeBestRows(n *plan.Sort, above *survey, conditions []plan.Expr, want demand) plan.Node {
	for _, g := range above.groupings {
		best := bestRowsOf(*g.ref)
		if best == nil {
			continue
		}
		s := p.searchGroups(n, above, best, *g.ref, want)
		if s == nil {
			continue
		}
		*g.ref = projected(best.unique(), best.results)
		n.Nearest = s.scan.Nearest
		n.Input = p.placeLedBy(path{scan: s.scan, sorts: g.sorts}, &n.Input, conditions)
		s.readDistance(n, &plan.Column{Typed: n.Nearest.Exact.Typed, Slot: n.Nearest.Distance, Source: n.Nearest.Exact})
		return n
	}
	return nil
}

// bestRowsOf restates a GROUP BY or a DISTINCT ON, or returns nil. It changes nothing.
func bestRowsOf(node plan.Node) *bestRows {
	switch node := node.(type) {
	case *plan.Aggregate:
		if len(node.Groups) > 0 {
			return bestRowsOfAggregate(node)
		}
	case *plan.Unique:
		sort, ok := node.Input.(*plan.Sort)
		if !ok {
			return nil
		}
		// The keys of a DISTINCT ON lead its ORDER BY, and the others choose the row.
		choosing := slices.DeleteFunc(slices.Clone(sort.Keys), func(key plan.SortKey) bool {
			return slices.ContainsFunc(node.Keys, func(e plan.Expr) bool { return plan.Equal(e, key.Value) })
		})
		if len(choosing) > 0 {
			return &bestRows{sort: &plan.Sort{Input: sort.Input, Keys: choosing}, keys: node.Keys}
		}
	}
	return nil
}

func bestRowsOfAggregate(n *plan.Aggregate) *bestRows {
	best := &bestRows{sort: &plan.Sort{Input: n.Input}}
	for _, group := range n.Groups {
		if isColumnIn(group.Value, group.Slot) {
			best.keys = append(best.keys, group.Value)
			continue
		}
		best.groups = append(best.groups, group)
		best.keys = append(best.keys, &plan.Column{Typed: group.Value.Result(), Slot: group.Slot, Source: group.Value})
	}
	for _, c := range n.Aggregates {
		// A column that depends on the group's key is the same in every row.
		if c.Call.Function.Name == "any_value" && isColumnIn(c.Call.Args[0], c.Slot) {
			continue
		}
		best.calls = append(best.calls, c)
		if isExtreme(c) {
			best.results = append(best.results, plan.Assignment{Slot: c.Slot, Value: c.Call.Args[0]})
		}
	}
	return best
}

func isColumnIn(e plan.Expr, slot plan.Slot) bool {
	column, ok := e.(*plan.Column)
	return ok && column.Slot == slot
}

// isExtreme reports whether c is the least or the greatest of all its group's values.
func isExtreme(c plan.AggregateCall) bool {
	return (c.Call.Function.Name == "min" || c.Call.Function.Name == "max") && c.Filter == nil
}

// searchGroups places the sort of best as a search, if that gives the groups in the
// order of n. Otherwise it returns nil, and leaves the plan as it is.
func (p *planner) searchGroups(n *plan.Sort, above *survey, best *bestRows, node plan.Node, want demand) *search {
	below := surveyOf(&best.sort.Input, nil)
	whole := best.surveyThrough(above, below)
	m, ok := p.nearestFirst(n, whole)
	if !ok {
		return nil
	}
	s := p.findSearch(whole, m)
	if s == nil || !slices.Contains(below.fills, s.scan.RowSlot) {
		return nil
	}
	if len(best.sort.Keys) == 0 {
		if !best.needsOnlyNearest(s) {
			n.Exact = "an aggregate needs more than the nearest row of its group"
			return nil
		}
		best.sort.Keys = []plan.SortKey{{Value: m.call, Descending: m.Negated}}
	} else if chooser, ok := whole.measureOf(best.sort.Keys[0].Value); !ok || !s.isDistance(chooser.call) {
		return nil
	}

	// What holds for a whole group can filter its rows. Any other condition judges
	// the group by its best row, and must not make another row the best.
	var pushed []plan.Expr
	rows := *whole
	rows.conditions = below.conditions
	for _, condition := range whole.conditions[len(below.conditions):] {
		if plan.Volatile(condition) || best.variesInGroup(condition, whole, slices.Concat(below.fills, node.Fills())) {
			continue
		}
		rows.conditions = append(rows.conditions, condition)
		isOutside := func(slot plan.Slot) bool { return whole.fills.has(slot) && !below.fills.has(slot) }
		if !slices.ContainsFunc(plan.Reads(condition), isOutside) {
			pushed = append(pushed, condition)
		}
	}
	if p.placeNearest(best.sort, &rows, pushed, want) == nil {
		return nil
	}
	// A group is within a bound on the distance only if its best row is.
	best.sort.Nearest.Within = s.bound()
	return s
}

// surveyThrough joins what can be seen above the grouping and below it.
func (b *bestRows) surveyThrough(above, below *survey) *survey {
	whole := &survey{
		fills: slices.Concat(above.fills, below.fills), defined: maps.Clone(above.defined),
		conditions: slices.Clone(below.conditions), paths: slices.Concat(below.paths, above.paths),
	}
	slices.Sort(whole.fills)
	maps.Copy(whole.defined, below.defined)
	whole.defined.add(b.groups).add(b.results)
	for _, condition := range above.conditions {
		whole.conditions = append(whole.conditions, whole.resolve(condition))
	}
	return whole
}

// needsOnlyNearest reports whether every aggregate has the value of its group's nearest row.
func (b *bestRows) needsOnlyNearest(s *search) bool {
	for _, c := range b.calls {
		if !isExtreme(c) {
			return false
		}
		m, ok := s.measureOf(c.Call.Args[0])
		if !ok || m.exact || !s.isDistance(m.call) || m.falls != (c.Call.Function.Name == "max") {
			return false
		}
	}
	return true
}

// variesInGroup reports whether a condition reads any of the slots other than through a key.
func (b *bestRows) variesInGroup(condition plan.Expr, whole *survey, slots []plan.Slot) bool {
	keys := make([]plan.Expr, len(b.keys))
	for i, key := range b.keys {
		keys[i] = whole.resolve(key)
	}
	withoutKeys := plan.Rewrite(condition, func(e plan.Expr) plan.Expr {
		if slices.ContainsFunc(keys, func(key plan.Expr) bool { return plan.Equal(e, key) }) {
			return &plan.Const{Typed: e.Result()}
		}
		return nil
	})
	// Rewrite does not enter subqueries, which may read a key's column too.
	return slices.ContainsFunc(plan.Reads(withoutKeys), func(slot plan.Slot) bool {
		return slices.Contains(slots, slot) && !slices.ContainsFunc(keys, func(key plan.Expr) bool { return isColumnIn(key, slot) })
	})
}

// unique returns the first row of each group, once the sort is placed. The search
// gives the order by itself, unless further keys choose among equal distances.
func (b *bestRows) unique() *plan.Unique {
	rows := b.sort.Input
	if len(b.sort.Keys) > 1 {
		rows = b.sort
	}
	return &plan.Unique{Input: projected(rows, b.groups), Keys: b.keys, Nearest: true}
}

func projected(input plan.Node, assignments []plan.Assignment) plan.Node {
	if len(assignments) == 0 {
		return input
	}
	return &plan.Project{Input: input, Assignments: assignments}
}
