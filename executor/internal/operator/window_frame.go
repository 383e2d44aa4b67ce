package operator

import (
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/eval"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// stretch is the rows of a partition from first to last, counted from 1. It is empty
// if last comes before first.
type stretch struct{ first, last int64 }

func (s stretch) size() int64 { return max(s.last-s.first+1, 0) }

func (s stretch) within(other stretch) stretch {
	return stretch{max(s.first, other.first), min(s.last, other.last)}
}

// framing finds the frame of each row of a partition in turn.
type framing struct {
	*plan.WindowFrame
	start, end frameBound
}

// frameBound follows one end of a frame.
type frameBound struct {
	plan.FrameBound
	w     *window
	isEnd bool
	value eval.Func
	// site is nil unless the offset is a distance between keys, which compare then
	// measures. Otherwise steps is the offset with its direction.
	site    *builtin.Call
	compare builtin.RangeComparison
	steps   int64

	reader listReader
	// passed counts the peer groups that lie before the bound of a RANGE, which never
	// moves back. They end with the row at passedRows.
	passed, passedRows int64
}

// farthest is beyond the ends of any partition, and leaves room to add a place.
const farthest = 1 << 61

func (w *window) newFraming(n *plan.WindowFrame) *framing {
	bound := func(b plan.FrameBound, isEnd bool) frameBound {
		compiled := frameBound{FrameBound: b, w: w, isEnd: isEnd, value: w.p.frame.Compile(b.Offset)}
		if n.Unit == plan.RangeFrame && b.Offset != nil {
			key := w.order.keys[0].Value
			compiled.site, w.keepsKey = w.p.frame.CallSite([]plan.Expr{key, b.Offset}, key.Result().Type), true
		}
		return compiled
	}
	return &framing{WindowFrame: n, start: bound(n.Start, false), end: bound(n.End, true)}
}

// open computes the offset.
func (b *frameBound) open() error {
	if b.Offset == nil {
		return nil
	}
	side := "starting"
	if b.isEnd {
		side = "ending"
	}
	offset, err := b.value()
	switch {
	case err != nil:
		return err
	case offset.IsNull():
		return pgerr.New(pgerr.NullValueNotAllowed, "frame %s offset must not be null", side)
	case b.site != nil:
		b.compare, err = builtin.NewRangeComparison(b.site, offset, b.Preceding != b.w.order.keys[0].Descending)
		return err
	case offset.Int() < 0:
		return pgerr.New(pgerr.InvalidPrecedingOrFollowingSize, "frame %s offset must not be negative", side)
	}
	b.steps = min(offset.Int(), farthest)
	if b.Preceding {
		b.steps = -b.steps
	}
	return nil
}

func (b *frameBound) forgetPartition() { b.passed, b.passedRows, b.reader = 0, 0, listReader{} }

// rowsBefore counts the rows that precede the frame's start, or do not follow its end.
func (b *frameBound) rowsBefore(unit plan.FrameUnit, at *position) (int64, error) {
	w, past := b.w, int64(0)
	if b.isEnd {
		past = 1
	}
	switch {
	case b.Unbounded:
		return past * w.rows.count, nil
	case unit == plan.RowsFrame:
		return min(max(at.place-1+b.steps+past, 0), w.rows.count), nil
	case b.site != nil:
		return b.advance()
	}
	groups := min(w.nextGroup-1+b.steps+past, w.groups.count)
	if groups <= 0 {
		return 0, nil
	}
	group, err := b.reader.read(&w.groups, groups-1)
	if err != nil {
		return 0, err
	}
	return group[0].Int(), nil
}

// advance passes the peer groups that lie before the bound of the current row.
func (b *frameBound) advance() (int64, error) {
	w := b.w
	for b.passed < w.groups.count {
		group, err := b.reader.read(&w.groups, b.passed)
		if err != nil {
			return 0, err
		}
		order, err := b.locate(group[len(group)-1:], w.group[len(group)-1:])
		if order > 0 || order == 0 && !b.isEnd || err != nil {
			return b.passedRows, err
		}
		b.passed, b.passedRows = b.passed+1, group[0].Int()
		if err := w.p.tick(); err != nil {
			return 0, err
		}
	}
	return b.passedRows, nil
}

// locate says where a key comes in the window's order, beside the bound of the current
// key. No distance leads to or from a NULL.
func (b *frameBound) locate(key, current []types.Value) (int, error) {
	if key[0].IsNull() || current[0].IsNull() {
		return b.w.order.compare(key, current), nil
	}
	order, err := b.compare(key[0], current[0])
	if b.w.order.keys[0].Descending {
		order = -order
	}
	return order, err
}

// frameOf returns the rows of a frame in order. Without an exclusion the first stretch has all.
func (f *framing) frameOf(at *position) (frame [3]stretch, _ error) {
	before, err := f.start.rowsBefore(f.Unit, at)
	if err != nil {
		return frame, err
	}
	last, err := f.end.rowsBefore(f.Unit, at)
	whole, current, none := stretch{before + 1, last}, stretch{at.place, at.place}, stretch{1, 0}
	excluded, kept := stretch{at.rank, at.lastPeer}, none
	switch f.Exclusion {
	case plan.ExcludeNoOthers:
		return [3]stretch{whole, none, none}, err
	case plan.ExcludeCurrentRow:
		excluded = current
	case plan.ExcludeTies:
		kept = current
	}
	return [3]stretch{
		whole.within(stretch{1, excluded.first - 1}), whole.within(kept), whole.within(stretch{excluded.last + 1, last}),
	}, err
}

// framedAggregate computes an aggregate over frames other than the default. The rows
// keep for it whether they count, and then its arguments.
type framedAggregate struct {
	ledger
	call *aggregateCall
	// state has been given the rows of frame, which lose rows at their start.
	state   builtin.Accumulator
	frame   [3]stretch
	result  types.Value
	leaving listReader
}

func (a *framedAggregate) resultAt(at *position) (_ types.Value, err error) {
	if a.state != nil && a.frame == at.frame {
		return a.result, nil
	}
	missing := at.frame
	kept, err := a.slide(at)
	if err != nil {
		return types.Null, err
	}
	if kept {
		missing[0].first = a.frame[0].last + 1
	} else {
		a.releaseAll()
		a.state = a.call.start()
	}
	for _, rows := range missing {
		if err := a.add(at, rows); err != nil {
			return types.Null, err
		}
	}
	a.frame = at.frame
	a.result, err = a.state.Result()
	return a.result, err
}

// slide takes out of the state the rows that precede the new frame. It reports whether
// the state then holds the beginning of that frame.
func (a *framedAggregate) slide(at *position) (bool, error) {
	old, fresh := a.frame[0], at.frame[0]
	if a.state == nil || at.framing.Exclusion != plan.ExcludeNoOthers || fresh.first > old.last || fresh.first < old.first || fresh.last < old.last {
		return false, nil
	}
	sliding, slides := a.state.(builtin.SlidingAccumulator)
	for place := old.first; place < fresh.first; place++ {
		args, err := a.argumentsAt(at, &a.leaving, place)
		if err != nil || args != nil && (!slides || !sliding.Remove(args)) {
			return false, err
		}
	}
	return true, nil
}

func (a *framedAggregate) add(at *position, rows stretch) error {
	for place := rows.first; place <= rows.last; place++ {
		args, err := a.argumentsAt(at, &at.reader, place)
		if args != nil {
			err = a.call.fold(a.state, args, &a.ledger)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// argumentsAt returns nil for a row that does not count.
func (a *framedAggregate) argumentsAt(at *position, reader *listReader, place int64) ([]types.Value, error) {
	if err := a.p.tick(); err != nil {
		return nil, err
	}
	row, err := reader.read(at.partition, place-1)
	if err != nil || !row[at.column].Bool() {
		return nil, err
	}
	return row[at.column+1 : at.column+at.width], nil
}

func (a *framedAggregate) forgetPartition() {
	a.state, a.result, a.leaving = nil, types.Null, listReader{}
	a.releaseAll()
}
