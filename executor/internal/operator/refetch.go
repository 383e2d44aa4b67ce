package operator

import (
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/internal/store/rowstore"
)

// longValue is the length above which a value is cheaper to read again than to hold.
const longValue = 256

// refetch lets a top-k over one table hold a row's id in place of its long
// values, and reads them again for the rows that it yields. It starts only once
// the rows come to more than a query gets for free, so a small search pays nothing.
type refetch struct {
	scan *scan
	// columns are those of the table that the sort holds, and places where among its slots.
	columns, places []int

	seen int
	row  rowstore.Row
}

// newRefetch returns nil unless each row of input is a row of one scan.
func (p *Program) newRefetch(input plan.Node, slots []plan.Slot) *refetch {
	var assignments []plan.Assignment
	for {
		switch n := input.(type) {
		case *plan.Filter:
			input = n.Input
		case *plan.Project:
			input, assignments = n.Input, append(assignments, n.Assignments...)
		case *plan.Scan:
			r := &refetch{scan: p.scans[n]}
			for place, slot := range slots {
				if column := slices.Index(n.Slots, origin(slot, assignments)); column >= 0 {
					r.columns, r.places = append(r.columns, column), append(r.places, place)
				}
			}
			return r
		default:
			return nil
		}
	}
}

// origin follows a slot back through the assignments that only copy, which are listed last first.
func origin(slot plan.Slot, assignments []plan.Assignment) plan.Slot {
	for _, a := range assignments {
		if column, ok := a.Value.(*plan.Column); ok && a.Slot == slot {
			slot = column.Slot
		}
	}
	return slot
}

// shorten is given the keys and the slots that are to be held of the scan's
// current row. If it takes values out, it returns the row's id, and else NULL.
func (r *refetch) shorten(keys, slots []types.Value) (id types.Value) {
	size := 0
	for _, v := range r.scan.row.Values {
		size += len(v.Text())
	}
	if size <= longValue {
		return types.Null
	}
	r.seen += size
	if r.seen <= freeBytes {
		return types.Null
	}
	for _, place := range r.places {
		if len(slots[place].Text()) > longValue {
			slots[place], id = types.Null, types.IntValue(int64(r.scan.row.ID))
		}
	}
	unshare(keys)
	unshare(slots)
	return id
}

// restore puts into the frame what shorten took out of a row.
func (r *refetch) restore(id types.Value, slots []plan.Slot) error {
	p, table := r.scan.p, r.scan.table
	found, err := p.Snapshot.Get(&table.Rows, rowstore.RowID(id.Int()), &r.row)
	if err != nil {
		return err
	}
	if !found {
		return pgerr.New(pgerr.InternalError, `a row of "%s" vanished while it was sorted`, table.Def.Name)
	}
	if err := table.Load(p.Snapshot, &r.row, r.columns); err != nil {
		return err
	}
	for i, column := range r.columns {
		p.frame.Slots[slots[r.places[i]]] = table.Value(&r.row, column)
	}
	return nil
}

func (r *refetch) forget() {
	r.seen = 0
	clear(r.row.Values)
}
