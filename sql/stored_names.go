package sql

import (
	"cmp"
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

// naming decides how a speller writes names. The zero naming leaves them as
// they were written.
type naming struct {
	notes
	// catalog has the names to write, which after a rename are the new ones.
	catalog  *catalog.Catalog
	database catalog.OID
	// reader, if set, is a search path that makes some qualifiers needless.
	reader *catalog.Path
	// pretty is for a person to read, and has fewer parentheses.
	pretty bool
	// casts says to write the implicit casts that PostgreSQL shows, and constants in their canonical text.
	casts bool
}

func (m naming) object(oid catalog.OID) string {
	if m.reader != nil && m.reader.Visible(oid) {
		return types.QuoteIdent(m.catalog.Object(oid).Head().Name)
	}
	if m.reader != nil {
		return m.reader.QualifiedName(oid)
	}
	return m.catalog.QualifiedName(oid)
}

func (m naming) relation(n *pg.RangeVar) string {
	oid, stored := m.objects[n]
	if !stored {
		schema := cmp.Or(m.systemSchemas[n], n.Schemaname)
		if m.reader != nil && schema == catalog.SystemSchemaName {
			schema = ""
		}
		return onlyIf(schema != "", types.QuoteIdent(schema)+".") + types.QuoteIdent(n.Relname) + aliasText(n.Alias)
	}
	if n.Alias == nil && m.catalog.Object(oid).Head().Name != n.Relname {
		// The query goes on calling a renamed relation by its old name.
		return m.object(oid) + " " + types.QuoteIdent(n.Relname)
	}
	return m.object(oid) + aliasText(n.Alias)
}

// resolvedColumn returns a reference to a column, and the last name in it.
func (m naming) resolvedColumn(column resolvedColumn) (text, name string) {
	name = cmp.Or(storedColumnName(m.catalog, column.origin), column.name)
	return onlyIf(column.qualifier != "", types.QuoteIdent(column.qualifier)+".") + types.QuoteIdent(name), name
}

func (m naming) function(n *pg.FuncCall) string {
	if oid, stored := m.objects[n]; stored {
		return m.object(oid)
	}
	if extension, ok := m.extensions[n]; ok {
		return m.extensionPrefix(extension) + quotedName(n.Funcname[len(n.Funcname)-1])
	}
	if m.reader != nil && wordOf(n.Funcname[0]) == catalog.SystemSchemaName && len(n.Funcname) == 2 {
		return quotedName(n.Funcname[1])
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
	if c := m.literals[n]; c != nil && c.Type.Category == types.CategoryDateTime {
		return string(c.Type.AppendText(nil, nil, c.Value)) // what 'now' and the time zone were
	}
	if c := m.literals[n]; c != nil && c.Type.IsDefined() {
		return string(m.catalog.Current(c.Type).AppendText(nil, nil, c.Value)) // a label may have been renamed
	}
	return n.GetSval().Sval
}

func (m naming) field(n *pg.String) string {
	if origin, noted := m.fields[n]; noted {
		return storedColumnName(m.catalog, origin)
	}
	return n.Sval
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
	if extension == nil || extension.Schema == catalog.SystemSchema || slices.Contains(m.reader.Schemas, extension.Schema) {
		return ""
	}
	return m.catalog.SchemaName(extension.Schema)
}

// withSearchPath returns env under another search path, in which "$user" means nothing.
func withSearchPath(env *Environment, searchPath string) *Environment {
	other := *env
	other.Path = env.Path.Along("", searchPath)
	other.DropUnusableSchemas()
	return withOwnNames(&other)
}

// withOwnNames returns env with regclass literals read by env's own path and
// catalog. The session would read them by its latest.
func withOwnNames(env *Environment) *Environment {
	if env.Types == nil {
		return env
	}
	own, literals := *env, *env.Types
	literals.Names, own.Types = ownNames{literals.Names, env.Path}, &literals
	return &own
}

type ownNames struct {
	types.Names
	path catalog.Path
}

func (n ownNames) OIDOf(kind *types.Type, name string) (types.OID, error) {
	if statements, err := Parse("TABLE " + name); kind == types.RegClass && err == nil && len(statements) == 1 {
		if from := statements[0].node.GetSelectStmt().GetFromClause(); len(from) == 1 {
			if relation := n.path.Relation(from[0].GetRangeVar().GetSchemaname(), from[0].GetRangeVar().GetRelname()); relation != nil {
				return relation.Head().OID, nil
			}
		}
	}
	return n.Names.OIDOf(kind, name)
}

// storedNames writes regclass values by a naming, and leaves all else to the session.
type storedNames struct {
	types.Names
	naming naming
	path   catalog.Path
}

func (n storedNames) NameOf(kind *types.Type, oid types.OID) (string, bool) {
	if kind == types.RegClass && isRelationOf(n.path, oid) {
		return n.naming.object(oid), true
	}
	if n.Names == nil {
		return "", false
	}
	return n.Names.NameOf(kind, oid)
}
