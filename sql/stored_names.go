package sql

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/catalog"
	"yisql/internal/types"
)

// resolutions says what the names in a parse tree stood for, so that it can be
// written in a form that no search path and no later column affects.
type resolutions struct {
	// objects gives the stored relation of a RangeVar, the stored function of a
	// FuncCall, and the relation that a regclass literal names.
	objects map[any]catalog.OID
	// extensions gives the extension that provides a node's function or operator.
	extensions map[any]string
	columns    map[*pg.ColumnRef]resolvedColumn
	stars      map[*pg.ResTarget][]resolvedColumn
	// naturalJoins gives the names of the columns that a join's sides share.
	naturalJoins map[*pg.JoinExpr][]*pg.Node
}

// resolvedColumn is a column of a FROM item.
type resolvedColumn struct {
	// qualifier is "" for a column that USING has merged.
	qualifier, name string
	// origin is set if the name is that of a stored relation's column.
	origin catalog.Use
}

// naming decides how a speller writes names. The zero naming leaves them as
// they were written.
type naming struct {
	resolutions
	// catalog has the names to write, which after a rename are the new ones.
	catalog  *catalog.Catalog
	database catalog.OID
	// reader, if set, is a search path that makes some qualifiers needless.
	reader *catalog.Path
}

func (m naming) object(oid catalog.OID) string {
	if m.reader != nil && m.reader.Visible(oid) {
		return types.QuoteIdent(m.catalog.Object(oid).Head().Name)
	}
	return m.catalog.QualifiedName(oid)
}

func (m naming) relation(n *pg.RangeVar) string {
	oid, stored := m.objects[n]
	if !stored {
		return onlyIf(n.Schemaname != "", types.QuoteIdent(n.Schemaname)+".") + types.QuoteIdent(n.Relname) + aliasText(n.Alias)
	}
	if n.Alias == nil && m.catalog.Object(oid).Head().Name != n.Relname {
		// The query goes on calling a renamed relation by its old name.
		return m.object(oid) + " " + types.QuoteIdent(n.Relname)
	}
	return m.object(oid) + aliasText(n.Alias)
}

func (m naming) column(n *pg.ColumnRef) string {
	if column, noted := m.columns[n]; noted {
		text, _ := m.resolvedColumn(column)
		return text
	}
	return quotedPath(n.Fields)
}

// resolvedColumn returns a reference to a column, and the last name in it.
func (m naming) resolvedColumn(column resolvedColumn) (text, name string) {
	switch relation := m.catalog.Object(column.origin.Object).(type) {
	case *catalog.Table:
		name = relation.Columns[column.origin.Column].Name
	case *catalog.View:
		name = relation.Columns[column.origin.Column].Name
	default:
		name = column.name
	}
	return onlyIf(column.qualifier != "", types.QuoteIdent(column.qualifier)+".") + types.QuoteIdent(name), name
}

func (m naming) function(n *pg.FuncCall) string {
	if oid, stored := m.objects[n]; stored {
		return m.object(oid)
	}
	if extension, ok := m.extensions[n]; ok {
		return m.extensionPrefix(extension) + quotedName(n.Funcname[len(n.Funcname)-1])
	}
	return quotedPath(n.Funcname)
}

func (m naming) operator(node any, name []*pg.Node) string {
	symbol := wordOf(name[len(name)-1])
	if prefix := m.extensionPrefix(m.extensions[node]); prefix != "" {
		return "OPERATOR(" + prefix + symbol + ")"
	}
	return symbol
}

func (m naming) literal(n *pg.A_Const) string {
	if oid, ok := m.objects[n]; ok {
		return m.object(oid)
	}
	return n.GetSval().Sval
}

func (m naming) extensionPrefix(name string) string {
	if schema := m.extensionSchema(name); schema != "" {
		return types.QuoteIdent(schema) + "."
	}
	return ""
}

// extensionSchema is the schema that a reader must name to reach an extension's
// objects in PostgreSQL. Stored texts name none, since yisql needs none.
func (m naming) extensionSchema(name string) string {
	if m.reader == nil {
		return ""
	}
	extension := m.catalog.Extension(m.database, name)
	if extension == nil || extension.Schema == catalog.SystemSchema {
		return ""
	}
	for _, schema := range m.reader.Schemas {
		if schema == extension.Schema {
			return ""
		}
	}
	return m.catalog.SchemaName(extension.Schema)
}

// storedNames writes regclass values by a naming, and leaves all else to the session.
type storedNames struct {
	types.Names
	naming naming
}

func (n storedNames) NameOf(kind *types.Type, oid types.OID) (string, bool) {
	if kind == types.RegClass && n.naming.catalog.Object(oid) != nil {
		return n.naming.object(oid), true
	}
	if n.Names == nil {
		return "", false
	}
	return n.Names.NameOf(kind, oid)
}
