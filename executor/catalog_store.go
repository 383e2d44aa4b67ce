package executor

import (
	"context"
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"yisql/internal/catalog"
	"yisql/internal/pgerr"
	"yisql/internal/rowstore"
	"yisql/internal/tasklet"
	"yisql/internal/types"
)

// catalogTable has a row for each object: its OID and its encoding. A change
// deletes the row and inserts another, so a row's id names one state for good.
var catalogTable = &rowstore.Table{Space: rowstore.Catalog, Detached: make([]bool, 2)}

// catalogStore keeps the committed catalog in memory.
type catalogStore struct {
	rows    *rowstore.Store
	current atomic.Pointer[storedCatalog]
	fault   atomic.Pointer[error]
	loading sync.Mutex
	// committing is held from writing a transaction's changes until they are loaded.
	committing sync.Mutex
}

type storedCatalog struct {
	*catalog.Catalog
	// objects is empty until the first change, which stores the initial ones too.
	objects map[rowstore.RowID]catalog.Object
}

func (c *catalogStore) committed() *catalog.Catalog { return c.current.Load().Catalog }

// load reads the catalog anew. Objects that did not change keep their identity.
func (c *catalogStore) load() error {
	c.loading.Lock()
	defer c.loading.Unlock()
	var known map[rowstore.RowID]catalog.Object
	if old := c.current.Load(); old != nil {
		known = old.objects
	}
	snapshot := c.rows.Snapshot()
	defer snapshot.Release()
	cursor := snapshot.Scan(catalogTable, nil)
	defer cursor.Close()

	objects := make(map[rowstore.RowID]catalog.Object, len(known))
	var row rowstore.Row
	for {
		ok, err := cursor.Next(&row)
		if err != nil {
			return err
		}
		if !ok {
			break
		}
		if objects[row.ID] = known[row.ID]; objects[row.ID] == nil {
			if objects[row.ID], err = catalog.Decode(row.Values[1].Bytes()); err != nil {
				return err
			}
		}
	}
	all := slices.Collect(maps.Values(objects))
	if len(all) == 0 {
		all = catalog.Bootstrap("postgres")
	}
	c.current.Store(&storedCatalog{catalog.New(all), objects})
	return nil
}

// commit stores a draft's changes in txn, and commits that.
func (c *catalogStore) commit(ctx context.Context, txn *rowstore.Txn, d *draft) error {
	tasklet.Suspend(ctx, c.committing.Lock)
	defer c.committing.Unlock()
	stored := c.current.Load()
	changed, err := d.outcome(stored.Catalog)
	if err != nil {
		return err
	}
	for _, space := range d.orphans(stored.Catalog, changed) {
		if err := txn.DropSpace(space); err != nil {
			return err
		}
	}
	if len(stored.objects) == 0 {
		for _, object := range catalog.All[catalog.Object](stored.Catalog) {
			if _, ok := changed[object.Head().OID]; !ok {
				changed[object.Head().OID] = object
			}
		}
	}
	if err := stored.replace(ctx, txn, changed); err != nil {
		return err
	}
	return txn.Commit(ctx, true)
}

// replace writes the changed objects, among which nil stands for a dropped one.
func (s *storedCatalog) replace(ctx context.Context, txn *rowstore.Txn, changed map[catalog.OID]catalog.Object) error {
	snapshot := txn.Snapshot()
	defer snapshot.Release()
	var row rowstore.Row
	for id, object := range s.objects {
		if _, ok := changed[object.Head().OID]; !ok {
			continue
		}
		found, err := snapshot.Get(catalogTable, id, &row)
		if err != nil {
			return err
		}
		if !found {
			return concurrentDefinition(object)
		}
		if _, err := txn.Delete(ctx, catalogTable, &row, nil); err != nil {
			return err
		}
	}
	var rows []rowstore.NewRow
	for _, oid := range slices.Sorted(maps.Keys(changed)) {
		if object := changed[oid]; object != nil {
			rows = append(rows, rowstore.NewRow{Values: []types.Value{types.IntValue(int64(oid)), types.BytesValue(catalog.Encode(object))}})
		}
	}
	if len(rows) == 0 {
		return nil
	}
	return txn.Insert(ctx, catalogTable, rows)
}

func concurrentDefinition(object catalog.Object) error {
	return pgerr.New(pgerr.SerializationFailure, `"%s" was changed by a concurrent transaction`, object.Head().Name)
}
