package catalog

import (
	"cmp"
	"maps"
	"slices"
)

// Catalog is one version of all objects. The slices that its methods return are
// shared, and must not be modified.
type Catalog struct {
	objects   map[OID]Object
	children  groups[OID]
	names     groups[name]
	indexes   groups[OID] // by their table
	referrers groups[OID] // tables, by the tables that their foreign keys refer to
	// conditional counts the indexes that have a condition.
	conditional int
}

// name is unique among objects, except that functions are overloaded.
type name struct {
	class  class
	parent OID
	text   string
}

// class is a set of kinds whose names must differ from one another.
type class uint8

const (
	relationClass class = iota
	functionClass
	schemaClass
	extensionClass
	databaseClass
	roleClass
)

func nameOf(object Object) name {
	head := object.Head()
	key := name{relationClass, head.Parent, head.Name}
	switch object.(type) {
	case *Function:
		key.class = functionClass
	case *Schema:
		key.class = schemaClass
	case *Extension:
		key.class = extensionClass
	case *Database:
		key.class = databaseClass
	case *Role:
		key.class = roleClass
	}
	return key
}

// New returns the catalog of the given objects.
func New(objects []Object) *Catalog {
	c := &Catalog{
		objects:   make(map[OID]Object, len(objects)),
		children:  groups[OID]{},
		names:     groups[name]{},
		indexes:   groups[OID]{},
		referrers: groups[OID]{},
	}
	for _, object := range objects {
		c.put(object)
	}
	return c
}

// With returns a version in which the objects in put are added or replaced,
// and then those in drop are gone.
func (c *Catalog) With(put []Object, drop []OID) *Catalog {
	next := &Catalog{
		objects:   maps.Clone(c.objects),
		children:  maps.Clone(c.children),
		names:     maps.Clone(c.names),
		indexes:   maps.Clone(c.indexes),
		referrers: maps.Clone(c.referrers),

		conditional: c.conditional,
	}
	for _, object := range put {
		next.put(object)
	}
	for _, oid := range drop {
		next.drop(oid)
	}
	return next
}

func (c *Catalog) put(object Object) {
	head := object.Head()
	c.drop(head.OID)
	c.objects[head.OID] = object
	c.children.add(head.Parent, object)
	c.names.add(nameOf(object), object)
	if index, ok := object.(*Index); ok {
		c.indexes.add(index.Table, object)
		if index.hasCondition() {
			c.conditional++
		}
	}
	for _, table := range referenced(object) {
		c.referrers.add(table, object)
	}
}

func (c *Catalog) drop(oid OID) {
	object := c.objects[oid]
	if object == nil {
		return
	}
	delete(c.objects, oid)
	c.children.remove(object.Head().Parent, oid)
	c.names.remove(nameOf(object), oid)
	if index, ok := object.(*Index); ok {
		c.indexes.remove(index.Table, oid)
		if index.hasCondition() {
			c.conditional--
		}
	}
	for _, table := range referenced(object) {
		c.referrers.remove(table, oid)
	}
}

// referenced lists the tables that an object's foreign keys refer to.
func referenced(object Object) (tables []OID) {
	if table, ok := object.(*Table); ok {
		for _, constraint := range table.Constraints {
			if constraint.Reference != nil {
				tables = append(tables, constraint.Reference.Table)
			}
		}
	}
	return tables
}

// groups holds sets of objects in OID order. Versions of the catalog share the
// slices, so a change replaces one and never writes into it.
type groups[K comparable] map[K][]Object

func (g groups[K]) find(key K, oid OID) (int, bool) {
	return slices.BinarySearchFunc(g[key], oid, func(object Object, oid OID) int {
		return cmp.Compare(object.Head().OID, oid)
	})
}

func (g groups[K]) add(key K, object Object) {
	if i, found := g.find(key, object.Head().OID); !found {
		g[key] = slices.Concat(g[key][:i], []Object{object}, g[key][i:])
	}
}

func (g groups[K]) remove(key K, oid OID) {
	switch i, found := g.find(key, oid); {
	case !found:
	case len(g[key]) == 1:
		delete(g, key)
	default:
		g[key] = slices.Concat(g[key][:i], g[key][i+1:])
	}
}
