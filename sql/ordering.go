package sql

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
)

func (b *binder) sortKeys(nodes []*pg.Node, bind func(*pg.Node) plan.Expr) []plan.SortKey {
	b.checkListLength(len(nodes))
	var keys []plan.SortKey
	for _, node := range nodes {
		n := node.GetSortBy()
		key := plan.SortKey{Value: b.resolved(bind(n.Node)), Descending: n.SortbyDir == pg.SortByDir_SORTBY_DESC}
		if t := typeOf(key.Value); !t.Ordered() {
			b.check(locationOf(node), pgerr.New(pgerr.UndefinedFunction, "could not identify an ordering operator for type %s", t).
				WithHint("Use an explicit ordering operator or modify the query."))
		}
		if n.SortbyDir == pg.SortByDir_SORTBY_USING {
			name := lastName(n.UseOp)
			key.Descending = name == ">"
			if name != "<" && name != ">" {
				b.fail(n.Location, pgerr.WrongObjectType, "operator %s is not a valid ordering operator", name)
			}
		}
		key.NullsFirst = n.SortbyNulls == pg.SortByNulls_SORTBY_NULLS_FIRST ||
			n.SortbyNulls != pg.SortByNulls_SORTBY_NULLS_LAST && key.Descending
		keys = append(keys, key)
	}
	return keys
}

func sameKeys(a, b []plan.SortKey) bool { return len(a) == len(b) && plan.OrderedBy(a, b) }

func (b *binder) orderBy(s *selection, nodes []*pg.Node) []plan.SortKey {
	defer b.inClause(orderList)()
	return b.sortKeys(nodes, func(node *pg.Node) plan.Expr { return b.outputOrExpr(s, node, "ORDER BY") })
}

// outputOrExpr binds an output column's name or position, or else an expression.
// If an output column has that value, the result is that very expression.
func (b *binder) outputOrExpr(s *selection, node *pg.Node, construct string) plan.Expr {
	i := b.outputPosition(s, node, construct)
	if i >= 0 && b.notes != nil {
		b.notes.outputKeys[node] = i
	}
	if i < 0 {
		e := b.expr(node)
		i = slices.IndexFunc(s.columns, func(c column) bool { return plan.Equal(c.value, e) })
		if i < 0 {
			return b.resolved(e)
		}
	}
	s.columns[i].value = b.resolved(s.columns[i].value)
	return s.columns[i].value
}

func (b *binder) outputPosition(s *selection, node *pg.Node, construct string) int {
	if literal := node.GetAConst(); literal != nil {
		if literal.GetIval() == nil {
			b.fail(literal.Location, pgerr.SyntaxError, "non-integer constant in %s", construct)
		}
		position := int(literal.GetIval().Ival)
		if position < 1 || position > len(s.columns) {
			b.fail(literal.Location, pgerr.InvalidColumnReference, "%s position %d is not in select list", construct, position)
		}
		return position - 1
	}
	ref := node.GetColumnRef()
	if len(ref.GetFields()) != 1 || isStar(ref) {
		return -1
	}
	name, found := lastName(ref.Fields), -1
	if construct == "GROUP BY" {
		if _, from := b.columnOf(b.scope.sources, name, false, ref.Location); from != nil {
			return -1
		}
	}
	for i, c := range s.columns {
		switch {
		case c.name != name:
		case found < 0:
			found = i
		case !plan.Equal(c.value, s.columns[found].value):
			b.fail(ref.Location, pgerr.AmbiguousColumn, `%s "%s" is ambiguous`, construct, name)
		}
	}
	return found
}

// distinctOn binds DISTINCT [ON], and returns the values that must differ.
func (b *binder) distinctOn(s *selection, n *pg.SelectStmt) (keys []plan.Expr) {
	if len(n.DistinctClause) == 0 {
		return nil
	}
	b.checkListLength(len(n.DistinctClause))
	isKey := func(key plan.SortKey) bool { return containsEqual(keys, key.Value) }
	if unwrap(n.DistinctClause[0]) == nil {
		s.rowSet = b.resolvedRows(s.rowSet)
		for _, c := range s.columns {
			b.requireEquality(c.value, c.location)
		}
		keys = s.values()
		for i, key := range s.order {
			if !isKey(key) {
				b.fail(locationOf(n.SortClause[i]), pgerr.InvalidColumnReference, "for SELECT DISTINCT, ORDER BY expressions must appear in select list")
			}
		}
		return keys
	}
	for _, node := range n.DistinctClause {
		key := b.outputOrExpr(s, node, "DISTINCT ON")
		b.requireEquality(key, locationOf(node))
		keys = append(keys, key)
	}
	var leading []plan.Expr
	for _, key := range s.order {
		if !isKey(key) {
			break
		}
		leading = append(leading, key.Value)
	}
	for i, key := range keys {
		switch {
		case containsEqual(leading, key):
		case len(leading) < len(s.order):
			b.fail(locationOf(n.DistinctClause[i]), pgerr.InvalidColumnReference, "SELECT DISTINCT ON expressions must match initial ORDER BY expressions")
		default:
			leading, s.order = append(leading, key), append(s.order, plan.SortKey{Value: key})
		}
	}
	return keys
}

func containsEqual(list []plan.Expr, e plan.Expr) bool {
	return slices.ContainsFunc(list, func(other plan.Expr) bool { return plan.Equal(other, e) })
}

// sortAndDeduplicate applies ORDER BY and DISTINCT. Their keys are computed once,
// below the sort, and with reuse the output reads the results.
func (b *binder) sortAndDeduplicate(s *selection, reuse bool) {
	project := &plan.Project{Input: s.node}
	var held []plan.Expr
	computed := func(e plan.Expr) plan.Expr {
		for i, a := range project.Assignments {
			if a.Value == e || plan.Equal(a.Value, e) && !plan.Volatile(e) {
				return held[i]
			}
		}
		return nil
	}
	key := func(e plan.Expr) plan.Expr {
		switch e.(type) {
		case *plan.Column, *plan.Const, *plan.Param:
			return e
		}
		if result := computed(e); result != nil {
			return result
		}
		result := b.compute(project, e, "")
		result.Source = e
		held = append(held, result)
		return result
	}
	for i := range s.order {
		s.order[i].Value = key(s.order[i].Value)
	}
	for i := range s.distinct {
		s.distinct[i] = key(s.distinct[i])
	}
	s.node = projected(project)
	if len(held) > 0 && reuse {
		s.columns = slices.Clone(s.columns)
		for i := range s.columns {
			s.columns[i].value = plan.Rewrite(s.columns[i].value, computed)
		}
	}
	if len(s.order) > 0 {
		s.node = &plan.Sort{Input: s.node, Keys: s.order}
	}
	if s.distinct != nil {
		s.node = &plan.Unique{Input: s.node, Keys: s.distinct}
	}
}
