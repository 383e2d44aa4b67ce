package catalog

import (
	"cmp"
	"slices"
	"strings"

	"yisql/internal/lang/types"
)

// TypeDefiner is an object that defines a type and its array: an enum, a domain, or
// a table or view with its row type. They lie in the object's schema.
type TypeDefiner interface {
	Object
	TypeOID() OID
	newType(*Catalog, types.Identity) *types.Type
}

// The built-in types are the first entries of every catalog. They are the same in
// all versions and databases, so they are neither stored nor copied.
var builtinByOID, builtinByName = indexBuiltinTypes()

func indexBuiltinTypes() (map[OID]*types.Type, map[string]*types.Type) {
	byOID, byName := map[OID]*types.Type{}, map[string]*types.Type{}
	for _, t := range types.Builtins() {
		byOID[t.OID] = t
		byName[t.Name] = t
	}
	return byOID, byName
}

// Type returns the type with the given OID, in whichever database, or nil. It is
// for the OIDs in stored definitions; those that a client sends go to [Path.TypeByOID].
func (c *Catalog) Type(oid OID) *types.Type {
	if oid < FirstUserOID {
		return builtinByOID[oid]
	}
	definer := c.DefinerOf(oid)
	switch {
	case definer == nil:
		return nil
	case oid == definer.TypeOID():
		return c.definedType(definer)
	}
	return c.definedType(definer).Array
}

// Current returns this version's type in the place of another version's. One that
// has been dropped stays as it is.
func (c *Catalog) Current(t *types.Type) *types.Type {
	if t == nil || !t.IsDefined() {
		return t
	}
	return cmp.Or(c.Type(t.OID), t)
}

// RowType returns that of a table or a view, and nil for all else.
func (c *Catalog) RowType(relation OID) *types.Type { return c.Type(RowTypeOID(relation)) }

// DefinerOf returns the object that defines a type, or nil for a built-in type.
func (c *Catalog) DefinerOf(typeOID OID) TypeDefiner {
	oid := typeOID % derivedSpan
	definer := Get[TypeDefiner](c, oid)
	if definer == nil || typeOID != definer.TypeOID() && typeOID != arrayTypeOID(oid) {
		return nil
	}
	return definer
}

// TypeNamed returns the object of a schema that defines a type of that name, or nil.
func (c *Catalog) TypeNamed(schema OID, name string) TypeDefiner {
	if definer := first[TypeDefiner](c, list{typesNamed, schema, name}); definer != nil {
		return definer
	}
	definer, _ := c.Relation(schema, name).(TypeDefiner)
	return definer
}

// typeIn finds a type or an array type by its name in a schema.
func (c *Catalog) typeIn(schema OID, name string) *types.Type {
	if definer := c.TypeNamed(schema, name); definer != nil {
		return c.definedType(definer)
	}
	for element := name; strings.HasPrefix(element, "_"); {
		element = element[1:]
		if definer := c.TypeNamed(schema, element); definer != nil && c.definedType(definer).Array.Name == name {
			return c.definedType(definer).Array
		}
	}
	return nil
}

// Type finds a type by its name in pg_type, or returns nil. If schema is "", it
// looks among the built-in types and then along the path. An extension's types
// are found whatever the path, once it has been created.
func (p Path) Type(schema, name string) *types.Type {
	if t := builtinByName[name]; t != nil {
		home := p.TypeSchema(t)
		if home != 0 && (schema == "" || p.Schema(schema) == home) {
			return t
		}
	}
	for _, oid := range p.search(schema) {
		if t := p.Catalog.typeIn(oid, name); t != nil {
			return t
		}
	}
	return nil
}

// TypeIsVisible reports whether a type is found by its bare name.
func (p Path) TypeIsVisible(t *types.Type) bool {
	found := p.Type("", t.Name)
	return found != nil && found.OID == t.OID
}

// FormatType spells a type that users define, with its schema unless reader, which
// may be nil, finds it without.
func (c *Catalog) FormatType(t *types.Type, reader *Path) string {
	t = c.Current(t)
	if t.Elem != nil {
		return c.FormatType(t.Elem, reader) + "[]"
	}
	definer := c.DefinerOf(t.OID)
	if definer == nil || reader != nil && reader.TypeIsVisible(t) {
		return t.String()
	}
	return c.QualifiedName(definer.Head().OID)
}

// TypeByOID returns a built-in type or one of the path's database, or nil.
func (p Path) TypeByOID(oid OID) *types.Type {
	t := p.Catalog.Type(oid)
	if t != nil && oid >= FirstUserOID && p.TypeSchema(t) == 0 {
		return nil
	}
	return t
}

// TypeSchema returns the schema that holds a type, or 0 if the path's database
// has no such type.
func (p Path) TypeSchema(t *types.Type) OID {
	switch {
	case t.OID >= FirstUserOID:
		definer := p.Catalog.DefinerOf(t.OID)
		if definer == nil || p.Catalog.DatabaseOf(definer.Head().OID) != p.Database {
			return 0
		}
		return definer.Head().Parent
	case t.Provider != "":
		extension := p.Catalog.Extension(p.Database, t.Provider)
		if extension == nil {
			return 0
		}
		return extension.Schema
	}
	return SystemSchema
}

// Types returns the types of the path's database, the built-in ones first.
func (p Path) Types() []*types.Type {
	var all []*types.Type
	for _, t := range types.Builtins() {
		if p.TypeSchema(t) != 0 {
			all = append(all, t)
		}
	}
	for _, schema := range p.Catalog.Children(p.Database) {
		for _, object := range p.Catalog.Children(schema.Head().OID) {
			if definer, ok := object.(TypeDefiner); ok {
				t := p.Catalog.definedType(definer)
				all = append(all, t, t.Array)
			}
		}
	}
	return all
}

// ExtensionWithType returns the name of the extension that would bring a type of
// that name, or "".
func ExtensionWithType(name string) string {
	if t := builtinByName[name]; t != nil {
		return t.Provider
	}
	return ""
}

// typesUsedBy returns the types that an object's columns, keys or signature have.
func typesUsedBy(object Object) (oids []OID) {
	var columns []Column
	switch object := object.(type) {
	case *Table:
		columns = object.Columns
	case *View:
		columns = object.Columns
	case *Domain:
		oids = append(oids, object.Base.OID)
	case *Index:
		for _, key := range object.Keys {
			oids = append(oids, key.Type.OID)
		}
	case *Function:
		oids = append(oids, object.Result)
		for _, argument := range slices.Concat(object.Args, object.Columns) {
			oids = append(oids, argument.Type)
		}
	}
	for _, column := range columns {
		if !column.Dropped {
			oids = append(oids, column.Type.OID)
		}
	}
	return oids
}
