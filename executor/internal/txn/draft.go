package txn

import (
	"bytes"
	"slices"

	"yisql/internal/lang/catalog"
	"yisql/internal/store/rowstore"
)

// draft is a transaction's changes to the catalog. They are stored only at
// commit. Its slices only grow, so a copy of it is a savepoint.
type draft struct {
	edits []edit
	// spaces is the storage that the transaction created.
	spaces []rowstore.Space
	// view is base with the edits.
	base, view *catalog.Catalog
}

// edit replaces was with now; either is nil where there is no object.
type edit struct {
	oid      catalog.OID
	was, now catalog.Object
}

// over returns the committed catalog with the draft's changes.
func (d *draft) over(committed *catalog.Catalog) *catalog.Catalog {
	if len(d.edits) == 0 {
		return committed
	}
	if d.base != committed {
		d.base, d.view = committed, applyEdits(committed, d.edits...)
	}
	return d.view
}

func applyEdits(c *catalog.Catalog, edits ...edit) *catalog.Catalog {
	var put []catalog.Object
	var drop []catalog.OID
	for _, e := range edits {
		if e.now == nil {
			drop = append(drop, e.oid)
		} else {
			put = append(put, e.now)
		}
	}
	return c.With(put, drop)
}

// set puts an object under its OID, or with nil drops it.
func (d *draft) set(committed *catalog.Catalog, oid catalog.OID, object catalog.Object) {
	view := d.over(committed)
	e := edit{oid, view.Object(oid), object}
	d.edits, d.base, d.view = append(d.edits, e), committed, applyEdits(view, e)
}

// outcome returns the last state of each object that was changed. Locks should
// have kept others from changing them too; if not, no update is lost.
func (d *draft) outcome(committed *catalog.Catalog) (map[catalog.OID]catalog.Object, error) {
	changed := map[catalog.OID]catalog.Object{}
	for _, e := range d.edits {
		if _, again := changed[e.oid]; !again && e.was != nil && !sameObject(e.was, committed.Object(e.oid)) {
			return nil, concurrentDefinition(e.was)
		}
		changed[e.oid] = e.now
	}
	return changed, nil
}

func sameObject(a, b catalog.Object) bool {
	return a == b || b != nil && bytes.Equal(catalog.Encode(a), catalog.Encode(b))
}

// orphans lists the storage that nothing refers to after the changes.
func (d *draft) orphans(committed *catalog.Catalog, changed map[catalog.OID]catalog.Object) []rowstore.Space {
	spaces, used := slices.Clone(d.spaces), map[rowstore.Space]bool{}
	for oid, object := range changed {
		if space := catalog.SpaceOf(committed.Object(oid)); space != nil {
			spaces = append(spaces, rowstore.Space(*space))
		}
		if space := catalog.SpaceOf(object); space != nil {
			used[rowstore.Space(*space)] = true
		}
	}
	return slices.DeleteFunc(spaces, func(space rowstore.Space) bool { return used[space] })
}
