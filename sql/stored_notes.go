package sql

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// notes says what the names in a parse tree stood for, so that it can be
// written in a form that no search path and no later column affects.
type notes struct {
	// objects gives the stored relation of a RangeVar, the stored function of a
	// FuncCall, and the relation that a regclass literal names.
	objects       map[any]catalog.OID
	systemSchemas map[*pg.RangeVar]string
	// extensions gives the extension that provides a node's function or operator.
	extensions map[any]string
	columns    map[*pg.ColumnRef]resolvedColumn
	stars      map[*pg.ResTarget][]resolvedColumn
	// literals gives what a string was read as, or nil if as several types.
	literals map[*pg.A_Const]*plan.Const
	// strings gives the node of each string, for one that gets its type far from where it stands.
	strings map[*plan.Const]*pg.A_Const
	// naturalJoins gives the names of the columns that a join's sides share.
	naturalJoins map[*pg.JoinExpr][]string
	// fields gives the column that a field of a table's row type is named after.
	fields map[*pg.String]catalog.Use

	// bound gives each expression as it is before its place converts it.
	bound map[*pg.Node]plan.Expr
	calls map[*pg.FuncCall]*plan.Call
	// sources gives the items of FROM, other than joins.
	sources map[*pg.Node]*source
	// columnTypes gives the types of a subquery's result.
	columnTypes map[*pg.SelectStmt][]*types.Type
	// outputKeys gives the position of the output column that a key of a sort or a group names.
	outputKeys map[*pg.Node]int
}

func newNotes() *notes {
	return &notes{
		objects: map[any]catalog.OID{}, systemSchemas: map[*pg.RangeVar]string{}, extensions: map[any]string{},
		columns: map[*pg.ColumnRef]resolvedColumn{}, stars: map[*pg.ResTarget][]resolvedColumn{},
		literals: map[*pg.A_Const]*plan.Const{}, naturalJoins: map[*pg.JoinExpr][]string{},
		bound: map[*pg.Node]plan.Expr{}, calls: map[*pg.FuncCall]*plan.Call{}, sources: map[*pg.Node]*source{},
		columnTypes: map[*pg.SelectStmt][]*types.Type{}, outputKeys: map[*pg.Node]int{},
		fields: map[*pg.String]catalog.Use{}, strings: map[*plan.Const]*pg.A_Const{},
	}
}

// resolvedColumn is a column of a FROM item.
type resolvedColumn struct {
	// qualifier is "" if no name leads to the item, as for a column that USING has merged.
	qualifier, name string
	// origin is set if the name is that of a stored relation's column.
	origin catalog.Use
	from   *source
}

func (b *binder) noteObject(node any, oid catalog.OID) {
	if b.notes != nil {
		b.notes.objects[node] = oid
		b.use(oid, -1)
	}
}

func (b *binder) noteExtension(node any, name string) {
	if b.notes == nil || name == "" {
		return
	}
	if extension := b.env.Path.Catalog.Extension(b.env.Path.Database, name); extension != nil {
		b.notes.extensions[node] = name
		b.use(extension.OID, -1)
	}
}

func (b *binder) noteExpr(node *pg.Node, e plan.Expr) {
	if b.notes != nil {
		b.notes.bound[node] = e
	}
}

func (b *binder) noteRows(n *pg.SelectStmt, rows rowSet) {
	if b.notes == nil {
		return
	}
	ts := make([]*types.Type, len(rows.columns))
	for i, c := range rows.columns {
		ts[i] = typeOf(c.value)
		if ts[i] == types.Unknown {
			ts[i] = types.Text
		}
	}
	b.notes.columnTypes[n] = ts
}

func (b *binder) noteCall(node any, call *plan.Call) {
	if n, ok := node.(*pg.FuncCall); ok && b.notes != nil {
		b.notes.calls[n] = call
	}
	if f := definitionOf(call); f != nil {
		b.noteObject(node, f.OID)
	}
	b.noteExtension(node, call.Function.Extension)
}

// noteLiteral records what a string, whose node may be nil, was read as.
func (b *binder) noteLiteral(node *pg.A_Const, literal *plan.Const) {
	if b.notes == nil {
		return
	}
	if oid := catalog.OID(literal.Value.Int()); literal.Type == types.RegClass && isRelationOf(b.env.Path, oid) {
		b.noteObject(node, oid)
	}
	if earlier, again := b.notes.literals[node]; again && (earlier == nil || earlier.Type != literal.Type) {
		literal = nil
	}
	b.notes.literals[node] = literal
}

// isRelationOf is false for a regclass that was given as the number of something else.
func isRelationOf(path catalog.Path, oid catalog.OID) bool {
	c := path.Catalog
	object := c.Object(oid)
	return object != nil && c.Relation(object.Head().Parent, object.Head().Name) == object && c.DatabaseOf(oid) == path.Database
}

func (b *binder) noteColumn(n *pg.ColumnRef, s *scope, from *source, c column) {
	if b.notes == nil {
		return
	}
	if resolved := b.resolveColumn(s, from, c); resolved.qualifier != "" || len(n.Fields) == 1 {
		b.notes.columns[n] = resolved
	}
}

func (b *binder) resolveColumn(s *scope, from *source, c column) resolvedColumn {
	resolved := resolvedColumn{qualifier: qualifierOf(s, from, c), name: c.name, from: from}
	if origin := (catalog.Use{Object: c.table, Column: int(c.number) - 1}); c.stored && storedColumnName(b.env.Path.Catalog, origin) == c.name {
		resolved.origin = origin
	}
	if storedColumnName(b.env.Path.Catalog, c.field) == c.name {
		resolved.origin = c.field
	}
	// The qualifier is of no use if a source as near, or nearer, has the same name.
	namesakes := 0
	for inner := b.scope; inner != s.parent; inner = inner.parent {
		namesakes += len(slices.DeleteFunc(slices.Clone(inner.sources), func(other *source) bool { return other.name != resolved.qualifier }))
	}
	if namesakes > 1 {
		resolved.qualifier = ""
	}
	return resolved
}

// storedColumnName is "" unless column is one of a table or a view.
func storedColumnName(c *catalog.Catalog, column catalog.Use) string {
	switch relation := c.Object(column.Object).(type) {
	case *catalog.Table:
		return relation.Columns[column.Column].Name
	case *catalog.View:
		return relation.Columns[column.Column].Name
	}
	return ""
}
