package sql

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// maxColumns is PostgreSQL's limit on a select list.
const maxColumns = 1664

// selection is a SELECT whose clauses are bound, but not yet made operators.
type selection struct {
	rowSet
	having   plan.Expr
	groups   []plan.Expr
	order    []plan.SortKey
	distinct []plan.Expr
	bounds   plan.Bounds
}

// selectRows binds a SELECT inside another statement. Its literals stay untyped.
func (b *binder) selectRows(n *pg.SelectStmt) rowSet {
	defer b.suspendDerivation()()
	rows := b.with(n.WithClause, n, false, func() rowSet { return b.selectBody(n) })
	b.noteRows(n, rows)
	return rows
}

func (b *binder) selectBody(n *pg.SelectStmt) rowSet {
	if n.IntoClause != nil {
		b.fail(n.IntoClause.Rel.Location, pgerr.SyntaxError, "SELECT ... INTO is not allowed here")
	}
	defer b.inClause(selectList)()
	switch {
	case n.Larg != nil:
		return b.orderedResult(n, b.setOperation(n), "UNION/INTERSECT/EXCEPT")
	case len(n.ValuesLists) > 0:
		return b.orderedResult(n, b.valuesList(b.spreadRecords(n.ValuesLists)), "VALUES")
	}
	defer b.enterLevel()()
	level := b.scope.level
	s := &selection{}
	s.node = b.from(nil, n.FromClause)
	b.declareWindows(n.WindowClause)

	level.references = nil
	s.columns = b.targets(n.TargetList)
	outsideWhere := len(level.references)
	where := b.where(n.WhereClause, "WHERE")
	level.references = level.references[:outsideWhere]
	s.node = plan.Filtered(s.node, where)

	s.having = b.having(n.HavingClause)
	s.order = b.orderBy(s, n.SortClause)
	s.groups = b.groupBy(s, n.GroupClause)
	s.distinct = b.distinctOn(s, n)
	s.bounds = b.limits(n)

	grouped := len(n.GroupClause) > 0 || s.having != nil || len(level.aggregates) > 0
	if grouped {
		b.group(s)
	}
	late := s.takeLateSets(level)
	s.node = joinSets(b.windowed(s.node, level.windows), level.sets)
	b.sortAndDeduplicate(s, len(n.LockingClause) == 0)
	s.node = joinSets(s.node, late)
	b.lockRows(s, n, where)
	return s.limited()
}

// takeLateSets removes the level's sets if they are to expand the rows that
// DISTINCT ON keeps, as they do in PostgreSQL when no key needs them.
func (s *selection) takeLateSets(level *level) (late []plan.TableFunction) {
	if s.distinct == nil || len(s.order) == 0 {
		return nil
	}
	for _, set := range level.sets {
		if slices.ContainsFunc(s.order, func(key plan.SortKey) bool { return readsAny(key.Value, set.Slots) }) ||
			slices.ContainsFunc(s.distinct, func(key plan.Expr) bool { return readsAny(key, set.Slots) }) {
			return nil
		}
	}
	late, level.sets = level.sets, nil
	return late
}

// orderedResult applies ORDER BY and LIMIT to a set operation or to VALUES.
func (b *binder) orderedResult(n *pg.SelectStmt, rows rowSet, construct string) rowSet {
	if len(n.LockingClause) > 0 {
		b.fail(nowhere, pgerr.FeatureNotSupported, "%s is not allowed with %s", lockName(n.LockingClause[0]), construct)
	}
	defer b.enterLevel(&source{columns: rows.columns})()
	defer b.inClause(clause{name: "ORDER BY"})()
	s := &selection{rowSet: rows}
	s.order = b.sortKeys(n.SortClause, func(node *pg.Node) plan.Expr {
		key := b.outputOrExpr(s, node, "ORDER BY")
		if _, plain := key.(*plan.Column); !plain && n.Larg != nil {
			b.check(locationOf(node), pgerr.New(pgerr.FeatureNotSupported, "invalid UNION/INTERSECT/EXCEPT ORDER BY clause").
				WithDetail("Only result column names can be used, not expressions or functions.").
				WithHint("Add the expression/function to every SELECT, or move the UNION into a FROM clause."))
		}
		return key
	})
	s.bounds = b.limits(n)
	b.sortAndDeduplicate(s, true)
	return s.limited()
}

