package operator

import (
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
	"yisql/internal/store/layout"
	"yisql/internal/store/rowstore"
)

// rowSource yields a table's visible rows.
type rowSource interface {
	open() error
	next(*rowstore.Row) (bool, error)
	close()
}

// scan puts a table's rows into slots and filters them. Detached columns that
// the filter does not read are fetched only for the rows that pass.
type scan struct {
	p      *Program
	node   *plan.Scan
	table  *layout.Table
	passes func() (bool, error)
	source rowSource
	// listing is nil unless the plan has one.
	listing *listing
	// passesListed, if set, stands in for passes once the listing has succeeded.
	passesListed func() (bool, error)
	// early and late are the detached columns to fetch before and after the filter.
	early, late []int
	// used are the columns that have a slot.
	used []int

	row     rowstore.Row
	removed int64
}

func (p *Program) newScan(n *plan.Scan) operator {
	if view := n.Table.Materialized; view != nil && !view.Populated {
		p.fail(pgerr.New(pgerr.ObjectNotInPrerequisiteState, `materialized view "%s" has not been populated`, n.Table.Name).
			WithHint("Use the REFRESH MATERIALIZED VIEW command."))
	}
	table, err := layout.Open(n.Catalog, n.Table)
	if err != nil {
		p.fail(err)
		return nil
	}
	s := &scan{p: p, node: n, table: table, passes: p.frame.Condition(n.Filter)}
	p.scans[n] = s
	var filtered []plan.Slot
	if n.Filter != nil {
		filtered = plan.Reads(n.Filter)
	}
	for column, slot := range n.Slots {
		if slot == plan.NoSlot {
			continue
		}
		s.used = append(s.used, column)
		switch {
		case !n.Table.Columns[column].Detached:
		case n.Filter == nil || slices.Contains(filtered, slot):
			s.early = append(s.early, column)
		default:
			s.late = append(s.late, column)
		}
	}
	switch {
	case n.Lookup != nil:
		s.source = p.newLookup(n.Lookup, table)
	default:
		s.source = &wholeTable{p: p, table: table, load: s.early, ctids: n.Tids}
	}
	if n.Listing != nil {
		s.listing, s.passesListed = p.newListing(n.Listing, table), p.withoutRedundant(n.Filter)
	}
	if n.Nearest != nil {
		return p.newNearest(s)
	}
	if s.listing != nil {
		s.source = p.newNarrowedRows(s)
	}
	return s
}

func (s *scan) open() error { return s.source.open() }
func (s *scan) close()      { s.source.close() }

func (s *scan) next() (bool, error) {
	for {
		if ok, err := s.source.next(&s.row); !ok || err != nil {
			return false, err
		}
		ok, err := s.admit()
		if err != nil {
			return false, err
		}
		if ok {
			return true, s.fill(s.late)
		}
	}
}

// admit puts s.row into the slots, as far as the filter needs it, and tests it.
func (s *scan) admit() (bool, error) {
	if err := s.p.tick(); err != nil {
		return false, err
	}
	if err := s.table.Load(s.p.Snapshot, &s.row, s.early); err != nil {
		return false, err
	}
	slots := s.p.frame.Slots
	for _, column := range s.used {
		slots[s.node.Slots[column]] = s.table.Value(&s.row, column)
	}
	if s.node.RowSlot != plan.NoSlot {
		slots[s.node.RowSlot] = ctidOf(s.row.ID)
	}
	passes := s.passes
	if s.passesListed != nil && s.listing.succeeded {
		passes = s.passesListed
	}
	ok, err := passes()
	if !ok {
		s.removed++
	}
	return ok, err
}

// fill fetches columns of s.row into their slots.
func (s *scan) fill(columns []int) error {
	return s.p.putRow(s.table, &s.row, s.node.Slots, columns)
}

// putRow fills the slots of the given columns from row.
func (p *Program) putRow(table *layout.Table, row *rowstore.Row, slots []plan.Slot, columns []int) error {
	if err := table.Load(p.Snapshot, row, columns); err != nil {
		return err
	}
	for _, column := range columns {
		p.frame.Slots[slots[column]] = table.Value(row, column)
	}
	return nil
}

// wholeTable reads every row, with detached columns merged in on the way.
type wholeTable struct {
	p      *Program
	table  *layout.Table
	load   []int
	ctids  *plan.TidRange // nil for all
	cursor *rowstore.Cursor
}

func (t *wholeTable) open() error {
	t.cursor = t.p.Snapshot.Scan(&t.table.Rows, t.load)
	t.cursor.OnSkip = t.p.tick
	if t.ctids != nil {
		t.cursor.Narrow(rowUpTo(t.ctids.Low), rowUpTo(t.ctids.High))
	}
	return nil
}

func (t *wholeTable) next(row *rowstore.Row) (bool, error) { return t.cursor.Next(row) }

func (t *wholeTable) close() {
	if t.cursor != nil {
		t.cursor.Close()
		t.cursor = nil
	}
}
