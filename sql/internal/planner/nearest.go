package planner

import (
	"slices"

	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/internal/store/index/methods"
)

// search is a sort by distance that an index can serve.
type search struct {
	*survey
	path
	index         *catalog.Index
	vector, query plan.Expr
}

// placeNearest returns a plan in which an index feeds the sort, or nil.
func (p *planner) placeNearest(n *plan.Sort, below *survey, conditions []plan.Expr, want demand) plan.Node {
	m, ok := p.nearestFirst(n, below)
	if !ok {
		return nil
	}
	s := p.findSearch(below, m)
	if s == nil {
		return nil
	}
	if n.Limit != nil && s.joined {
		if node := p.searchPerRow(n, s, conditions); node != nil {
			return node
		}
	}
	if below.fills.readBy(s.query) {
		return nil
	}
	nearest := &plan.Nearest{
		Index: s.index, Query: s.query, Distance: p.newSlot(), Limit: want.bounds,
		Exact: operate(methods.Distance(s.index), s.vector, s.query), Within: s.bound(),
	}
	s.scan.Nearest, n.Nearest = nearest, nearest
	p.filterByPartner(s, n.Input)
	n.Input = p.placeLedBy(s.path, &n.Input, conditions)
	s.readDistance(n, s.distance())
	if p.searches == nil {
		p.searches = map[*plan.Sort]*search{}
	}
	p.searches[n] = s
	return n
}

// nearestFirst returns the measure that n sorts by, if an index may give that order.
func (p *planner) nearestFirst(n *plan.Sort, below *survey) (measure, bool) {
	key := n.Keys[0]
	m, ok := below.measureOf(key.Value)
	// An index has no NULLs to put first. DESC asks for that too, but never means it.
	if !ok || p.NoIndexScan || m.falls != key.Descending || key.NullsFirst && !key.Descending || m.coarse && len(n.Keys) > 1 {
		return m, false
	}
	if m.exact {
		n.Exact = "the sort key adds 0 to the distance"
	}
	return m, !m.exact
}

func (p *planner) findSearch(below *survey, m measure) *search {
	args := []plan.Expr{below.resolve(m.call.Args[0]), below.resolve(m.call.Args[1])}
	for _, way := range below.paths {
		conditions, own := below.conditionsOn(way.scan), fillsOf(way.scan)
		if p.bestAccess(way.scan, conditions).unique {
			continue
		}
		var found *search
		mostServed := 0
		for _, rule := range p.indexes(way.scan, conditions) {
			if methods.Distance(rule.Index) != m.Operator {
				continue
			}
			// A partial index serves a condition too, and better than a filter column does.
			served := 2 * len(filterKeysOf(rule, way.scan).served(conditions))
			if rule.Predicate != nil {
				served += 3
			}
			if found != nil && (served < mostServed || served == mostServed && rule.Predicate == nil) {
				continue
			}
			for i, vector := range args {
				query, serves := args[1-i], methods.Of(rule.Index).Ordering.Serves
				if sameVector(vector, rule.Keys[0]) && !own.readBy(query) && !plan.Volatile(query) && (serves == nil || serves(rule.Index, query)) {
					found, mostServed = &search{below, way, rule.Index, vector, query}, served
				}
			}
		}
		if found != nil {
			return found
		}
	}
	return nil
}

// sameVector ignores casts that only check the number of dimensions, or make a varchar text.
func sameVector(a, b plan.Expr) bool { return sameKey(anyDimensions(a), anyDimensions(b)) }

func anyDimensions(e plan.Expr) plan.Expr {
	c, ok := e.(*plan.Cast)
	switch {
	case !ok || !c.Type.Extension:
		return e
	case typeOf(c.Arg) == c.Type:
		return anyDimensions(c.Arg)
	}
	return &plan.Cast{Typed: typed(c.Type), Arg: c.Arg, Function: c.Function}
}

// isDistance reports whether a call measures what the search does.
func (s *search) isDistance(call *plan.Call) bool {
	if len(call.Args) != 2 || methods.Measures[call.Function.Name].Operator != methods.Distance(s.index) {
		return false
	}
	a, b := s.resolve(call.Args[0]), s.resolve(call.Args[1])
	return sameVector(a, s.vector) && plan.Equal(b, s.query) || sameVector(b, s.vector) && plan.Equal(a, s.query)
}

