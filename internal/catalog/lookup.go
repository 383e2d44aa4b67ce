package catalog

import (
	"cmp"
	"slices"

	"yisql/internal/types"
)

// Object returns the object with the given OID, or nil.
func (c *Catalog) Object(oid OID) Object { return c.objects[oid] }

// Get returns the object with the given OID if it is a T, and otherwise nil.
func Get[T Object](c *Catalog, oid OID) T {
	object, _ := c.objects[oid].(T)
	return object
}

// All returns every T, of all databases, in OID order.
func All[T Object](c *Catalog) []T {
	var all []T
	for _, object := range c.objects {
		if t, ok := object.(T); ok {
			all = append(all, t)
		}
	}
	slices.SortFunc(all, func(a, b T) int { return cmp.Compare(a.Head().OID, b.Head().OID) })
	return all
}

// Children returns the objects whose Parent is parent, in OID order.
func (c *Catalog) Children(parent OID) []Object { return c.children[parent] }

func named[T Object](c *Catalog, key name) (object T) {
	if group := c.names[key]; len(group) > 0 {
		object, _ = group[0].(T)
	}
	return object
}

func only[T Object](group []Object) []T {
	var objects []T
	for _, object := range group {
		if t, ok := object.(T); ok {
			objects = append(objects, t)
		}
	}
	return objects
}

// Database returns the database of that name, or nil.
func (c *Catalog) Database(text string) *Database {
	return named[*Database](c, name{databaseClass, 0, text})
}

// Role returns the role of that name, or nil.
func (c *Catalog) Role(text string) *Role {
	return named[*Role](c, name{roleClass, 0, text})
}

// Schema returns a database's stored schema of that name, or nil.
func (c *Catalog) Schema(database OID, text string) *Schema {
	return named[*Schema](c, name{schemaClass, database, text})
}

// Extension returns a database's extension of that name, or nil.
func (c *Catalog) Extension(database OID, text string) *Extension {
	return named[*Extension](c, name{extensionClass, database, text})
}

// Relation returns a schema's table, view, index or sequence of that name, or nil.
func (c *Catalog) Relation(schema OID, text string) Object {
	return named[Object](c, name{relationClass, schema, text})
}

// Functions returns a schema's functions of that name.
func (c *Catalog) Functions(schema OID, text string) []*Function {
	return only[*Function](c.names[name{functionClass, schema, text}])
}

// Indexes returns a table's indexes in OID order.
func (c *Catalog) Indexes(table OID) []*Index { return only[*Index](c.indexes[table]) }

// HasConditionalIndex reports whether the constant in a query's comparison may
// decide if some index applies.
func (c *Catalog) HasConditionalIndex() bool { return c.conditional > 0 }

// Referrer is a foreign key, with the table that has it.
type Referrer struct {
	Table      *Table
	Constraint *Constraint
}

// Referrers returns the foreign keys that refer to a table, its own included.
func (c *Catalog) Referrers(table OID) []Referrer {
	var referrers []Referrer
	for _, from := range only[*Table](c.referrers[table]) {
		for i := range from.Constraints {
			if key := &from.Constraints[i]; key.Reference != nil && key.Reference.Table == table {
				referrers = append(referrers, Referrer{from, key})
			}
		}
	}
	return referrers
}

// DatabaseOf returns the database that holds or is the object, or 0.
func (c *Catalog) DatabaseOf(oid OID) OID {
	for object := c.objects[oid]; object != nil; object = c.objects[object.Head().Parent] {
		if database, ok := object.(*Database); ok {
			return database.OID
		}
	}
	return 0
}

// SchemaName returns the name of a stored or built-in schema, or "".
func (c *Catalog) SchemaName(oid OID) string {
	switch oid {
	case SystemSchema:
		return SystemSchemaName
	case InformationSchema:
		return InformationSchemaName
	}
	if schema := Get[*Schema](c, oid); schema != nil {
		return schema.Name
	}
	return ""
}

// QualifiedName returns an object's name as SQL, with its schema if it is in
// one, or "" if there is no such object.
func (c *Catalog) QualifiedName(oid OID) string {
	object := c.objects[oid]
	if object == nil {
		return ""
	}
	head := object.Head()
	if schema := c.SchemaName(head.Parent); schema != "" {
		return types.QuoteIdent(schema) + "." + types.QuoteIdent(head.Name)
	}
	return types.QuoteIdent(head.Name)
}
