package txn

import (
	"yisql/internal/lang/catalog"
)

// Catalog returns the latest committed catalog, with the transaction's changes.
// It may differ after any wait.
func (t *Transaction) Catalog() *catalog.Catalog { return t.draft.over(t.catalogs.Committed()) }

// Put adds or replaces an object. A table, index or sequence with Space 0 gets fresh
// storage, and the field is set in place. Storage that nothing refers to any more is
// freed at commit.
func (t *Transaction) Put(object catalog.Object) error {
	if field := catalog.SpaceOf(object); field != nil && *field == 0 {
		space, err := t.Rows.CreateSpace()
		if err != nil {
			return err
		}
		*field = uint64(space)
		t.draft.spaces = append(t.draft.spaces, space)
	}
	t.draft.set(t.catalogs.Committed(), object.Head().OID, object)
	return nil
}

// Drop removes an object.
func (t *Transaction) Drop(oid catalog.OID) { t.draft.set(t.catalogs.Committed(), oid, nil) }

// BeginBuild notes that the transaction fills an index. What that makes outside the
// row store is freed if the index is not committed.
func (t *Transaction) BeginBuild(index *catalog.Index) { t.built = append(t.built, index) }

func (t *Transaction) endBuilds(built []*catalog.Index) {
	if len(built) > 0 {
		t.store.EndBuilds(t.catalogs.Committed, built)
	}
}