// bound returns a distance past which one of the conditions is false, or nil.
func (s *search) bound() plan.Expr {
	for _, condition := range s.conditions {
		for _, c := range comparisons(condition) {
			if c.operator == "=" || c.operator == "<>" || typeOf(c.right) != types.Float8 || s.fills.readBy(c.right) || plan.Volatile(c.right) {
				continue
			}
			if m, ok := s.measureOf(c.left); ok && m.undo != nil && s.isDistance(m.call) && m.falls == (c.operator[0] == '>') {
				return m.undo(c.right)
			}
		}
	}
	return nil
}

// readDistance has the operators from n down to the scan read the distance that
// the scan delivers, so that they need not fetch the vector to compute it.
func (s *search) readDistance(n plan.Node, distance plan.Expr) {
	s.replaceDistance(plan.ExpressionRefs(n), distance)
	if inputs := plan.Inputs(n); len(inputs) > 0 {
		s.readDistance(inputs[0], distance)
	}
}

func (s *search) distance() plan.Expr {
	return &plan.Column{Typed: typed(types.Float8), Slot: s.scan.Nearest.Distance, Source: s.scan.Nearest.Exact}
}

// shareDistances does the same for the operators above a search, such as the window that
// ranks its rows. It returns the search whose rows n passes on, if any.
func (p *planner) shareDistances(n plan.Node) (below *search) {
	for _, input := range plan.Inputs(n) {
		below = p.shareDistances(input)
	}
	switch n := n.(type) {
	case *plan.Sort:
		return p.searches[n]
	case *plan.Window, *plan.Limit, *plan.Filter, *plan.Project:
		if below != nil {
			below.replaceDistance(plan.ExpressionRefs(n), below.distance())
		}
		return below
	}
	return nil
}

func (s *search) replaceDistance(exprs []*plan.Expr, distance plan.Expr) {
	for _, e := range exprs {
		*e = plan.Rewrite(*e, func(e plan.Expr) plan.Expr {
			call, ok := e.(*plan.Call)
			switch {
			case !ok || !s.isDistance(call):
				return nil
			case methods.Measures[call.Function.Name].Negated:
				return arithmetic("-", nil, distance)
			}
			return distance
		})
	}
}

// searchPerRow moves out in front of a search the inputs that give its query
// vector, and those of one row, whose join conditions then become its filter.
// The nearest rows overall are among the nearest for each of their rows. It
// returns nil if there are no such inputs.
func (p *planner) searchPerRow(n *plan.Sort, s *search, conditions []plan.Expr) plan.Node {
	joins := &n.Input
	for {
		project, ok := (*joins).(*plan.Project)
		if !ok {
			break
		}
		joins = &project.Input
	}
	set := newJoinSet(*joins, nil)
	leader, joined := set.owner[s.scan.RowSlot], fillsOf(*joins)
	sources := set.owners(plan.Reads(s.query))
	front, rest := split(set.inputs, func(input *joinInput) bool {
		return slices.Contains(sources, input) ||
			input != leader && len(input.needs) == 0 && p.estimate(input.node, set.decidable(input)) <= 1
	})
	needsRest := func(input *joinInput) bool { return input == leader || !within(input.needs, front) }
	computed := func(slot plan.Slot) bool { return s.fills.has(slot) && !joined.has(slot) }
	if len(front) == 0 || len(set.volatile) > 0 || slices.ContainsFunc(front, needsRest) || slices.ContainsFunc(plan.Reads(s.query), computed) {
		return nil
	}
	outer := set.tree(front, front)
	frontSlots, restSlots := fillsOf(outer), slices.DeleteFunc(slices.Clone(s.fills), fillsOf(outer).has)
	inner, early := split(conditions, func(e plan.Expr) bool { return restSlots.readBy(e) || !frontSlots.readBy(e) })
	*joins = set.tree(rest, set.inputs)
	each := &plan.Sort{Input: plan.Filtered(n.Input, inner...), Keys: slices.Clone(n.Keys)}
	n.Input = &plan.Join{
		Left:  p.place(outer, early, demand{}),
		Right: p.place(&plan.Limit{Input: each, Bounds: firstRows(n.Limit)}, nil, demand{}),
	}
	return n
}
