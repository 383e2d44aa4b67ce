package rowstore

import (
	"context"

	"yisql/internal/lang/types"
)

// Entry is a row's key in an index. No key of an index is a prefix of another.
type Entry struct {
	Index  Space
	Key    []byte
	Unique bool
}

// NewRow is a row to insert.
type NewRow struct {
	Values  []types.Value
	Entries []Entry
	// Insert sets these. Stamp is also the id of each detached value.
	ID    RowID
	Stamp uint64
}

// Insert writes all the rows or none. It waits for uncommitted rivals of their
// unique keys, and returns a *ConflictError for the first that is taken.
func (t *Txn) Insert(ctx context.Context, table *Table, rows []NewRow) error {
	if len(rows) == 0 {
		return nil
	}
	s, repeat := t.store, firstRepeat(rows)
	return t.write(ctx, needRoom.unlessCatalog(table), func() (*rival, error) {
		if rival, err := t.checkNewRows(table, rows, repeat); rival != nil || err != nil {
			return rival, err
		}
		r := s.record.reset(insertRows, table.Space, s.counts.get(table.Space).next)
		r.logged = table.LogVectors
		for i := range rows {
			row := &rows[i]
			row.ID, row.Stamp = r.row+RowID(i), s.newID()
			r.addBody(table, row.ID, row.Values, row.Stamp, row.Stamp, nil, nil)
			for _, e := range row.Entries {
				r.added = append(r.added, r.entryKey(e, row.ID))
			}
		}
		return nil, t.submit(r)
	})
}

// addBody adds a version of a row. Its detached values get the id fresh, but
// for those that it keeps from old.
func (r *record) addBody(table *Table, row RowID, values []types.Value, stamp, fresh uint64, keep []bool, old *Row) {
	kept := func(column int) bool { return column < len(keep) && keep[column] }
	detached := func(column int) bool {
		return column < len(table.Detached) && table.Detached[column] && values[column].Form() == types.FormBytes
	}
	body := putUints(r.arena, stamp, uint64(len(values)))
	for column, v := range values {
		switch {
		case kept(column):
			body = putDetached(body, old.VectorID(column), stamp)
		case detached(column):
			body = putDetached(body, fresh, stamp)
		default:
			body = putValue(body, v)
		}
	}
	r.bodies = append(r.bodies, r.keep(body))
	for column, v := range values {
		if detached(column) && !kept(column) {
			r.pairs = append(r.pairs, pair{r.keep(vectorKey(r.arena, r.space, row, vectorRef{column, fresh})), v.Text()})
		}
	}
}
