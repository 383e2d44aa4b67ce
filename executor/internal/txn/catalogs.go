package txn

import (
	"context"
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"yisql/internal/base/pgerr"
	"yisql/internal/base/tasklet"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
	"yisql/internal/store/rowstore"
)

// catalogTable has a row for each object: its OID and its encoding. A change
// deletes the row and inserts another, so a row's id names one state for good.
var catalogTable = &rowstore.Table{Space: rowstore.Catalog, Detached: make([]bool, 2)}

// Catalogs keeps the committed catalog in memory.
type Catalogs struct {
	rows    *rowstore.Store
	current atomic.Pointer[catalog.Catalog]
	fault   atomic.Pointer[error]
	// committing is held from writing a transaction's changes until they are loaded.
	committing sync.Mutex

	loading sync.Mutex
	// These say which row holds which object. They are empty until the first
	// change, which stores the initial objects too.
	objectIn map[rowstore.RowID]catalog.OID
	rowOf    map[catalog.OID]rowstore.RowID
}

// Open reads the catalog of a store.
func (c *Catalogs) Open(rows *rowstore.Store) error {
	c.rows = rows
	_, err := c.Load(nil)
	return err
}

// Committed returns the latest catalog.
func (c *Catalogs) Committed() *catalog.Catalog { return c.current.Load() }

// Err returns why a commit could not be loaded. The catalog is then out of date for good.
func (c *Catalogs) Err() error {
	if fault := c.fault.Load(); fault != nil {
		return *fault
	}
	return nil
}

// Load reads the given rows anew, or with nil all of them. It returns the objects
// that changed, both as they were and as they are.
func (c *Catalogs) Load(rows []rowstore.RowID) (changed []catalog.Object, err error) {
	changed, err = c.load(rows)
	if err != nil {
		c.fault.Store(&err)
	}
	return changed, err
}

func (c *Catalogs) load(rows []rowstore.RowID) (changed []catalog.Object, err error) {
	c.loading.Lock()
	defer c.loading.Unlock()
	snapshot := c.rows.Snapshot()
	defer snapshot.Release()
	old := c.Committed()
	if len(c.rowOf) == 0 {
		c.objectIn, c.rowOf = map[rowstore.RowID]catalog.OID{}, map[catalog.OID]rowstore.RowID{}
		old, rows = catalog.New(nil), nil
	}
	templatesStored := c.rowOf[catalog.Template0] != 0
	var put []catalog.Object
	if rows == nil {
		rows = slices.Collect(maps.Keys(c.objectIn))
		if put, err = c.readNewRows(snapshot); err != nil {
			return nil, err
		}
	}
	var drop []catalog.OID
	var row rowstore.Row
	for _, id := range rows {
		found, err := snapshot.Get(catalogTable, id, &row)
		if err != nil {
			return nil, err
		}
		if !found {
			drop = append(drop, c.forget(id)...)
		} else if put, err = c.learn(put, &row); err != nil {
			return nil, err
		}
	}
	if !templatesStored && c.rowOf[catalog.Template0] != 0 {
		// The change that first stores the templates may have dropped a part of them.
		for _, object := range catalog.Templates() {
			drop = append(drop, object.Head().OID)
		}
	}
	// An object that moved to another row was replaced, not dropped.
	drop = slices.DeleteFunc(drop, func(oid catalog.OID) bool { return c.rowOf[oid] != 0 })
	if len(c.rowOf) == 0 {
		put = catalog.Bootstrap("postgres")
	}
	if c.rowOf[catalog.Template0] == 0 && old.Object(catalog.Template0) == nil {
		put = append(put, catalog.Templates()...)
	}
	c.current.Store(old.With(put, drop))

	changed = put
	for _, object := range put {
		drop = append(drop, object.Head().OID)
	}
	for _, oid := range drop {
		if was := old.Object(oid); was != nil {
			changed = append(changed, was)
		}
	}
	return changed, nil
}