func (s *selection) limited() rowSet {
	if s.bounds != (plan.Bounds{}) {
		s.node = &plan.Limit{Input: s.node, Bounds: s.bounds}
	}
	return s.rowSet
}

// targets binds a select list or RETURNING.
func (b *binder) targets(nodes []*pg.Node) []column {
	columns := []column{}
	for _, node := range nodes {
		target := node.GetResTarget()
		if star := target.Val.GetColumnRef(); isStar(star) {
			expanded, spelled := b.expandStar(star)
			columns = append(columns, expanded...)
			if b.notes != nil {
				b.notes.stars[target] = spelled
			}
		} else {
			expanded := b.expand(target.Val)
			if !endsInStar(target.Val) {
				expanded[0].name, expanded[0].location = targetName(target), target.Location
			}
			columns = append(columns, expanded...)
		}
		b.checkListLength(len(columns))
	}
	for i := range columns {
		columns[i].stored, columns[i].field = false, catalog.Use{}
	}
	return columns
}

func (b *binder) checkListLength(entries int) {
	if entries > maxColumns {
		b.fail(nowhere, pgerr.TooManyColumns, "target lists can have at most %d entries", maxColumns)
	}
}

func endsInStar(node *pg.Node) bool {
	steps := node.GetAIndirection().GetIndirection()
	return len(steps) > 0 && steps[len(steps)-1].GetAStar() != nil
}

// expand binds an item of a list, where a star stands for several.
func (b *binder) expand(node *pg.Node) []column {
	switch ref := node.GetColumnRef(); {
	case isStar(ref):
		columns, _ := b.expandStar(ref)
		return columns
	case ref != nil:
		c := b.column(ref)
		b.noteExpr(node, c.value)
		return []column{c}
	case endsInStar(node):
		n := node.GetAIndirection()
		return b.allFields(b.follow(b.operand(n.Arg), n.Indirection[:len(n.Indirection)-1]))
	}
	value, c := b.collated(node)
	return []column{{value: value, collation: c.ofColumn()}}
}

func (b *binder) having(node *pg.Node) plan.Expr {
	if node == nil {
		return nil
	}
	defer b.inClause(clause{name: "HAVING", aggregates: true})()
	return b.argumentOf("HAVING", b.operand(node), types.Bool)
}

func (b *binder) limits(n *pg.SelectStmt) plan.Bounds {
	if n.LimitOption == pg.LimitOption_LIMIT_OPTION_WITH_TIES {
		b.unsupported(locationOf(n.LimitCount), "WITH TIES")
	}
	bind := func(node *pg.Node, construct string) plan.Expr {
		if node == nil || node.GetAConst().GetIsnull() {
			return nil
		}
		defer b.inClause(clause{name: construct})()
		level := b.scope.level
		before := len(level.references)
		e := b.argumentOf(construct, b.operand(node), types.Int8)
		if len(level.references) > before {
			b.fail(level.references[before].location, pgerr.InvalidColumnReference, "argument of %s must not contain variables", construct)
		}
		return e
	}
	offset := bind(n.LimitOffset, "OFFSET")
	return plan.Bounds{Count: bind(n.LimitCount, "LIMIT"), Offset: offset}
}

// resolvedRows makes the untyped columns text.
func (b *binder) resolvedRows(rows rowSet) rowSet {
	rows.columns = slices.Clone(rows.columns)
	for i := range rows.columns {
		rows.columns[i].value = b.resolved(rows.columns[i].value)
	}
	return rows
}

// asSubquery readies rows for use in FROM. A column stays an expression, to be
// computed where it is used, unless doing so twice would differ or cost much.
func (b *binder) asSubquery(rows rowSet) rowSet {
	rows = b.resolvedRows(rows)
	project := &plan.Project{Input: rows.node}
	for i, c := range rows.columns {
		if !plan.Repeatable(c.value) {
			rows.columns[i].value = b.compute(project, c.value, c.name)
		}
	}
	rows.node = projected(project)
	return rows
}

// compute has project evaluate e, and returns the result.
func (b *binder) compute(project *plan.Project, e plan.Expr, name string) *plan.Column {
	held := b.holder(e, "", name)
	project.Assignments = append(project.Assignments, plan.Assignment{Slot: held.Slot, Value: e})
	return held
}

// projected returns project, or its input if it has nothing to compute.
func projected(project *plan.Project) plan.Node {
	if len(project.Assignments) == 0 {
		return project.Input
	}
	return project
}
