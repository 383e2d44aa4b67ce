package sql

import (
	"cmp"
	"slices"
	"strconv"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
)

var setKinds = map[pg.SetOperation]struct {
	kind plan.SetKind
	name string
}{
	pg.SetOperation_SETOP_UNION:     {plan.Union, "UNION"},
	pg.SetOperation_SETOP_INTERSECT: {plan.Intersect, "INTERSECT"},
	pg.SetOperation_SETOP_EXCEPT:    {plan.Except, "EXCEPT"},
}

// operandsOf lists the inputs of a set operation, all at once for a chain of unions.
func operandsOf(n *pg.SelectStmt) []*pg.SelectStmt {
	list, left := []*pg.SelectStmt{n.Rarg}, n.Larg
	for n.Op == pg.SetOperation_SETOP_UNION && left.Op == n.Op && left.All == n.All && !hasOwnClauses(left) {
		list, left = append(list, left.Rarg), left.Larg
	}
	list = append(list, left)
	slices.Reverse(list)
	return list
}

func hasOwnClauses(n *pg.SelectStmt) bool {
	return n.WithClause != nil || n.LimitCount != nil || n.LimitOffset != nil || len(n.SortClause)+len(n.LockingClause) > 0
}

func (b *binder) setOperation(n *pg.SelectStmt) rowSet {
	kind := setKinds[n.Op]
	node := &plan.SetOperation{Kind: kind.kind, All: n.All}
	var inputs []rowSet
	for _, input := range operandsOf(n) {
		rows := b.selectRows(input)
		inputs = append(inputs, rows)
		if len(rows.columns) != len(inputs[0].columns) {
			b.failOnWidth(kind.name, rows)
		}
		node.Branches = append(node.Branches, plan.Branch{Input: rows.node})
	}
	result := rowSet{node: node, columns: []column{}}
	for i, first := range inputs[0].columns {
		list := make([]operand, len(inputs))
		for j, rows := range inputs {
			list[j] = operandAt(rows.columns[i].value, rows.columns[i].location)
		}
		values, t := b.unify(kind.name, list)
		for j, value := range values {
			node.Branches[j].Output = append(node.Branches[j].Output, value)
		}
		out := b.newColumn(t, "", first.name)
		if shape := b.shapeOf(values[0]); shape != nil && !slices.ContainsFunc(values, func(e plan.Expr) bool { return !slices.Equal(b.shapeOf(e), shape) }) {
			out = b.holder(values[0], "", first.name)
		}
		if !n.All || kind.kind != plan.Union {
			b.requireEquality(out, first.location)
		}
		node.Slots = append(node.Slots, out.Slot)
		merged := column{name: first.name, value: out, location: first.location}
		for _, input := range inputs {
			merged.collation = cmp.Or(merged.collation, input.columns[i].collation)
		}
		result.columns = append(result.columns, merged)
	}
	return result
}

func (b *binder) failOnWidth(construct string, rows rowSet) {
	location := nowhere
	if len(rows.columns) > 0 {
		location = rows.columns[0].location
	}
	b.fail(location, pgerr.SyntaxError, "each %s query must have the same number of columns", construct)
}

func (b *binder) valuesList(lists []*pg.Node) rowSet {
	defer b.enterLevel()()
	defer b.inClause(clause{name: "VALUES"})()
	width := len(lists[0].GetList().Items)
	if width > maxColumns {
		b.fail(nowhere, pgerr.TooManyColumns, "VALUES lists can have at most %d entries", maxColumns)
	}
	byColumn := make([][]operand, width)
	collations := make([]collation, width)
	node := &plan.Values{Rows: make([][]plan.Expr, len(lists))}
	for i, list := range lists {
		for j, item := range b.valuesRow(list, width) {
			value, c := b.collated(item)
			byColumn[j] = append(byColumn[j], operand{Expr: value, node: item})
			collations[j] = cmp.Or(collations[j], c.ofColumn())
		}
		node.Rows[i] = make([]plan.Expr, width)
	}
	rows := rowSet{node: node}
	for j, list := range byColumn {
		values, t := b.unify("VALUES", list)
		for i, value := range values {
			node.Rows[i][j] = value
		}
		out := b.newColumn(t, "", "column"+strconv.Itoa(j+1))
		node.Slots = append(node.Slots, out.Slot)
		rows.columns = append(rows.columns, column{name: out.Name, value: out, location: list[0].location(), collation: collations[j]})
	}
	return rows
}

func (b *binder) valuesRow(list *pg.Node, width int) []*pg.Node {
	items := list.GetList().Items
	if len(items) != width {
		b.fail(locationOf(items[0]), pgerr.SyntaxError, "VALUES lists must all be the same length")
	}
	return items
}
