package sql

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

func (b *binder) update(n *pg.UpdateStmt) rowSet {
	defer b.enterLevel()()
	w, node := b.writerOf(n.Relation), &plan.Update{}
	node.Input, node.Claim = w.chosenRows(n.FromClause, n.WhereClause)
	node.Set = w.setList(n.TargetList)
	columns := w.returning(&node.Target, catalog.OnUpdate, n.ReturningList, b.scope.sources[1:])
	w.secureUpdate(node)
	return rowSet{node, columns}
}

func (b *binder) delete(n *pg.DeleteStmt) rowSet {
	defer b.enterLevel()()
	w, node := b.writerOf(n.Relation), &plan.Delete{}
	node.Input, node.Claim = w.chosenRows(n.UsingClause, n.WhereClause)
	columns := w.returning(&node.Target, catalog.OnDelete, n.ReturningList, b.scope.sources[1:])
	w.secureChange(&node.Claim, catalog.Delete, catalog.ForDelete)
	return rowSet{node, columns}
}

// chosenRows binds the table's rows, joined to other items and filtered.
func (w *writer) chosenRows(items []*pg.Node, condition *pg.Node) (plan.Node, plan.Claim) {
	target := w.row()
	var input plan.Node = target.scan
	if len(items) > 0 {
		// The items may not refer to the table, so it enters the scope after them.
		input = &plan.Join{Left: input, Right: w.from(nil, items)}
	}
	w.scope.sources = w.beside([]*source{target}, w.scope.sources)
	where := w.where(condition, "WHERE")
	return plan.Filtered(input, where), w.claim(target, where)
}

// setList binds SET, with an entry per column.
func (w *writer) setList(nodes []*pg.Node) []plan.Expr {
	defer w.inClause(clause{name: "UPDATE"})()
	set := make([]plan.Expr, len(w.table.Columns))
	assigned := map[int]bool{}
	w.assigned = assigned
	var row []operand
	for _, node := range nodes {
		target := node.GetResTarget()
		position := w.position(target.Name, target.Location)
		if len(target.Indirection) > 0 {
			w.unsupported(target.Location, "assigning to part of a column")
		}
		if assigned[position] {
			w.fail(nowhere, pgerr.SyntaxError, `multiple assignments to same column "%s"`, target.Name)
		}
		assigned[position] = true
		if multiple := target.Val.GetMultiAssignRef(); multiple == nil {
			set[position] = w.newValue(position, w.valueOrDefault(target.Val))
		} else {
			if multiple.Colno == 1 {
				row = w.assignedRow(multiple)
			}
			set[position] = w.newValue(position, row[multiple.Colno-1])
		}
	}
	return set
}

// valueOrDefault returns the zero operand for DEFAULT.
func (w *writer) valueOrDefault(node *pg.Node) operand {
	if node.GetSetToDefault() != nil {
		return operand{}
	}
	return w.operand(node)
}

func (w *writer) newValue(position int, value operand) plan.Expr {
	c := &w.table.Columns[position]
	refusal := func() *pgerr.Error {
		return pgerr.New(pgerr.GeneratedAlways, `column "%s" can only be updated to DEFAULT`, c.Name)
	}
	switch {
	case value.Expr == nil && c.Generated:
		return nil
	case value.Expr == nil:
		return w.defaultOf(position)
	case c.Generated:
		w.check(nowhere, refusal().WithDetail(`Column "%s" is a generated column.`, c.Name))
	case c.Identity == "a":
		w.check(nowhere, refusal().WithDetail(`Column "%s" is an identity column defined as GENERATED ALWAYS.`, c.Name))
	}
	return w.valueFor(position, value.Expr, value.location())
}

// assignedRow binds the right side of SET (a, b) = ….
func (w *writer) assignedRow(n *pg.MultiAssignRef) (row []operand) {
	location := locationOf(n.Source)
	switch link := n.Source.GetSubLink(); {
	case n.Source.GetRowExpr() != nil:
		for _, item := range n.Source.GetRowExpr().Args {
			if !isStar(item.GetColumnRef()) {
				row = append(row, w.valueOrDefault(item))
				continue
			}
			for _, c := range w.expand(item) {
				row = append(row, operandAt(c.value, c.location))
			}
		}
	case link.GetSubLinkType() == pg.SubLinkType_EXPR_SUBLINK:
		record := w.rowSubquery(w.subselect(link))
		if plan.Volatile(record) {
			// Each column would run it for itself.
			w.unsupported(location, "a volatile correlated subquery for several columns")
		}
		for _, c := range w.allFields(operandAt(record, location)) {
			row = append(row, operandAt(c.value, location))
		}
	default:
		w.fail(location, pgerr.FeatureNotSupported, "source for a multiple-column UPDATE item must be a sub-SELECT or ROW() expression")
	}
	if len(row) != int(n.Ncolumns) {
		w.fail(location, pgerr.SyntaxError, "number of columns does not match number of values")
	}
	return row
}
