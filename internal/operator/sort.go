package operator

import (
	"cmp"
	"slices"

	"yisql/internal/eval"
	"yisql/internal/plan"
	"yisql/internal/types"
)

const (
	// streamWindow is how many rows of an unlimited nearest scan are sorted together.
	streamWindow = 32
	// keptValues is how much of its buffer a sort keeps for its next execution.
	keptValues = 4096
)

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

// sorter holds rows end to end in one buffer, each its keys and then its slots.
// Under a limit it keeps at most twice the rows wanted. Over a nearest scan it
// sorts a batch at a time, and under a limit one batch is all it takes.
type sorter struct {
	ledger
	input  operator
	order  ordering
	slots  []plan.Slot
	bounds *bounds
	// distance is the slot of the nearest scan below, or NoSlot.
	distance plan.Slot

	want      int64
	exhausted bool
	values    []types.Value
	spare     []types.Value
	rows      []int // offsets into values, sorted when filled
	// worst is the last row wanted so far, once there are enough; else nil.
	worst []types.Value
	at    int
	// last is the input's latest row: the frame must be as the input left it
	// before it is read again.
	last []types.Value
}

func (p *Program) newSort(n *plan.Sort) *sorter {
	s := &sorter{
		ledger: ledger{p: p}, input: p.compile(n.Input), order: p.newOrdering(n.Keys),
		slots: n.Input.Fills(), bounds: p.newBounds(n.Limit), distance: plan.NoSlot,
	}
	if n.Nearest != nil {
		s.distance = n.Nearest.Distance
	}
	return s
}

func (s *sorter) open() (err error) {
	s.exhausted, s.at, s.rows, s.last = false, 0, s.rows[:0], s.last[:0]
	if _, s.want, err = s.bounds.span(); err != nil {
		return err
	}
	return s.input.open()
}

func (s *sorter) next() (bool, error) {
	if s.at == len(s.rows) {
		if s.exhausted {
			return false, nil
		}
		if err := s.fill(); err != nil || len(s.rows) == 0 {
			return false, err
		}
	}
	s.p.put(s.slots, s.row(s.rows[s.at])[len(s.order.keys):])
	s.at++
	return true, nil
}

func (s *sorter) row(offset int) []types.Value {
	return s.values[offset : offset+len(s.order.keys)+len(s.slots)]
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
	s.settle()
	s.values, s.rows, s.worst, s.at = s.values[:0], s.rows[:0], nil, 0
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
		if s.exhausted = !ok; !ok {
			break
		}
		if err := s.add(); err != nil {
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
	return s.sort()
}

func (s *sorter) add() error {
	keys, err := s.order.Eval()
	if err != nil || s.worst != nil && s.order.compare(keys, s.worst) >= 0 {
		return err
	}
	offset := len(s.values)
	s.values, s.rows = s.p.save(append(s.values, keys...), s.slots), append(s.rows, offset)
	if err := s.hold(RowSize(s.row(offset))); err != nil {
		return err
	}
	if int64(len(s.rows))/2 < max(s.want, streamWindow) {
		return nil
	}
	return s.dropUnwanted()
}

func (s *sorter) dropUnwanted() error {
	if err := s.sort(); err != nil {
		return err
	}
	s.settle()
	kept := s.spare[:0]
	s.rows = s.rows[:max(s.want, 1)]
	for i, offset := range s.rows {
		row := s.row(offset)
		s.rows[i], kept = len(kept), append(kept, row...)
		if err := s.hold(RowSize(row)); err != nil {
			return err
		}
	}
	s.values, s.spare = kept, s.values
	s.worst = s.row(s.rows[len(s.rows)-1])
	return nil
}

// sort is stable. Once cancelled it calls all rows equal, which ends it quickly.
func (s *sorter) sort() (err error) {
	slices.SortFunc(s.rows, func(a, b int) int {
		if err != nil {
			return 0
		}
		err = s.p.tick()
		return cmp.Or(s.order.compare(s.values[a:], s.values[b:]), a-b)
	})
	return err
}

func (s *sorter) close() {
	s.input.close()
	s.settle()
	if cap(s.values) > keptValues {
		s.values, s.rows = nil, nil
	}
	clear(s.values)
	s.spare, s.worst = nil, nil
}
