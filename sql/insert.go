package sql

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

// insertion is an INSERT being bound.
type insertion struct {
	*writer
	stmt *pg.InsertStmt
	// positions are the columns that the input gives, in its order.
	positions []int
}

func (b *binder) insert(n *pg.InsertStmt) rowSet {
	defer b.enterLevel()()
	in := &insertion{writer: b.writerOf(n.Relation), stmt: n}
	in.positions = in.listedColumns(n.Cols)
	node := &plan.Insert{Input: plan.OneRow()}
	var values []plan.Expr
	switch input := n.SelectStmt.GetSelectStmt(); {
	case input == nil:
	case len(input.ValuesLists) > 0 && !hasOwnClauses(input):
		node.Input, values = in.fromValues(b.spreadRecords(input.ValuesLists))
	default:
		rows := b.selectRows(input)
		in.checkWidth(len(rows.columns), func(i int) int32 { return rows.columns[i].location })
		for i, c := range rows.columns {
			values = append(values, in.given(in.positions[i], c.value, c.location))
		}
		node.Input = rows.node
	}
	node.Values = in.withDefaults(in.positions, values)
	if n.OnConflictClause != nil {
		node.OnConflict = in.onConflict(n.OnConflictClause)
	}
	columns := in.returning(&node.Target, catalog.OnInsert, n.ReturningList, nil)
	in.secureInsert(node)
	return rowSet{node, columns}
}

// listedColumns resolves a list of columns; an empty one stands for all.
func (w *writer) listedColumns(nodes []*pg.Node) (positions []int) {
	for _, node := range nodes {
		name, location := node.GetString_().GetSval(), nowhere
		if target := node.GetResTarget(); target != nil {
			name, location = target.Name, target.Location
			if len(target.Indirection) > 0 {
				w.unsupported(location, "assigning to part of a column")
			}
		}
		position := w.position(name, location)
		if slices.Contains(positions, position) {
			w.fail(location, pgerr.DuplicateColumn, `column "%s" specified more than once`, name)
		}
		positions = append(positions, position)
	}
	for i, c := range w.table.Columns {
		if len(nodes) == 0 && !c.Dropped {
			positions = append(positions, i)
		}
	}
	return positions
}

// withDefaults spreads values over a whole row.
func (w *writer) withDefaults(positions []int, values []plan.Expr) []plan.Expr {
	row := make([]plan.Expr, len(w.table.Columns))
	for i, value := range values {
		row[positions[i]] = value
	}
	for i, c := range w.table.Columns {
		if row[i] == nil && !c.Dropped {
			row[i] = w.defaultOf(i)
		}
	}
	return row
}

func (in *insertion) checkWidth(width int, locate func(int) int32) {
	if width > len(in.positions) {
		in.fail(locate(len(in.positions)), pgerr.SyntaxError, "INSERT has more expressions than target columns")
	}
	if width < len(in.stmt.Cols) {
		in.fail(locationOf(in.stmt.Cols[width]), pgerr.SyntaxError, "INSERT has more target columns than expressions")
	}
}

// fromValues converts each value straight to its column's type.
func (in *insertion) fromValues(lists []*pg.Node) (plan.Node, []plan.Expr) {
	defer in.inClause(clause{name: "VALUES", sets: len(lists) == 1})()
	first := lists[0].GetList().Items
	in.checkWidth(len(first), func(i int) int32 { return locationOf(first[i]) })
	node := &plan.Values{Rows: make([][]plan.Expr, len(lists))}
	for i, list := range lists {
		node.Rows[i] = make([]plan.Expr, len(first))
		for j, item := range in.valuesRow(list, len(first)) {
			if item.GetSetToDefault() != nil {
				node.Rows[i][j] = in.defaultOf(in.positions[j])
			} else {
				node.Rows[i][j] = in.given(in.positions[j], in.expr(item), locationOf(item))
			}
		}
	}
	if len(lists) == 1 {
		return joinSets(plan.OneRow(), in.scope.level.sets), node.Rows[0]
	}
	var values []plan.Expr
	for i, position := range in.positions[:len(first)] {
		c := &in.table.Columns[position]
		value := in.newColumn(in.columnType(c), "", c.Name)
		node.Slots, values = append(node.Slots, value.Slot), append(values, in.checkOnce(node.Rows, i, value))
	}
	return node, values
}

// given returns what a column gets when the statement supplies e for it.
func (in *insertion) given(position int, e plan.Expr, location int32) plan.Expr {
	value := in.valueFor(position, e, location)
	c := &in.table.Columns[position]
	refusal := func() *pgerr.Error {
		return pgerr.New(pgerr.GeneratedAlways, `cannot insert a non-DEFAULT value into column "%s"`, c.Name)
	}
	switch override := in.stmt.Override; {
	case c.Generated:
		in.check(nowhere, refusal().WithDetail(`Column "%s" is a generated column.`, c.Name))
	case c.Identity != "" && override == pg.OverridingKind_OVERRIDING_USER_VALUE:
		return in.defaultOf(position)
	case c.Identity == "a" && override != pg.OverridingKind_OVERRIDING_SYSTEM_VALUE:
		in.check(nowhere, refusal().WithDetail(`Column "%s" is an identity column defined as GENERATED ALWAYS.`, c.Name).
			WithHint("Use OVERRIDING SYSTEM VALUE to override."))
	}
	return value
}
