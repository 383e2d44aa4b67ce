package operator

import (
	"math"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/eval"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// The operators of this file handle each row as it passes.

type filter struct {
	operator
	passes  func() (bool, error)
	removed int64
}

func (f *filter) next() (bool, error) {
	for {
		if ok, err := f.operator.next(); !ok || err != nil {
			return false, err
		}
		if ok, err := f.passes(); ok || err != nil {
			return ok, err
		}
		f.removed++
	}
}

type assignment struct {
	slot  *types.Value
	value eval.Func
}

func (p *Program) assignments(list []plan.Assignment) []assignment {
	compiled := make([]assignment, len(list))
	for i, a := range list {
		compiled[i] = assignment{&p.frame.Slots[a.Slot], p.frame.Compile(a.Value)}
	}
	return compiled
}

type project struct {
	operator
	assignments []assignment
}

func (p *project) next() (bool, error) {
	ok, err := p.operator.next()
	if !ok || err != nil {
		return false, err
	}
	for _, a := range p.assignments {
		if *a.slot, err = a.value(); err != nil {
			return false, err
		}
	}
	return true, nil
}

type unique struct {
	operator
	keys *eval.List
	key  []byte
	seen keyCounts
}

func (u *unique) next() (bool, error) {
	for {
		if ok, err := u.operator.next(); !ok || err != nil {
			return false, err
		}
		values, err := u.keys.Eval()
		if err != nil {
			return false, err
		}
		u.key = u.keys.AppendKey(u.key[:0], values)
		if fresh, err := u.seen.add(u.key); fresh || err != nil {
			return err == nil, err
		}
	}
}

func (u *unique) close() {
	u.seen.forget()
	u.operator.close()
}

func (u *unique) spilled() int64 { return u.seen.spilled() }

// unlimited is the end of a range of rows that has none.
const unlimited = math.MaxInt64

type bounds struct {
	count, offset eval.Func
	// page is nil unless the bounds reach to the end of another's page.
	page *bounds
}

func (p *Program) newBounds(b *plan.Bounds) *bounds {
	if b == nil {
		return nil
	}
	return &bounds{p.frame.Compile(b.Count), p.frame.Compile(b.Offset), p.newBounds(b.Page)}
}

// span returns the positions of the first row wanted and of the one after the
// last. A nil b wants all.
func (b *bounds) span() (start, end int64, err error) {
	if b == nil {
		return 0, unlimited, nil
	}
	offset, err := b.offset()
	if err != nil {
		return 0, 0, err
	}
	start = offset.Int()
	if start < 0 {
		return 0, 0, pgerr.New(pgerr.InvalidRowCountInOffset, "OFFSET must not be negative")
	}
	count, err := b.count()
	switch {
	case err != nil:
		return 0, 0, err
	case count.Int() < 0:
		return 0, 0, pgerr.New(pgerr.InvalidRowCountInLimit, "LIMIT must not be negative")
	case count.IsNull() || count.Int() > unlimited-start:
		return start, unlimited, nil
	}
	return start, start + count.Int(), nil
}

// pageSize returns the LIMIT that the user wrote. It is all that a search may know
// of the bounds: if the OFFSET changed the order of its rows, pages would overlap.
func (b *bounds) pageSize() (int64, error) {
	if b != nil && b.page != nil {
		return b.page.pageSize()
	}
	start, end, err := b.span()
	if end == unlimited {
		return unlimited, err
	}
	return max(end-start, 1), err
}

type limit struct {
	input          operator
	bounds         *bounds
	merge          *merge // of which this is an input, or nil
	start, end, at int64
}

func (p *Program) newLimit(n *plan.Limit) *limit {
	l := &limit{input: p.compile(n.Input), bounds: p.newBounds(&n.Bounds)}
	if n.Page != nil {
		l.merge = p.mergeFor(n.Page)
	}
	return l
}

func (l *limit) open() (err error) {
	l.at = 0
	if l.merge != nil {
		l.merge.beginInput()
	}
	l.start, l.end, err = l.bounds.span()
	if err != nil || l.start == l.end {
		l.end = 0
		return err
	}
	return l.input.open()
}

func (l *limit) next() (bool, error) {
	for l.at < l.end {
		if ok, err := l.input.next(); !ok || err != nil {
			return false, err
		}
		l.at++
		if l.at > l.start {
			return true, nil
		}
	}
	return false, nil
}

func (l *limit) close() { l.input.close() }
