package catalog

import (
	"hash/fnv"
	"slices"
)

// list names a set of objects that are looked up together, such as the indexes
// of one table.
type list struct {
	kind listKind
	of   OID
	name string
}

type listKind uint8

const (
	// The lists by parent and name. Only functions and constraints can share a name.
	relationsNamed listKind = iota
	functionsNamed
	schemasNamed
	extensionsNamed
	databasesNamed
	rolesNamed
	typesNamed
	othersNamed
	tablesWithConstraintNamed

	childrenOf
	ownedBy
	mentioning
	indexesOf
	conditionalIndexesOf
	referrersOf
	dependentsOf
	emptiedOrDroppedIn
	// indexesWithCalls is one list, of the indexes that use more than their table.
	indexesWithCalls
)

// entry is an object's place in a list, which is ordered by OID. It is kept small,
// since a change copies some hundred entries around each one that it touches.
type entry struct {
	kind     listKind
	of       OID
	nameHash uint32
	oid      OID
}

func (l list) entryOf(oid OID) entry {
	hash := fnv.New32a()
	hash.Write([]byte(l.name))
	return entry{l.kind, l.of, hash.Sum32(), oid}
}

func (e entry) less(other entry) bool {
	switch {
	case e.kind != other.kind:
		return e.kind < other.kind
	case e.of != other.of:
		return e.of < other.of
	case e.nameHash != other.nameHash:
		return e.nameHash < other.nameHash
	}
	return e.oid < other.oid
}

// listsOf returns the lists that hold an object, perhaps with repeats.
func listsOf(object Object) []list {
	head := object.Head()
	lists := []list{
		{nameKindOf(object), head.Parent, head.Name},
		{kind: childrenOf, of: head.Parent},
		{kind: ownedBy, of: head.Owner},
	}
	for _, oid := range requirementsOf(object) {
		if oid != 0 && oid != head.OID {
			lists = append(lists, list{kind: dependentsOf, of: oid})
		}
	}
	for _, role := range rolesMentionedBy(object) {
		lists = append(lists, list{kind: mentioning, of: role})
	}
	switch object := object.(type) {
	case *Index:
		lists = append(lists, list{kind: indexesOf, of: object.Table})
		if object.hasCondition() {
			lists = append(lists, list{kind: conditionalIndexesOf, of: object.Table})
		}
		if slices.ContainsFunc(object.Uses, func(use Use) bool { return use.Object != object.Table }) {
			lists = append(lists, list{kind: indexesWithCalls})
		}
	case *Table:
		if object.OnCommit == DeleteRows || object.OnCommit == DropTable {
			lists = append(lists, list{kind: emptiedOrDroppedIn, of: head.Parent})
		}
		for _, constraint := range object.Constraints {
			lists = append(lists, list{tablesWithConstraintNamed, head.Parent, constraint.Name})
			if constraint.Reference != nil {
				lists = append(lists, list{kind: referrersOf, of: constraint.Reference.Table})
			}
		}
	}
	return lists
}

func nameKindOf(object Object) listKind {
	switch object.(type) {
	case *Function:
		return functionsNamed
	case *Schema:
		return schemasNamed
	case *Extension:
		return extensionsNamed
	case *Database:
		return databasesNamed
	case *Role:
		return rolesNamed
	case *Table, *View, *Index, *Sequence:
		return relationsNamed
	case *Enum, *Domain:
		return typesNamed
	}
	return othersNamed
}

// requirementsOf returns the objects that a definition names, besides its parent
// and its owner. Unset fields show as 0.
func requirementsOf(object Object) (oids []OID) {
	for _, use := range UsesOf(object) {
		oids = append(oids, use.Object)
	}
	for _, oid := range typesUsedBy(object) {
		if oid >= FirstUserOID {
			oids = append(oids, oid%derivedSpan)
		}
	}
	switch object := object.(type) {
	case *Extension:
		oids = append(oids, object.Schema)
	case *Index:
		oids = append(oids, object.Table)
	case *Sequence:
		oids = append(oids, object.Table)
	case *Table:
		for _, column := range object.Columns {
			oids = append(oids, column.Sequence)
		}
		for _, constraint := range object.Constraints {
			oids = append(oids, constraint.Index)
			if constraint.Reference != nil {
				oids = append(oids, constraint.Reference.Table)
			}
		}
	}
	return oids
}

// UsesOf returns what the stored SQL of an object depends on.
func UsesOf(object Object) (uses []Use) {
	switch object := object.(type) {
	case *Table:
		for _, column := range object.Columns {
			uses = append(uses, column.Uses...)
		}
		for _, constraint := range object.Constraints {
			uses = append(uses, constraint.Uses...)
		}
		for _, policy := range object.Policies {
			uses = append(uses, policy.Uses...)
		}
		for _, trigger := range object.Triggers {
			uses = append(uses, trigger.Uses...)
		}
		if object.Materialized != nil {
			uses = append(uses, object.Materialized.Uses...)
		}
	case *Domain:
		uses = append(uses, object.Uses...)
		for _, constraint := range object.Constraints {
			uses = append(uses, constraint.Uses...)
		}
	case *Index:
		return object.Uses
	case *View:
		return object.Uses
	case *Function:
		return object.Uses
	}
	return uses
}

// each visits the objects of a list in order of OID, until visit returns false.
func (c *Catalog) each(l list, visit func(Object) bool) {
	start := l.entryOf(0)
	c.entries.Ascend(start, func(e entry) bool {
		if e.kind != start.kind || e.of != start.of || e.nameHash != start.nameHash {
			return false
		}
		object, found := c.objects.Get(e.oid)
		return !found || !l.matchesName(object) || visit(object)
	})
}

// matchesName tells apart the lists whose names have the same hash.
func (l list) matchesName(object Object) bool {
	switch {
	case l.kind <= othersNamed:
		return object.Head().Name == l.name
	case l.kind == tablesWithConstraintNamed:
		return slices.ContainsFunc(object.(*Table).Constraints, func(c Constraint) bool { return c.Name == l.name })
	}
	return true
}

// members returns the objects of a list, which must all be of type T.
func members[T Object](c *Catalog, l list) (objects []T) {
	c.each(l, func(object Object) bool {
		objects = append(objects, object.(T))
		return true
	})
	return objects
}

// first returns the first object of a list, or nil.
func first[T Object](c *Catalog, l list) (found T) {
	c.each(l, func(object Object) bool {
		found = object.(T)
		return false
	})
	return found
}
