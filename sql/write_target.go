package sql

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

// writer binds values for the columns of the table that a statement writes.
type writer struct {
	*binder
	table *catalog.Table
	alias *pg.Alias
	// defaults has each column's default, once it has been bound.
	defaults map[int]plan.Expr
	// reads is set by returning, if the statement looks at the table's rows.
	reads bool
	// assigned has the columns of SET.
	assigned map[int]bool
}

func (b *binder) writerOf(n *pg.RangeVar) *writer {
	switch relation := b.relation(n).(type) {
	case *catalog.Table:
		b.refuseMaterialized(relation)
		b.touch(plan.TableUse{OID: relation.OID, Writes: true})
		return &writer{binder: b, table: relation, alias: n.Alias, defaults: map[int]plan.Expr{}}
	case *catalog.View:
		b.unsupported(n.Location, "writing to a view")
	}
	panic(b.errorAt(nowhere, pgerr.WrongObjectType, `"%s" is not a table`, n.Relname))
}

// row returns fresh slots for a row of the table.
func (w *writer) row() *source { return w.tableSource(w.table, w.alias) }

func (w *writer) position(name string, location int32) int {
	position, ok := w.table.Column(name)
	if !ok {
		w.fail(location, pgerr.UndefinedColumn, `column "%s" of relation "%s" does not exist`, name, w.table.Name)
	}
	return position
}

// defaultOf returns what a column gets when no value is given.
func (w *writer) defaultOf(position int) plan.Expr {
	if e, ok := w.defaults[position]; ok {
		return e
	}
	c := &w.table.Columns[position]
	var e plan.Expr
	switch {
	case c.Identity != "":
		e = w.valueFor(position, w.nextIdentity(c.Sequence), nowhere)
	case c.Default != "" && !c.Generated:
		e = w.nested(w.table.OID).storedDefault(c.Default, w.columnType(c), c.Name)
	default:
		e = w.typeDefault(c)
	}
	w.defaults[position] = e
	return e
}

func (w *writer) valueFor(position int, e plan.Expr, location int32) plan.Expr {
	c := &w.table.Columns[position]
	return w.assign(e, w.columnType(c), c.Name, "expression", location)
}

// noteReads asks for the right to read the table, if the statement has looked at one of its rows.
func (w *writer) noteReads() {
	for _, r := range w.scope.level.references {
		if !r.proposed && (r.table == w.table.OID || r.table == 0) {
			w.touch(plan.TableUse{OID: w.table.OID, Reads: true})
			w.reads = true
			return
		}
	}
}

// returning makes target yield the written row, and binds RETURNING over it and others.
func (w *writer) returning(target *plan.Target, event catalog.TriggerEvents, nodes []*pg.Node, others []*source) []column {
	written := w.row()
	*target = plan.Target{Rules: w.rules(w.table), Slots: written.scan.Slots, RowSlot: written.scan.RowSlot}
	if w.assigned != nil {
		event |= catalog.OnUpdate
	}
	target.Triggers = w.triggers(w.table, event, w.updates)
	defer w.noteReads()
	if len(nodes) == 0 {
		return nil
	}
	w.scope.sources = append([]*source{written}, others...)
	defer w.inClause(clause{name: "RETURNING"})()
	return w.targets(nodes)
}
