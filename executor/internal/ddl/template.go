package ddl

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"yisql/executor/internal/run"
	"yisql/internal/base/pgerr"
	"yisql/internal/base/tasklet"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
	"yisql/internal/store/layout"
	"yisql/internal/store/rowstore"
)

// A batch of copied rows ends at either bound.
const (
	copiedRows  = 256
	copiedBytes = 1 << 20
)

// databaseCopy gives a new database the objects of its template. It knows no kinds of
// object but the three that have storage: stored SQL names what it uses, and so means
// the same in the copy, and all else that ties objects together is an OID.
type databaseCopy struct {
	*definer
	// source is the catalog from before the copy.
	source *catalog.Catalog
	// oids gives the copy's OID for each of the template's.
	oids map[catalog.OID]catalog.OID
}

// copyDatabase copies a database that is locked, and that no other session is in.
func (r *definer) copyDatabase(from, to catalog.OID) error {
	c := &databaseCopy{definer: r, source: r.catalog(), oids: map[catalog.OID]catalog.OID{from: to}}
	originals, err := c.lastingObjects(from)
	if err != nil {
		return err
	}
	if err := c.number(originals); err != nil {
		return err
	}
	copies := make([]catalog.Object, len(originals))
	for i, original := range originals {
		copies[i] = catalog.Renumber(original, c.counterpart)
		if space := catalog.SpaceOf(copies[i]); space != nil {
			*space = 0
		}
		if err := c.put(copies[i]); err != nil {
			return err
		}
		if err := c.pause(); err != nil {
			return err
		}
	}
	for i, original := range originals {
		if err := c.copyContents(original, copies[i]); err != nil {
			return err
		}
	}
	for _, object := range copies {
		if index, ok := object.(*catalog.Index); ok {
			if err := c.fill(index); err != nil {
				return err
			}
		}
	}
	return nil
}

// pause lets other work have a turn, and notices a cancellation.
func (c *databaseCopy) pause() error {
	tasklet.Yield(c.ctx)
	if c.ctx.Err() != nil {
		return context.Cause(c.ctx)
	}
	return nil
}

// lastingObjects leaves out the temporary objects, which a session that copies its own
// database may have.
func (c *databaseCopy) lastingObjects(database catalog.OID) (objects []catalog.Object, _ error) {
	for _, object := range c.source.Descendants(database) {
		switch head := object.Head(); {
		case !c.source.IsTemporary(head.OID):
			objects = append(objects, object)
		case c.source.HasLastingDependent(head.OID):
			return nil, pgerr.New(pgerr.DependentObjectsStillExist, `cannot copy a database that depends on the temporary object "%s"`, head.Name).
				WithHint("Run DISCARD TEMP first.")
		}
	}
	return objects, nil
}

// number draws an OID for each object, and for each part of one that has its own, such as
// a constraint. They keep their order, in which indexes are tried and dependents listed.
func (c *databaseCopy) number(objects []catalog.Object) (err error) {
	var oids []catalog.OID
	for _, object := range objects {
		oids = append(oids, object.Head().OID)
		catalog.Renumber(object, func(oid catalog.OID) catalog.OID {
			if oid >= catalog.FirstUserOID && c.source.Object(oid) == nil && c.source.DefinerOf(oid) == nil {
				oids = append(oids, oid)
			}
			return oid
		})
	}
	slices.Sort(oids)
	for _, oid := range slices.Compact(oids) {
		if c.oids[oid], err = c.newOID(); err != nil {
			return err
		}
	}
	return nil
}

// counterpart leaves as they are the OIDs of roles and of built-in objects.
func (c *databaseCopy) counterpart(oid catalog.OID) catalog.OID {
	return catalog.MapTypeOID(oid, func(object catalog.OID) catalog.OID { return cmp.Or(c.oids[object], object) })
}

func (c *databaseCopy) copyContents(original, copied catalog.Object) error {
	switch original := original.(type) {
	case *catalog.Table:
		return c.copyRows(original, copied.(*catalog.Table))
	case *catalog.Sequence:
		last, called, err := c.session.SequenceState(original)
		if err != nil || last == original.Start && !called {
			return err
		}
		return c.session.Server.Store.Rows.SetValue(run.CounterOf(copied.(*catalog.Sequence)), last, called)
	}
	return nil
}

// copyRows writes the rows as they are, without defaults, checks or triggers.
func (c *databaseCopy) copyRows(original, copied *catalog.Table) error {
	from, err := layout.Open(c.source, original)
	if err != nil {
		return err
	}
	to, err := layout.Open(c.catalog(), copied)
	if err != nil {
		return err
	}
	columns := c.copiedColumns(from, to)
	snapshot := c.session.Txn.Rows.Snapshot()
	defer snapshot.Release()
	var detached []int
	for _, column := range columns {
		if from.Rows.Detached[column.position] {
			detached = append(detached, column.position)
		}
	}
	cursor := snapshot.Scan(&from.Rows, detached)
	defer cursor.Close()
	for {
		batch, err := c.readBatch(cursor, from, columns)
		if err != nil || len(batch) == 0 {
			return err
		}
		if err := c.session.Txn.Rows.Insert(c.ctx, &to.Rows, batch); err != nil {
			return err
		}
		if err := c.pause(); err != nil {
			return err
		}
	}
}

// copiedColumn has types only if its values may hold OIDs. Those go through their text.
type copiedColumn struct {
	position int
	from, to *types.Type
}

func (c *databaseCopy) copiedColumns(from, to *layout.Table) (columns []copiedColumn) {
	for position, column := range from.Def.Columns {
		if column.Dropped {
			continue
		}
		copied := copiedColumn{position: position}
		t := c.source.Type(column.Type.OID)
		if t.OID >= catalog.FirstUserOID || t.IsReg() || t.IsArray() && t.Elem.IsReg() {
			copied.from, copied.to = t, to.Catalog.Type(to.Def.Columns[position].Type.OID)
		}
		columns = append(columns, copied)
	}
	return columns
}

func (c *databaseCopy) readBatch(cursor *rowstore.Cursor, from *layout.Table, columns []copiedColumn) (batch []rowstore.NewRow, _ error) {
	env := &types.Env{ExtraFloatDigits: 1, Names: c}
	var row rowstore.Row
	for size := 0; len(batch) < copiedRows && size < copiedBytes; {
		ok, err := cursor.Next(&row)
		if !ok || err != nil {
			return batch, err
		}
		values := make([]types.Value, len(from.Def.Columns))
		for _, column := range columns {
			value := from.Value(&row, column.position)
			if column.from != nil && !value.IsNull() {
				if value, err = column.to.ParseText(env, string(column.from.AppendText(env, nil, value))); err != nil {
					return nil, err
				}
			}
			if value.Form() == types.FormBytes {
				size += len(value.Text())
			}
			values[column.position] = value
		}
		batch = append(batch, rowstore.NewRow{Values: values})
	}
	return batch, nil
}

// NameOf writes a regclass, or one of its kin, as the number of its counterpart.
func (c *databaseCopy) NameOf(_ *types.Type, oid types.OID) (string, bool) {
	return strconv.FormatUint(uint64(c.counterpart(oid)), 10), true
}

// OIDOf reads what NameOf wrote.
func (*databaseCopy) OIDOf(_ *types.Type, name string) (types.OID, error) {
	oid, err := strconv.ParseUint(name, 10, 32)
	return types.OID(oid), err
}
