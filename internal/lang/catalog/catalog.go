package catalog

import (
	"sync"

	"github.com/tidwall/btree"
)

// Catalog is one version of all objects. Versions share the nodes of their
// trees, so a change costs the logarithm of the catalog's size.
type Catalog struct {
	objects btree.Map[OID, Object]
	// entries files each object in every list by which it can be looked up.
	entries btree.BTreeG[entry]
	// conditional counts the indexes that have a condition.
	conditional int
	// lasting stamps the last change outside the temporary schemas, and temporary
	// the last within each of them.
	lasting   uint64
	temporary btree.Map[OID, uint64]
	// types has the *types.Type of each TypeDefiner that was asked for, by the object's OID.
	types *sync.Map
}

// degree is small because a change copies every node that it passes.
const degree = 8

// New returns the catalog of the given objects.
func New(objects []Object) *Catalog {
	c := &Catalog{
		objects: *btree.NewMap[OID, Object](degree),
		entries: *btree.NewBTreeGOptions(entry.less, btree.Options{Degree: degree, NoLocks: true}),
		types:   new(sync.Map),
	}
	for _, object := range objects {
		c.put(object)
	}
	return c
}

// With returns a version in which the objects in put are added or replaced,
// and then those in drop are gone.
func (c *Catalog) With(put []Object, drop []OID) *Catalog {
	// Copy writes to its receiver's header, so it gets one that no reader shares.
	next := *c
	next.objects = *next.objects.Copy()
	next.entries = *next.entries.Copy()
	next.temporary = *next.temporary.Copy()
	next.types = new(sync.Map)
	for _, object := range put {
		next.put(object)
	}
	next.stamp(put, drop)
	for _, oid := range drop {
		next.drop(oid)
	}
	return &next
}

func (c *Catalog) put(object Object) {
	oid := object.Head().OID
	c.drop(oid)
	c.objects.Set(oid, object)
	for _, list := range listsOf(object) {
		c.entries.Set(list.entryOf(oid))
	}
	if index, ok := object.(*Index); ok && index.hasCondition() {
		c.conditional++
	}
	if schema, ok := object.(*Schema); ok && schema.Temporary {
		c.temporary.Set(oid, 0)
	}
}

func (c *Catalog) drop(oid OID) {
	object, found := c.objects.Delete(oid)
	if !found {
		return
	}
	for _, list := range listsOf(object) {
		c.entries.Delete(list.entryOf(oid))
	}
	if index, ok := object.(*Index); ok && index.hasCondition() {
		c.conditional--
	}
	c.temporary.Delete(oid)
}
