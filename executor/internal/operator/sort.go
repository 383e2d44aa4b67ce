package operator

import (
	"cmp"
	"slices"

	"yisql/internal/lang/eval"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// streamWindow is how many rows of an unlimited nearest scan are sorted together.
const streamWindow = 32

// ordering compares rows that begin with the values of sort keys.
type ordering struct {
	*eval.List
	keys []plan.SortKey
}

func (p *Program) newOrdering(keys []plan.SortKey) ordering {
	exprs := make([]plan.Expr, len(keys))
	for i, key := range keys {
		exprs[i] = key.Value
	}
	return ordering{p.frame.List(exprs), keys}
}

func (o ordering) compare(a, b []types.Value) int {
	for i, key := range o.keys {
		aNull, bNull := a[i].IsNull(), b[i].IsNull()
		if aNull || bNull {
			if aNull == bNull {
				continue
			}
			if aNull == key.NullsFirst {
				return -1
			}
			return 1
		}
		if c := o.Types[i].Compare(a[i], b[i]); c != 0 {
			if key.Descending {
				return -c
			}
			return c
		}
	}
	return 0
}

// sorter sorts rows that are each its keys, then the other slots, and with
// refetch an id.
//
// Over a search it sorts a page at a time, the pages that an OFFSET skips too. What
// it yields for a page thus never depends on how many more are wanted, and a row
// that the search finds late shows on a later page.
type sorter struct {
	rowSorter
	input operator
	order ordering
	// slots are the input's. Each is among keySlots, which has an entry for each key, or others.
	slots, keySlots, others []plan.Slot
	bounds                  *bounds
	refetch                 *refetch // nil but for a top-k of one table
	merge                   *merge   // nil unless the input is several searches
	// paged means that the input is nearly in order.
	paged bool
	// distance is the slot of the nearest scan below, if further keys break its ties; else NoSlot.
	distance plan.Slot

	pageSize int64
	// wanted rows are left to yield in all, and inPage of them in the current page.
	wanted, inPage int64
	// firstPage is short if the OFFSET is no multiple of the LIMIT. It is 0 once begun.
	firstPage int64
	// unread is how many rows have been taken in and not yet yielded.
	unread    int64
	exhausted bool
	// last is the input's latest row: the frame must be as the input left it
	// before it is read again. If pending, that row has yet to be taken in.
	last    []types.Value
	pending bool
}

func (p *Program) newSort(n *plan.Sort) *sorter {
	input := p.compile(n.Input)
	merge := p.merges[n.Limit]
	if merge != nil {
		input = p.newSorter(n, input, merge)
	}
	s := p.newSorter(n, input, nil)
	s.paged = n.Nearest != nil || merge != nil
	if n.Nearest != nil && len(n.Keys) > 1 {
		s.distance = n.Nearest.Distance
	}
	return s
}

func (p *Program) newSorter(n *plan.Sort, input operator, merge *merge) *sorter {
	s := &sorter{
		input: input, order: p.newOrdering(n.Keys), merge: merge,
		slots: n.Input.Fills(), bounds: p.newBounds(n.Limit), distance: plan.NoSlot,
	}
	for _, key := range n.Keys {
		slot := plan.NoSlot
		if column, ok := key.Value.(*plan.Column); ok && merge == nil && slices.Contains(s.slots, column.Slot) {
			slot = column.Slot
		}
		s.keySlots = append(s.keySlots, slot)
	}
	s.others = slices.DeleteFunc(slices.Clone(s.slots), func(slot plan.Slot) bool { return slices.Contains(s.keySlots, slot) })
	s.rowSorter = p.newRowSorter(len(n.Keys)+len(s.others), s.order.compare)
	if n.Limit != nil {
		s.refetch = p.newRefetch(n.Input, s.others)
	}
	if s.refetch != nil {
		s.width++
		s.shares = true
	}
	return s
}

func (s *sorter) open() error {
	s.exhausted, s.pending, s.last = false, false, s.last[:0]
	start, end, err := s.bounds.span()
	if err != nil {
		return err
	}
	switch {
	case !s.paged:
		s.pageSize = unlimited
	case s.bounds == nil:
		s.pageSize = streamWindow
	default:
		s.pageSize, err = s.bounds.pageSize()
	}
	if err != nil {
		return err
	}
	s.wanted, s.inPage, s.unread, s.firstPage = end, 0, 0, 0
	if s.pageSize != unlimited {
		s.firstPage = start % s.pageSize
	}
	return s.input.open()
}

func (s *sorter) next() (bool, error) {
	if s.inPage == 0 {
		if err := s.beginPage(); err != nil {
			return false, err
		}
	}
	row, ok, err := s.read()
	if !ok || err != nil {
		return false, err
	}
	s.wanted, s.inPage, s.unread = s.wanted-1, s.inPage-1, s.unread-1
	s.p.put(s.keySlots, row)
	s.p.put(s.others, row[len(s.keySlots):])
	if s.refetch != nil && !row[s.width-1].IsNull() {
		err = s.refetch.restore(row[s.width-1], s.others)
	}
	return err == nil, err
}

// beginPage sees to it that the rows of the next page are sorted.
func (s *sorter) beginPage() error {
	s.inPage, s.firstPage = cmp.Or(s.firstPage, s.pageSize), 0
	if s.exhausted || s.unread >= s.inPage {
		return nil
	}
	s.want = s.wanted
	if s.paged {
		s.want = max(s.wanted, s.inPage)
	}
	if err := s.keepUnread(); err != nil {
		return err
	}
	if err := s.fill(); err != nil {
		return err
	}
	s.unread = min(s.unread, s.want)
	return s.finish()
}

// keepUnread begins a new sort with the rows that the last page left over.
func (s *sorter) keepUnread() error {
	if s.unread == 0 {
		s.forget()
		return nil
	}
	old := s.rowSorter
	defer old.forget()
	s.rowSorter = s.p.newRowSorter(old.width, old.compare)
	s.want, s.shares, s.disk = old.want, old.shares, old.disk
	for range s.unread {
		row, ok, err := old.read()
		if !ok || err != nil {
			return err
		}
		s.push(row...)
		if err := s.add(); err != nil {
			return err
		}
	}
	return nil
}

// fill takes in rows until there are enough for the page. Where further keys choose
// among equal distances, all of those must be in, so it goes on to a farther row.
func (s *sorter) fill() error {
	if len(s.last) > 0 {
		s.p.put(s.slots, s.last)
	}
	tieBreaks := s.distance != plan.NoSlot
	var farthest types.Value
	for s.unread < s.inPage || tieBreaks {
		if !s.pending {
			ok, err := s.input.next()
			if !ok || err != nil {
				s.exhausted = true
				return err
			}
		}
		s.pending = false
		if tieBreaks {
			distance := s.p.frame.Slots[s.distance]
			if farthest.IsNull() != distance.IsNull() || distance.Float() > farthest.Float() {
				farthest, s.pending = distance, s.unread >= s.inPage
			}
		}
		if s.pending {
			break
		}
		if err := s.addInput(); err != nil {
			return err
		}
		s.unread++
	}
	s.last = s.p.save(s.last[:0], s.slots)
	return nil
}

func (s *sorter) addInput() error {
	keys, err := s.order.Eval()
	if err != nil {
		return err
	}
	if s.merge != nil {
		keys = s.merge.position(keys, s.order)
	}
	if s.unwanted(keys) {
		return nil
	}
	start := len(s.values)
	s.push(keys...)
	s.values = s.p.save(s.values, s.others)
	if s.refetch != nil {
		row := s.values[start:]
		s.push(s.refetch.shorten(row[:len(keys)], row[len(keys):]))
	}
	return s.add()
}

func (s *sorter) close() {
	s.input.close()
	s.forget()
	if s.refetch != nil {
		s.refetch.forget()
	}
}