// readNewRows returns the objects of all rows that were not known.
func (c *Catalogs) readNewRows(snapshot *rowstore.Snapshot) (objects []catalog.Object, err error) {
	cursor := snapshot.Scan(catalogTable, nil)
	defer cursor.Close()
	var row rowstore.Row
	for {
		ok, err := cursor.Next(&row)
		if !ok || err != nil {
			return objects, err
		}
		if objects, err = c.learn(objects, &row); err != nil {
			return nil, err
		}
	}
}

// learn appends a row's object to objects, unless the row is known.
func (c *Catalogs) learn(objects []catalog.Object, row *rowstore.Row) ([]catalog.Object, error) {
	if _, known := c.objectIn[row.ID]; known {
		return objects, nil
	}
	object, err := catalog.Decode(row.Values[1].Bytes())
	if err != nil {
		return nil, err
	}
	oid := object.Head().OID
	c.objectIn[row.ID], c.rowOf[oid] = oid, row.ID
	return append(objects, object), nil
}

// forget notes that a row is gone, and returns the object that it held, if any.
func (c *Catalogs) forget(id rowstore.RowID) []catalog.OID {
	oid, known := c.objectIn[id]
	if !known {
		return nil
	}
	delete(c.objectIn, id)
	if c.rowOf[oid] == id {
		delete(c.rowOf, oid)
	}
	return []catalog.OID{oid}
}

// rowsOf returns where those of the objects are that are stored, and the initial
// objects that have not been stored yet.
func (c *Catalogs) rowsOf(objects map[catalog.OID]catalog.Object) (rows map[catalog.OID]rowstore.RowID, unstored []catalog.Object) {
	c.loading.Lock()
	defer c.loading.Unlock()
	rows = map[catalog.OID]rowstore.RowID{}
	for oid := range objects {
		if id, ok := c.rowOf[oid]; ok {
			rows[oid] = id
		}
	}
	switch {
	case len(c.rowOf) == 0:
		unstored = catalog.All[catalog.Object](c.Committed())
	case c.rowOf[catalog.Template0] == 0:
		unstored = catalog.Templates()
	}
	return rows, unstored
}

// CommitOne commits txn with one object put, or with nil dropped. After an error the
// caller must roll txn back.
func (c *Catalogs) CommitOne(ctx context.Context, txn *rowstore.Txn, oid catalog.OID, object catalog.Object) error {
	var d draft
	d.set(c.Committed(), oid, object)
	return c.commit(context.WithoutCancel(ctx), txn, &d)
}

// commit stores a draft's changes in txn, and commits that.
func (c *Catalogs) commit(ctx context.Context, txn *rowstore.Txn, d *draft) error {
	tasklet.Suspend(ctx, c.committing.Lock)
	defer c.committing.Unlock()
	committed := c.Committed()
	changed, err := d.outcome(committed)
	if err != nil {
		return err
	}
	for _, space := range d.orphans(committed, changed) {
		if err := txn.DropSpace(space); err != nil {
			return err
		}
	}
	outdated, unstored := c.rowsOf(changed)
	for _, object := range unstored {
		if _, ok := changed[object.Head().OID]; !ok {
			changed[object.Head().OID] = object
		}
	}
	if err := deleteObjects(ctx, txn, committed, outdated); err != nil {
		return err
	}
	if err := insertObjects(ctx, txn, changed); err != nil {
		return err
	}
	return txn.Commit(ctx, true)
}

func deleteObjects(ctx context.Context, txn *rowstore.Txn, committed *catalog.Catalog, rows map[catalog.OID]rowstore.RowID) error {
	snapshot := txn.Snapshot()
	defer snapshot.Release()
	var row rowstore.Row
	for oid, id := range rows {
		found, err := snapshot.Get(catalogTable, id, &row)
		if err != nil {
			return err
		}
		if !found {
			return concurrentDefinition(committed.Object(oid))
		}
		if _, err := txn.Delete(ctx, catalogTable, &row, nil); err != nil {
			return err
		}
	}
	return nil
}

// insertObjects writes the changed objects, among which nil stands for a dropped one.
func insertObjects(ctx context.Context, txn *rowstore.Txn, changed map[catalog.OID]catalog.Object) error {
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
