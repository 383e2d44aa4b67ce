package catalog

import (
	"yisql/internal/lang/types"
)

// Object returns the object with the given OID, or nil.
func (c *Catalog) Object(oid OID) Object {
	object, _ := c.objects.Get(oid)
	return object
}

// Get returns the object with the given OID if it is a T, and otherwise nil.
func Get[T Object](c *Catalog, oid OID) T {
	object, _ := c.Object(oid).(T)
	return object
}

// All returns every T, of all databases, in OID order.
func All[T Object](c *Catalog) []T {
	var all []T
	c.objects.Scan(func(_ OID, object Object) bool {
		if t, ok := object.(T); ok {
			all = append(all, t)
		}
		return true
	})
	return all
}

// Children returns the objects whose Parent is parent, in OID order.
func (c *Catalog) Children(parent OID) []Object {
	return members[Object](c, list{kind: childrenOf, of: parent})
}

// Owned returns a role's objects in OID order.
func (c *Catalog) Owned(role OID) []Object { return members[Object](c, list{kind: ownedBy, of: role}) }

// Dependents returns, in OID order, the other objects whose definitions name the
// given one or a type that it defines. Being its child does not count, nor does
// using a built-in type.
func (c *Catalog) Dependents(oid OID) []Object {
	return members[Object](c, list{kind: dependentsOf, of: oid})
}

// HasConstraint reports whether some table of a schema has a constraint of that name.
func (c *Catalog) HasConstraint(schema OID, text string) bool {
	return first[*Table](c, list{tablesWithConstraintNamed, schema, text}) != nil
}

// IndexesWithCalls returns the indexes whose expressions may call stored functions.
func (c *Catalog) IndexesWithCalls() []*Index {
	return members[*Index](c, list{kind: indexesWithCalls})
}

// Database returns the database of that name, or nil.
func (c *Catalog) Database(text string) *Database {
	return first[*Database](c, list{databasesNamed, 0, text})
}

// Role returns the role of that name, or nil.
func (c *Catalog) Role(text string) *Role {
	return first[*Role](c, list{rolesNamed, 0, text})
}

// Schema returns a database's stored schema of that name, or nil.
func (c *Catalog) Schema(database OID, text string) *Schema {
	return first[*Schema](c, list{schemasNamed, database, text})
}

// Extension returns a database's extension of that name, or nil.
func (c *Catalog) Extension(database OID, text string) *Extension {
	return first[*Extension](c, list{extensionsNamed, database, text})
}

// Relation returns a schema's table, view, index or sequence of that name, or nil.
func (c *Catalog) Relation(schema OID, text string) Object {
	return first[Object](c, list{relationsNamed, schema, text})
}

// Functions returns a schema's functions of that name.
func (c *Catalog) Functions(schema OID, text string) []*Function {
	return members[*Function](c, list{functionsNamed, schema, text})
}

// Indexes returns a table's indexes in OID order.
func (c *Catalog) Indexes(table OID) []*Index {
	return members[*Index](c, list{kind: indexesOf, of: table})
}

// HasConditionalIndex reports whether the constant in a query's comparison may
// decide if some index applies.
func (c *Catalog) HasConditionalIndex() bool { return c.conditional > 0 }

// HasConditionalIndexOn is HasConditionalIndex for the indexes of one table.
func (c *Catalog) HasConditionalIndexOn(table OID) bool {
	return first[*Index](c, list{kind: conditionalIndexesOf, of: table}) != nil
}

// Referrer is a foreign key, with the table that has it.
type Referrer struct {
	Table      *Table
	Constraint *Constraint
}

// Referrers returns the foreign keys that refer to a table, its own included.
func (c *Catalog) Referrers(table OID) []Referrer {
	var referrers []Referrer
	for _, from := range members[*Table](c, list{kind: referrersOf, of: table}) {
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
	for object := c.Object(oid); object != nil; object = c.Object(object.Head().Parent) {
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
	object := c.Object(oid)
	if object == nil {
		return ""
	}
	head := object.Head()
	if schema := c.SchemaName(head.Parent); schema != "" {
		return types.QuoteIdent(schema) + "." + types.QuoteIdent(head.Name)
	}
	return types.QuoteIdent(head.Name)
}
