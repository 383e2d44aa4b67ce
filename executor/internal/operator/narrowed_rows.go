package operator

import (
	"bytes"
	"encoding/binary"
	"slices"

	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/internal/store/index/btree"
	"yisql/internal/store/layout"
	"yisql/internal/store/rowstore"
)

// leastBeforeListing is how many rows a lookup gives before a listing is tried.
// Most lookups end sooner.
const leastBeforeListing = 32

// narrowedRows reads a table or a lookup, and makes ever longer attempts at a
// listing. Once one succeeds, it reads only the listed rows that are still to come.
type narrowedRows struct {
	p       *Program
	base    rowSource
	listing *listing
	table   *layout.Table
	// lookup is what base reads, or nil if it reads the table in order of id.
	lookup *plan.Lookup

	count, due int
	// last is the id of the row that base gave last. For a lookup, read has them all.
	last uint64
	read []uint64

	switched bool
	rest     []uint64
	// ordered holds index keys and ids in place of rest, if the order matters.
	ordered rowSorter
}

func (p *Program) newNarrowedRows(s *scan) *narrowedRows {
	r := &narrowedRows{p: p, base: s.source, listing: s.listing, table: s.table, lookup: s.node.Lookup}
	r.ordered = p.newRowSorter(2, func(a, b []types.Value) int {
		if r.lookup.Reverse {
			a, b = b, a
		}
		return bytes.Compare(a[0].Bytes(), b[0].Bytes())
	})
	return r
}

func (r *narrowedRows) keepsOrder() bool { return r.lookup != nil && r.lookup.Ordered }

func (r *narrowedRows) open() error {
	r.count, r.due, r.read, r.switched = 0, 0, r.read[:0], false
	if r.lookup != nil {
		r.due = leastBeforeListing
	}
	return r.base.open()
}

func (r *narrowedRows) next(row *rowstore.Row) (bool, error) {
	if r.count == r.due && !r.listing.ended {
		if err := r.attempt(row); err != nil {
			return false, err
		}
	}
	if r.switched {
		return r.nextListed(row)
	}
	ok, err := r.base.next(row)
	if !ok || err != nil {
		return false, err
	}
	r.count, r.last = r.count+1, uint64(row.ID)
	if r.lookup == nil || r.listing.ended {
		return true, nil
	}
	r.read = append(r.read, r.last)
	r.listing.ended = len(r.read) > r.p.mostCandidates()/2
	return true, r.listing.hold(8)
}

func (r *narrowedRows) attempt(scratch *rowstore.Row) error {
	listed, err := r.listing.attempt(r.listing.nextSteps())
	if !listed || err != nil {
		// A row costs two steps or more if a subquery tests it, and else as much as listing it.
		r.due = r.listing.nextSteps() * idsPerStep
		if r.listing.driven {
			r.due = r.listing.nextSteps() / 2
		}
		return err
	}
	r.base.close()
	slices.Sort(r.read)
	r.switched = true
	r.rest = slices.DeleteFunc(r.listing.ids, func(id uint64) bool {
		return r.lookup == nil && r.count > 0 && id <= r.last || containsID(r.read, id)
	})
	if r.keepsOrder() {
		return r.sortRest(scratch)
	}
	return nil
}

// sortRest puts the listed rows in the order of the lookup's index.
func (r *narrowedRows) sortRest(row *rowstore.Row) error {
	keys := r.lookup.Index.Keys
	columns := make([]int, len(keys))
	for i, key := range keys {
		columns[i] = key.Column
	}
	for _, id := range r.rest {
		visible, err := r.get(id, row)
		if err != nil {
			return err
		}
		if !visible {
			continue
		}
		if err := r.table.Load(r.p.Snapshot, row, columns); err != nil {
			return err
		}
		var encoded []byte
		for _, key := range keys {
			encoded = btree.AppendKey(encoded, key, r.table.Catalog.Type(key.Type.OID), r.table.Value(row, key.Column))
		}
		// The index breaks ties by id. Pages of one query should not depend on the strategy.
		encoded = binary.BigEndian.AppendUint64(encoded, id)
		r.ordered.push(types.BytesValue(encoded), types.IntValue(int64(id)))
		if err := r.ordered.add(); err != nil {
			return err
		}
	}
	return r.ordered.finish()
}

func (r *narrowedRows) get(id uint64, row *rowstore.Row) (bool, error) {
	if err := r.p.tick(); err != nil {
		return false, err
	}
	return r.p.Snapshot.Get(&r.table.Rows, rowstore.RowID(id), row)
}

func (r *narrowedRows) nextListed(row *rowstore.Row) (bool, error) {
	for {
		id, ok, err := r.nextID()
		if !ok || err != nil {
			return false, err
		}
		if ok, err := r.p.Snapshot.Get(&r.table.Rows, rowstore.RowID(id), row); ok || err != nil {
			return ok, err
		}
	}
}

func (r *narrowedRows) nextID() (id uint64, ok bool, err error) {
	if r.keepsOrder() {
		entry, ok, err := r.ordered.read()
		if !ok || err != nil {
			return 0, false, err
		}
		return uint64(entry[1].Int()), true, nil
	}
	if len(r.rest) == 0 {
		return 0, false, nil
	}
	id, r.rest = r.rest[0], r.rest[1:]
	return id, true, nil
}

func (r *narrowedRows) close() {
	r.base.close()
	r.listing.forget()
	r.ordered.forget()
	r.rest = nil
	if cap(r.read) > keptIDs {
		r.read = nil
	}
}
