package rowstore

import (
	"context"
	"slices"

	"github.com/cockroachdb/pebble/v2"

	"yisql/internal/base/tasklet"
)

// yieldEvery is how many rows a long pass reads between looks at its context.
const yieldEvery = 64

// Versions visits every version of a table's rows that is not yet purged,
// committed or not, row by row, with the detached columns in load.
func (s *Store) Versions(ctx context.Context, t *Table, load []int, visit func(*Row) error) error {
	if t.LogVectors && !s.counts.get(t.Space).logged {
		if err := s.writeLocally(false, func(b *batch) error { b.count(t.Space, true); return nil }); err != nil {
			return err
		}
	}
	frozen := s.db.NewSnapshot()
	defer frozen.Close()
	columns := columnReader{from: frozen, space: t.Space}
	defer columns.close()
	var row Row
	return eachChain(ctx, frozen, t.Space, func(id RowID, chain []version) error {
		for i := range chain {
			if chain[i].deleted {
				continue
			}
			if err := columns.read(id, &chain[i], load, &row); err != nil {
				return err
			}
			if err := visit(&row); err != nil {
				return err
			}
		}
		return nil
	})
}

func (r *columnReader) read(id RowID, v *version, load []int, into *Row) error {
	if err := into.decode(id, v); err != nil {
		return err
	}
	return r.load(into, load)
}

// eachChain visits each row's unpurged versions, which it lists from the oldest.
func eachChain(ctx context.Context, frozen *pebble.Snapshot, space Space, visit func(RowID, []version) error) error {
	var chain []version
	rows := 0
	return each(frozen, prefixBounds(partKey(nil, space, headPart)...), func(key, value []byte) error {
		rows++
		if rows%yieldEvery == 0 {
			tasklet.Yield(ctx)
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
		}
		var h head
		err := h.decode(string(value))
		chain = chain[:0]
		for more := err == nil; more; more, err = stepBack(frozen, &h.version) {
			chain = append(chain, h.version)
		}
		if err != nil {
			return err
		}
		slices.Reverse(chain)
		return visit(keyRow(key), chain)
	})
}

// FindVectors visits, for each of the given vector ids of a row's column, some
// unpurged version that has it, if there is one, with the detached columns in
// columns. It passes over the row's versions once, and visits the oldest last.
func (s *Store) FindVectors(t *Table, id RowID, column int, vectors []uint64, columns []int, visit func(*Row)) error {
	wanted := make(map[uint64]bool, len(vectors))
	for _, vector := range vectors {
		wanted[vector] = true
	}
	frozen := s.db.NewSnapshot()
	defer frozen.Close()
	var h head
	var row Row
	more, err := readHead(frozen, t.Space, id, &h)
	for ; more && err == nil; more, err = stepBack(frozen, &h.version) {
		if !h.deleted {
			if err := row.decode(id, &h.version); err != nil {
				return err
			}
			if vector := row.VectorID(column); wanted[vector] {
				if err := load(frozen, t.Space, &row, columns...); err != nil {
					return err
				}
				delete(wanted, vector)
				visit(&row)
			}
		}
		if len(wanted) == 0 {
			return nil
		}
		s.oldVersionsRead.Add(1)
	}
	return err
}
