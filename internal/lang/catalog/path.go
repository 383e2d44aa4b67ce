package catalog

import (
	"slices"
	"strings"
)

// Path resolves names as one session sees them.
type Path struct {
	Catalog  *Catalog
	Database OID
	// Schemas are the search path's schemas that exist, in order. pg_catalog is
	// among them only if the setting names it.
	Schemas []OID
	// Temp is the session's temporary schema, or 0 if it has none yet.
	Temp OID
	// CreatesTemporary says that the setting puts pg_temp before any schema that exists.
	CreatesTemporary bool

	// Access is the role's. With nil, nothing is hidden from a statement.
	Access Access
	// Stored says that the names are those of a stored definition.
	Stored bool
	// Refreshing is the materialized view that may be written, if any.
	Refreshing OID
}

// Access is what a plan depends on of its role's rights. The other privileges that a
// query needs are listed in it, and checked each time that it runs.
type Access interface {
	// MayUse reports whether the current role may look up names in a schema.
	MayUse(schema OID) bool
	// Policies reports whether row security binds a role, or for 0 the current one, in
	// a table, and returns the policies that apply to that role.
	Policies(role OID, table *Table) (policies []*Policy, bound bool)
}

// Path returns a user's view of a database under a value of search_path.
func (c *Catalog) Path(database, user, searchPath string) Path {
	p := Path{Catalog: c}
	if d := c.Database(database); d != nil {
		p.Database = d.OID
	}
	return p.Along(user, searchPath)
}

// Along returns the same session's view under a value of search_path.
func (p Path) Along(user, searchPath string) Path {
	p.Schemas, p.CreatesTemporary = nil, false
	for _, text := range SplitIdentifiers(searchPath) {
		if text == "$user" {
			text = user
		}
		if text == TemporarySchemaName && len(p.Schemas) == 0 {
			p.CreatesTemporary = true
		}
		oid := p.Schema(text)
		if oid != 0 && !slices.Contains(p.Schemas, oid) && !p.IsOthersTemporary(oid) {
			p.Schemas = append(p.Schemas, oid)
		}
	}
	return p
}

// Schema returns the OID of a stored or built-in schema, or 0.
func (p Path) Schema(text string) OID {
	switch text {
	case SystemSchemaName:
		return SystemSchema
	case InformationSchemaName:
		return InformationSchema
	case TemporarySchemaName:
		return p.Temp
	}
	if schema := p.Catalog.Schema(p.Database, text); schema != nil {
		return schema.OID
	}
	return 0
}

// Searched returns all the schemas in which a relation or a type is looked for. The
// temporary schema and pg_catalog come first, unless the setting gives them a place.
func (p Path) Searched() []OID {
	var implicit []OID
	for _, oid := range []OID{p.Temp, SystemSchema} {
		if oid != 0 && !slices.Contains(p.Schemas, oid) {
			implicit = append(implicit, oid)
		}
	}
	return append(implicit, p.Schemas...)
}

// search returns the schemas in which to look for a stored object: the named one, or
// for "" the path.
func (p Path) search(schema string) []OID {
	switch {
	case schema != "":
		return []OID{p.Schema(schema)}
	case p.Temp != 0:
		return p.Searched()
	}
	return p.Schemas
}

// Relation finds a stored relation, along the path if schema is "". It returns
// nil if there is none.
func (p Path) Relation(schema, text string) Object {
	for _, oid := range p.search(schema) {
		if relation := p.Catalog.Relation(oid, text); relation != nil {
			return relation
		}
	}
	return nil
}

// Functions finds stored functions, along the path if schema is "". One hides
// those with the same argument types in later schemas. A temporary function is
// found only under its schema's name, so that none can stand in for another.
func (p Path) Functions(schema, text string) []*Function {
	var found []*Function
	for _, oid := range p.search(schema) {
		if schema == "" && oid == p.Temp {
			continue
		}
		for _, function := range p.Catalog.Functions(oid, text) {
			if !slices.ContainsFunc(found, function.SameArguments) {
				found = append(found, function)
			}
		}
	}
	return found
}

// Visible reports whether a relation or function is found by its bare name.
func (p Path) Visible(oid OID) bool {
	switch object := p.Catalog.Object(oid).(type) {
	case nil:
		return false
	case *Enum, *Domain:
		return p.TypeIsVisible(p.Catalog.Type(oid))
	case *Function:
		return slices.Contains(p.Functions("", object.Name), object)
	default:
		return p.Relation("", object.Head().Name) == object
	}
}

// SplitIdentifiers reads a comma-separated list of SQL identifiers.
func SplitIdentifiers(list string) []string {
	var names []string
	var current strings.Builder
	quoted := false
	for i := 0; i < len(list); i++ {
		switch c := list[i]; {
		case quoted && strings.HasPrefix(list[i:], `""`):
			current.WriteByte(c)
			i++
		case c == '"':
			quoted = !quoted
		case quoted:
			current.WriteByte(c)
		case c == ',':
			names = append(names, current.String())
			current.Reset()
		case 'A' <= c && c <= 'Z':
			current.WriteByte(c - 'A' + 'a')
		case c > ' ':
			current.WriteByte(c)
		}
	}
	return append(names, current.String())
}
