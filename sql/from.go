package sql

import (
	"cmp"
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// maxSources bounds the items of one FROM, whose joins take time to order.
const maxSources = 500

// from joins the items to node, which may be nil, and adds them to the scope.
func (b *binder) from(node plan.Node, items []*pg.Node) plan.Node {
	for _, item := range items {
		right, sources := b.fromItem(item, b.scope.sources)
		b.scope.sources = b.beside(b.scope.sources, sources)
		if node == nil {
			node = right
		} else {
			node = &plan.Join{Left: node, Right: right}
		}
	}
	if node == nil {
		return plan.OneRow()
	}
	return node
}

// beside joins two lists of sources, whose names must differ.
func (b *binder) beside(left, right []*source) []*source {
	if len(left)+len(right) > maxSources {
		b.fail(nowhere, pgerr.StatementTooComplex, "FROM can have at most %d entries", maxSources)
	}
	for _, r := range right {
		for _, l := range left {
			if l.name == r.name && l.name != "" && (l.schema == "" || r.schema == "" || l.schema == r.schema) {
				b.fail(nowhere, pgerr.DuplicateAlias, `table name "%s" specified more than once`, l.name)
			}
		}
	}
	return slices.Concat(left, right)
}

// fromItem binds one item of FROM. If it is lateral, it sees the earlier sources.
func (b *binder) fromItem(item *pg.Node, earlier []*source) (plan.Node, []*source) {
	var node plan.Node
	var from *source
	switch n := unwrap(item).(type) {
	case *pg.JoinExpr:
		return b.join(n, earlier)
	case *pg.RangeVar:
		node, from = b.fromName(n)
	case *pg.RangeSubselect:
		if !n.Lateral {
			earlier = nil
		}
		defer b.enter(b.seeing(earlier))()
		rows := b.asSubquery(b.selectRows(n.Subquery.GetSelectStmt()))
		node, from = rows.node, b.aliased(&source{columns: rows.columns, derived: true}, n.Alias)
	case *pg.RangeFunction:
		defer b.enter(b.seeing(earlier))()
		node, from = b.fromFunction(n)
	case *pg.RangeTableSample:
		b.unsupported(n.Location, "TABLESAMPLE")
	default:
		b.unsupported(locationOf(item), "this kind of FROM item")
	}
	if b.notes != nil {
		b.notes.sources[item] = from
	}
	return node, []*source{from}
}

// aliased renames a new source and its first columns.
func (b *binder) aliased(from *source, alias *pg.Alias) *source {
	if alias == nil {
		return from
	}
	from.name, from.schema = alias.Aliasname, ""
	if len(alias.Colnames) > len(from.columns) {
		b.fail(nowhere, pgerr.InvalidColumnReference, `table "%s" has %d columns available but %d columns specified`,
			from.name, len(from.columns), len(alias.Colnames))
	}
	for _, c := range from.columns[:len(alias.Colnames)] {
		if c.stored { // an alias goes by position, so none of these may be dropped
			b.use(c.table, int(c.number)-1)
		}
	}
	if len(alias.Colnames) > 0 {
		from.relation = 0
	}
	from.columns = renamed(from.columns, alias.Colnames)
	return from
}

func renamed(columns []column, newNames []*pg.Node) []column {
	columns = slices.Clone(columns)
	for i, name := range names(newNames) {
		columns[i].name = name
	}
	return columns
}

func (b *binder) fromName(n *pg.RangeVar) (plan.Node, *source) {
	if rows, ok := b.fromCommonTable(n); ok {
		return rows.node, b.aliased(&source{name: n.Relname, columns: rows.columns}, n.Alias)
	}
	if table := b.virtualTable(n); table != nil {
		return b.fromVirtual(table, n)
	}
	switch relation := b.relation(n).(type) {
	case *catalog.Table:
		b.touch(plan.TableUse{OID: relation.OID, Reads: true})
		from := b.tableSource(relation, n.Alias)
		b.restrict(from.scan, catalog.ForSelect)
		return from.scan, from
	case *catalog.View:
		return b.fromView(relation, n)
	case *catalog.Sequence:
		return b.fromSequence(relation, n)
	}
	panic(b.errorAt(n.Location, pgerr.WrongObjectType, `"%s" is an index`, n.Relname))
}

// relation finds a stored table, view, index or sequence.
func (b *binder) relation(n *pg.RangeVar) catalog.Object {
	if n.Catalogname != "" {
		b.checkDatabase(n.Catalogname, `"`+n.Catalogname+"."+dotted(n.Schemaname, n.Relname)+`"`, n.Location)
	}
	if b.virtualTable(n) != nil {
		b.fail(nowhere, pgerr.InsufficientPrivilege, `permission denied: "%s" is a system catalog`, n.Relname)
	}
	b.checkUsage(n.Schemaname, n.Location)
	relation := b.env.Path.Relation(n.Schemaname, n.Relname)
	if relation == nil {
		b.fail(n.Location, pgerr.UndefinedTable, `relation "%s" does not exist`, dotted(n.Schemaname, n.Relname))
	}
	b.noteObject(n, relation.Head().OID)
	return relation
}

func (b *binder) schemaOf(relation catalog.Object) string {
	return b.env.Path.Catalog.SchemaName(relation.Head().Parent)
}

// virtualTable returns the computed table that n names, or nil. As in
// PostgreSQL, pg_catalog is searched first unless the path gives it a place.
func (b *binder) virtualTable(n *pg.RangeVar) *plan.VirtualTable {
	path := b.env.Path
	if b.env.Virtual == nil {
		return nil
	}
	if n.Schemaname != "" {
		return b.env.Virtual(n.Schemaname, n.Relname)
	}
	for _, schema := range path.Searched() {
		if path.Catalog.Relation(schema, n.Relname) != nil {
			return nil
		}
		if table := b.env.Virtual(path.Catalog.SchemaName(schema), n.Relname); table != nil {
			return table
		}
	}
	return nil
}

// tableSource gives each column of a table a slot, in a scan of its own.
func (b *binder) tableSource(table *catalog.Table, alias *pg.Alias) *source {
	name := cmp.Or(alias.GetAliasname(), table.Name)
	from := &source{name: name, schema: b.schemaOf(table), scan: &plan.Scan{Catalog: b.env.Path.Catalog, Table: table, Alias: name}}
	b.scans = append(b.scans, from.scan)
	for i := range table.Columns {
		c := &table.Columns[i]
		slot := b.newSlot()
		if c.Dropped {
			slot = plan.NoSlot
		} else {
			from.columns = append(from.columns, b.storedColumn(table, i, slot, name))
		}
		from.scan.Slots = append(from.scan.Slots, slot)
	}
	ctid := b.newColumn(typed(types.Tid), name, "ctid")
	from.relation = table.OID
	from.scan.RowSlot, from.system = ctid.Slot, []column{{name: ctid.Name, value: ctid}, tableOID(table.OID)}
	return b.aliased(from, alias)
}

// storedColumn describes the column at a position of a table, as read from a slot.
func (b *binder) storedColumn(table *catalog.Table, position int, slot plan.Slot, alias string) column {
	c := &table.Columns[position]
	return column{
		name: c.Name, value: &plan.Column{Typed: b.columnType(c), Slot: slot, Table: alias, Name: c.Name},
		table: table.OID, number: int16(position + 1), stored: true, collation: collation{name: c.Type.Collation},
	}
}

func tableOID(oid catalog.OID) column {
	return column{name: "tableoid", value: constant(types.Oid, types.IntValue(int64(oid)))}
}

func (b *binder) fromVirtual(table *plan.VirtualTable, n *pg.RangeVar) (plan.Node, *source) {
	scan := &plan.VirtualScan{Table: table}
	from := &source{name: table.Name, schema: table.Schema, system: []column{tableOID(catalog.OID(table.OID))}}
	for i, c := range table.Columns {
		value := b.newColumn(typed(c.Type), cmp.Or(n.Alias.GetAliasname(), table.Name), c.Name)
		scan.Slots = append(scan.Slots, value.Slot)
		from.columns = append(from.columns, column{name: c.Name, value: value, table: catalog.OID(table.OID), number: int16(i + 1)})
	}
	if b.notes != nil {
		b.notes.systemSchemas[n] = table.Schema
	}
	return scan, b.aliased(from, n.Alias)
}

func (b *binder) fromView(view *catalog.View, n *pg.RangeVar) (plan.Node, *source) {
	if slices.Contains(b.within, view.OID) {
		b.fail(nowhere, pgerr.InvalidObjectDefinition, `infinite recursion detected in rules for relation "%s"`, view.Name)
	}
	b.touch(plan.TableUse{OID: view.OID, Reads: true, Barrier: view.Barrier})
	inner := b.nested(view.OID)
	inner.role, inner.stored = b.env.Path.Catalog.ReaderOf(view), true
	rows := inner.asSubquery(inner.selectRows(inner.parseOne(view.Query).GetSelectStmt()))
	if view.Barrier {
		rows.node = barrier(rows.node)
	}
	from := &source{name: view.Name, schema: b.schemaOf(view), derived: true, relation: view.OID}
	for i, c := range view.Columns {
		from.columns = append(from.columns, column{
			name: c.Name, value: rows.columns[i].value, table: view.OID, number: int16(i + 1), stored: true,
			collation: rows.columns[i].collation,
		})
	}
	return rows.node, b.aliased(from, n.Alias)
}

// fromSequence reads a sequence's state as a table of one row.
func (b *binder) fromSequence(sequence *catalog.Sequence, n *pg.RangeVar) (plan.Node, *source) {
	b.touch(plan.TableUse{OID: sequence.OID, Reads: true})
	f := plan.TableFunction{Call: b.builtinCall("pg_get_sequence_data", n.Location, regclass(sequence.OID))}
	from := &source{name: sequence.Name, schema: b.schemaOf(sequence)}
	for _, field := range b.rowOf(f.Call) {
		value := b.newColumn(field.Typed, sequence.Name, field.name)
		f.Slots, from.columns = append(f.Slots, value.Slot), append(from.columns, column{name: field.name, value: value})
	}
	// PostgreSQL counts here the values that it has logged ahead.
	from.columns = slices.Insert(from.columns, 1, column{name: "log_cnt", value: constant(types.Int8, types.IntValue(0))})
	return &plan.FunctionScan{Functions: []plan.TableFunction{f}, Ordinality: plan.NoSlot}, b.aliased(from, n.Alias)
}

func regclass(oid catalog.OID) plan.Expr { return constant(types.RegClass, types.IntValue(int64(oid))) }
