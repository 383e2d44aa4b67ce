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
}

// Path returns a user's view of a database under a value of search_path.
func (c *Catalog) Path(database, user, searchPath string) Path {
	p := Path{Catalog: c}
	if d := c.Database(database); d != nil {
		p.Database = d.OID
	}
	for _, text := range SplitIdentifiers(searchPath) {
		if text == "$user" {
			text = user
		}
		if oid := p.Schema(text); oid != 0 && !slices.Contains(p.Schemas, oid) {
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
	}
	if schema := p.Catalog.Schema(p.Database, text); schema != nil {
		return schema.OID
	}
	return 0
}

// search returns the schemas to look in: the named one, or for "" the path.
func (p Path) search(schema string) []OID {
	if schema == "" {
		return p.Schemas
	}
	return []OID{p.Schema(schema)}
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
// those with the same argument types in later schemas.
func (p Path) Functions(schema, text string) []*Function {
	var found []*Function
	for _, oid := range p.search(schema) {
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
