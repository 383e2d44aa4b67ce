package operator

import (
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
// refetch an id. Over a nearest scan it sorts a batch at a time, and under a limit
// one batch is all it takes.
type sorter struct {
	rowSorter
	input operator
	order ordering
	// slots are the input's. Each is among keySlots, which has an entry for each key, or others.
	slots, keySlots, others []plan.Slot
	bounds                  *bounds
	refetch                 *refetch // nil but for a top-k of one table
	// distance is the slot of the nearest scan below, or NoSlot.
	distance plan.Slot

	exhausted bool
	// last is the input's latest row: the frame must be as the input left it
	// before it is read again.
	last []types.Value
}

func (p *Program) newSort(n *plan.Sort) *sorter {
	s := &sorter{
		input: p.compile(n.Input), order: p.newOrdering(n.Keys),
		slots: n.Input.Fills(), bounds: p.newBounds(n.Limit), distance: plan.NoSlot,
	}
	for _, key := range n.Keys {
		slot := plan.NoSlot
		if column, ok := key.Value.(*plan.Column); ok && slices.Contains(s.slots, column.Slot) {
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
	if n.Nearest != nil {
		s.distance = n.Nearest.Distance
	}
	return s
}

func (s *sorter) open() (err error) {
	s.exhausted, s.last = false, s.last[:0]
	if _, s.want, err = s.bounds.span(); err != nil {
		return err
	}
	return s.input.open()
}

func (s *sorter) next() (bool, error) {
	row, ok, err := s.read()
	if !ok && err == nil && !s.exhausted {
		if err := s.fill(); err != nil {
			return false, err
		}
		row, ok, err = s.read()
	}
	if !ok || err != nil {
		return false, err
	}
	s.p.put(s.keySlots, row)
	s.p.put(s.others, row[len(s.keySlots):])
	if s.refetch != nil && !row[s.width-1].IsNull() {
		err = s.refetch.restore(row[s.width-1], s.others)
	}
	return err == nil, err
}

// batch returns how many rows to read before sorting.
func (s *sorter) batch() int64 {
	switch {
	case s.distance == plan.NoSlot:
		return unlimited
	case s.bounds == nil:
		return streamWindow
	}
	return s.want
}

func (s *sorter) fill() error {
	s.forget()
	if len(s.last) > 0 {
		s.p.put(s.slots, s.last)
	}
	batch, tieBreaks := s.batch(), len(s.order.keys) > 1
	var farthest types.Value
	for read := int64(1); ; read++ {
		ok, err := s.input.next()
		if err != nil {
			return err
		}
		s.exhausted = !ok
		if !ok {
			break
		}
		if err := s.addInput(); err != nil {
			return err
		}
		if s.distance == plan.NoSlot {
			continue
		}
		// Further keys choose among equal distances, so all of those must be in.
		distance := s.p.frame.Slots[s.distance]
		beyond := farthest.IsNull() != distance.IsNull() || distance.Float() > farthest.Float()
		if beyond {
			farthest = distance
		}
		if read >= batch && (!tieBreaks || read > batch && beyond) {
			s.last = s.p.save(s.last[:0], s.slots)
			break
		}
	}
	return s.finish()
}

func (s *sorter) addInput() error {
	keys, err := s.order.Eval()
	if err != nil || s.unwanted(keys) {
		return err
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
