package sql

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

func (b *binder) groupBy(s *selection, nodes []*pg.Node) (groups []plan.Expr) {
	defer b.inClause(clause{name: "GROUP BY", sets: true})()
	for _, node := range nodes {
		if row := node.GetRowExpr(); row.GetRowFormat() == pg.CoercionForm_COERCE_IMPLICIT_CAST {
			groups = append(groups, b.groupBy(s, row.Args)...)
			continue
		}
		if node.GetGroupingSet().GetKind() == pg.GroupingSetKind_GROUPING_SET_EMPTY {
			continue
		}
		key := b.outputOrExpr(s, node, "GROUP BY")
		b.requireEquality(key, locationOf(node))
		b.refuseComputedKey(key, locationOf(node))
		if !containsEqual(groups, key) {
			groups = append(groups, key)
		}
		b.checkListLength(len(groups))
	}
	return groups
}

// refuseComputedKey catches a key that names an output with an aggregate in it.
func (b *binder) refuseComputedKey(key plan.Expr, location int32) {
	reads, level := plan.Reads(key), b.scope.level
	isRead := func(call plan.AggregateCall) bool { return slices.Contains(reads, call.Slot) }
	if slices.ContainsFunc(level.aggregates, isRead) {
		b.fail(location, pgerr.GroupingError, "aggregate functions are not allowed in GROUP BY")
	}
	for _, w := range level.windows {
		if slices.ContainsFunc(w.Functions, isRead) {
			b.fail(location, pgerr.WindowingError, "window functions are not allowed in GROUP BY")
		}
	}
}

// grouper rewrites expressions to read a group's values in place of a row's.
type grouper struct {
	*binder
	node *plan.Aggregate
	// ungrouped has the input's slots that mean nothing once rows are grouped.
	ungrouped map[plan.Slot]bool
	results   []plan.Expr
	rewritten map[plan.Expr]plan.Expr
}

// group puts an Aggregate above s.node. A key that is a column keeps its slot,
// so that subqueries above can read it unchanged.
func (b *binder) group(s *selection) {
	level := b.scope.level
	s.node = joinSets(s.node, level.takeSetsReadBy(s.groups))
	g := &grouper{
		binder: b, node: &plan.Aggregate{Input: s.node, Aggregates: level.aggregates},
		ungrouped: map[plan.Slot]bool{}, rewritten: map[plan.Expr]plan.Expr{},
	}
	for _, slot := range s.node.Fills() {
		g.ungrouped[slot] = true
	}
	for _, key := range s.groups {
		result, ok := key.(*plan.Column)
		if !ok || !g.ungrouped[result.Slot] {
			result = b.holder(key, "", "")
			result.Source = key
		}
		delete(g.ungrouped, result.Slot)
		g.node.Groups, g.results = append(g.node.Groups, plan.Assignment{Slot: result.Slot, Value: key}), append(g.results, result)
	}
	for _, e := range s.aboveGrouping(level) {
		*e = g.rewrite(*e)
	}
	s.node = plan.Filtered(g.node, s.having)
}

// aboveGrouping points at the expressions that are evaluated once per group.
func (s *selection) aboveGrouping(level *level) []*plan.Expr {
	var all []*plan.Expr
	for i := range s.columns {
		all = append(all, &s.columns[i].value)
	}
	for i := range s.order {
		all = append(all, &s.order[i].Value)
	}
	for i := range s.distinct {
		all = append(all, &s.distinct[i])
	}
	for i := range level.sets {
		all = append(all, &level.sets[i].Call)
	}
	for i := range level.directArguments {
		all = append(all, &level.directArguments[i])
	}
	for _, w := range level.windows {
		all = append(all, plan.ExpressionRefs(w)...)
	}
	return append(all, &s.having)
}

// rewrite gives one result for one expression, which a sort key may share with an output.
func (g *grouper) rewrite(e plan.Expr) plan.Expr {
	if _, done := g.rewritten[e]; !done {
		g.rewritten[e] = plan.Rewrite(e, g.replace)
	}
	return g.rewritten[e]
}

func (g *grouper) replace(e plan.Expr) plan.Expr {
	for i, group := range g.node.Groups {
		if plan.Equal(e, group.Value) {
			return g.results[i]
		}
	}
	switch e.(type) {
	case *plan.Column, *plan.Subquery:
		for _, slot := range plan.Reads(e) {
			if g.ungrouped[slot] && !g.carryDependent(slot) {
				g.failUngrouped(slot, e)
			}
		}
	}
	return nil
}

// carryDependent keeps a column whose table is grouped by its primary key.
func (g *grouper) carryDependent(slot plan.Slot) bool {
	for _, from := range g.scope.sources {
		i := slices.IndexFunc(from.columns, func(c column) bool { return slices.Equal(plan.Reads(c.value), []plan.Slot{slot}) })
		if from.scan == nil || i < 0 {
			continue
		}
		for _, key := range from.scan.Table.Constraints {
			if key.Kind != catalog.PrimaryKey || slices.ContainsFunc(key.Columns, func(c int) bool { return !g.isKey(from.scan.Slots[c]) }) {
				continue
			}
			value := from.columns[i].value
			call := &plan.Call{Typed: value.Result(), Function: anyValue, Args: []plan.Expr{value}}
			g.node.Aggregates = append(g.node.Aggregates, plan.AggregateCall{Slot: slot, Call: call})
			delete(g.ungrouped, slot)
			return true
		}
	}
	return false
}

func (g *grouper) isKey(slot plan.Slot) bool {
	return slices.ContainsFunc(g.node.Groups, func(a plan.Assignment) bool { return a.Slot == slot })
}

func (g *grouper) failUngrouped(slot plan.Slot, in plan.Expr) {
	name, location := "?column?", nowhere
	for _, r := range g.scope.level.references {
		if !r.aggregated && slices.Contains(plan.Reads(r.value), slot) {
			name, location = dotted(r.qualifier, r.name), r.location
			break
		}
	}
	if _, ok := in.(*plan.Subquery); ok {
		g.fail(location, pgerr.GroupingError, `subquery uses ungrouped column "%s" from outer query`, name)
	}
	g.fail(location, pgerr.GroupingError, `column "%s" must appear in the GROUP BY clause or be used in an aggregate function`, name)
}

// anyValue aggregates a column that is the same in all rows of a group.
var anyValue = &builtin.Function{
	Name: "any_value", Args: []*types.Type{types.AnyElement}, Result: types.AnyElement,
	Aggregate: func(*builtin.Call) builtin.Accumulator { return &lastValue{} },
}

type lastValue struct{ value types.Value }

func (l *lastValue) Add(args []types.Value) error {
	l.value = args[0]
	return nil
}

func (l *lastValue) Result() (types.Value, error) { return l.value, nil }
