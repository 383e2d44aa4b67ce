package sql

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

func (b *binder) subLink(n *pg.SubLink) plan.Expr {
	switch n.SubLinkType {
	case pg.SubLinkType_EXISTS_SUBLINK:
		return newSubquery(plan.ExistsSubquery, plan.Boolean, b.subselect(n), nil)
	case pg.SubLinkType_ANY_SUBLINK, pg.SubLinkType_ALL_SUBLINK:
		kind, name := plan.AnySubquery, "="
		if n.SubLinkType == pg.SubLinkType_ALL_SUBLINK {
			kind = plan.AllSubquery
		}
		if len(n.OperName) > 0 {
			_, name = b.qualifiedName(n.OperName, n.Location)
		}
		return b.compareToSubquery(kind, name, b.operand(n.Testexpr), n)
	}
	rows := b.subselect(n)
	if len(rows.columns) != 1 {
		b.fail(n.Location, pgerr.SyntaxError, "subquery must return only one column")
	}
	b.inherit(rows.columns[0].collation)
	value := rows.columns[0].value
	if n.SubLinkType != pg.SubLinkType_ARRAY_SUBLINK {
		return newSubquery(plan.ScalarSubquery, value.Result(), rows, value)
	}
	t := value.Result()
	if !t.Declared().IsArray() {
		t = b.arrayHolding(t, n.Location)
	}
	return newSubquery(plan.ArraySubquery, t, rows, value)
}

func (b *binder) subselect(n *pg.SubLink) rowSet {
	if b.clause.noSubqueries {
		b.fail(n.Location, pgerr.FeatureNotSupported, "cannot use subquery in %s", b.clause.name)
	}
	defer b.enter(&scope{parent: b.scope, sublink: true})()
	return b.resolvedRows(b.selectRows(n.Subselect.GetSelectStmt()))
}

func newSubquery(kind plan.SubqueryKind, t plan.Typed, rows rowSet, value plan.Expr) *plan.Subquery {
	whole := &plan.Subquery{Typed: plan.Boolean, Input: rows.node, Value: &plan.Row{Fields: rows.values()}}
	return &plan.Subquery{Typed: t, Kind: kind, Input: rows.node, Value: value, Correlated: len(plan.Reads(whole)) > 0}
}

// compareToSubquery binds left op ANY (subquery), ALL, or a row op (subquery).
func (b *binder) compareToSubquery(kind plan.SubqueryKind, name string, left operand, n *pg.SubLink) plan.Expr {
	rows := b.subselect(n)
	fields := []operand{left}
	if left.node.GetRowExpr() != nil {
		fields = fieldsOf(left)
	}
	switch {
	case len(rows.columns) > len(fields):
		b.fail(n.Location, pgerr.SyntaxError, "subquery has too many columns")
	case len(rows.columns) < len(fields) || len(fields) == 0:
		b.fail(n.Location, pgerr.SyntaxError, "subquery has too few columns")
	}
	right := &plan.Row{Typed: typed(types.Record), Fields: rows.values()}
	if kind == plan.ScalarSubquery {
		return b.compareToRow(name, left, rows, n.Location)
	}
	q := newSubquery(kind, plan.Boolean, rows, nil)
	if e := b.asArrayTest(q, name, fields, right.Fields, n.Location); e != nil {
		return e
	}
	// The left side is computed outside, where grouping and the planner can see it.
	var bind func(i int) plan.Expr
	bind = func(i int) plan.Expr {
		if i == len(fields) {
			outer := &plan.Row{Typed: right.Typed, Fields: exprsOf(fields)}
			b.setTest(q, b.compare(name, left.with(outer), operandAt(right, n.Location), n.Location), name, n.Location)
			return q
		}
		if typeOf(fields[i]) == types.Unknown {
			return bind(i + 1)
		}
		return b.let(fields[i], func(held operand) plan.Expr {
			fields[i] = held
			return bind(i + 1)
		})
	}
	if len(fields) > 1 {
		return bind(0)
	}
	single := func(left operand) plan.Expr {
		b.setTest(q, b.operate(name, left, operandAt(right.Fields[0], n.Location), n.Location), name, n.Location)
		return q
	}
	if typeOf(fields[0]) == types.Unknown {
		return single(fields[0])
	}
	return b.let(fields[0], single)
}

func (b *binder) setTest(q *plan.Subquery, test plan.Expr, name string, location int32) {
	if t := typeOf(test); t != types.Bool {
		b.fail(location, pgerr.DatatypeMismatch, "row comparison operator must yield type boolean, not type %s", t)
	}
	q.Value = test
	if call, ok := test.(*plan.Call); ok && name == "=" && q.Kind == plan.AnySubquery && !q.Correlated {
		if t := typeOf(call.Args[0]); t == typeOf(call.Args[1]) && t.Ordered() {
			q.Outer, q.Inner = call.Args[0], call.Args[1]
		}
	}
}

// asArrayTest binds x IN (an uncorrelated subquery) as x = ANY (ARRAY(…)), which
// an index on x can serve. It returns nil for any other comparison.
func (b *binder) asArrayTest(q *plan.Subquery, name string, left []operand, right []plan.Expr, location int32) plan.Expr {
	t := typeOf(right[0])
	if q.Correlated || q.Kind != plan.AnySubquery || name != "=" || len(left) != 1 || t.IsArray() || t.Array == nil || t.IsRecord() {
		return nil
	}
	test := b.operate(name, left[0], operandAt(right[0], location), location)
	element := test.Args[1]
	if typeOf(element).Array == nil {
		return nil
	}
	test.Args[1] = &plan.Subquery{Typed: typed(typeOf(element).Array), Kind: plan.ArraySubquery, Input: q.Input, Value: element}
	return &plan.Quantified{Typed: plan.Boolean, Test: test}
}

// compareToRow binds (a, b) op (SELECT x, y).
func (b *binder) compareToRow(name string, left operand, rows rowSet, location int32) plan.Expr {
	return b.let(operandAt(b.rowSubquery(rows), location), func(record operand) plan.Expr {
		right := rowSet{columns: b.allFields(record)}.values()
		return b.compare(name, left, record.with(&plan.Row{Typed: typed(types.Record), Fields: right}), location)
	})
}

// rowSubquery gives the only row of a subquery as a record.
func (b *binder) rowSubquery(rows rowSet) plan.Expr {
	row := &plan.Row{Typed: typed(types.Record), Fields: rows.values(), Names: slices.Repeat([]string{""}, len(rows.columns))}
	return newSubquery(plan.ScalarSubquery, row.Typed, rows, row)
}
