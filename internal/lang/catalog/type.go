package catalog

import (
	"slices"

	"yisql/internal/lang/types"
)

// TypeDefiner is an object that defines types, as an enum would define itself and
// its array. The types lie in the object's schema, and exist in those versions of
// the catalog that hold the object.
type TypeDefiner interface {
	Object
	// Types returns the same pointers on every call, since types are compared by pointer.
	Types() []*types.Type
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
	for _, t := range typesOf(c.DefinerOf(oid)) {
		if t.OID == oid {
			return t
		}
	}
	return nil
}

// DefinerOf returns the object that defines a type, or nil for a built-in type.
func (c *Catalog) DefinerOf(typeOID OID) TypeDefiner {
	return first[TypeDefiner](c, list{kind: definerOf, of: typeOID})
}

func typesOf(object Object) []*types.Type {
	if definer, ok := object.(TypeDefiner); ok {
		return definer.Types()
	}
	return nil
}

// Type finds a type by its name in pg_type, or returns nil. If schema is "", it
// looks among the built-in types and then along the path. The vector types are
// found whatever the path, once their extension has been created.
func (p Path) Type(schema, name string) *types.Type {
	if t := builtinByName[name]; t != nil {
		home := p.TypeSchema(t)
		if home != 0 && (schema == "" || p.Schema(schema) == home) {
			return t
		}
	}
	for _, oid := range p.search(schema) {
		for _, t := range typesOf(first[Object](p.Catalog, list{typesNamed, oid, name})) {
			if t.Name == name {
				return t
			}
		}
	}
	return nil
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
	case t.Extension:
		extension := p.Catalog.Extension(p.Database, VectorExtension)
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
			all = append(all, typesOf(object)...)
		}
	}
	return all
}

// ExtensionWithType returns the name of the extension that would bring a type of
// that name, or "".
func ExtensionWithType(name string) string {
	if t := builtinByName[name]; t != nil && t.Extension {
		return VectorExtension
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
