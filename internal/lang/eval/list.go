package eval

import (
	"slices"
	"unsafe"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// maxListBytes is the most that can be stored or sent as one row. A list that
// repeats a large value is stopped here, before anything copies it.
const maxListBytes = 1 << 30

func errListTooLarge() error {
	return pgerr.New(pgerr.ProgramLimitExceeded, "a row, an array or the arguments of a call may take at most %d bytes", maxListBytes)
}

// List is a row of expressions.
type List struct {
	Types  []*types.Type
	funcs  []Func
	values []types.Value

	frame *Frame
	// repeats is charged for the values that stand in the row more than once,
	// since whoever stores or sends the row copies each. It is nil for operands.
	repeats *site
}

// List compiles exprs, of which any may be nil for NULL.
func (f *Frame) List(exprs []plan.Expr) *List {
	l, _ := f.list(exprs)
	l.repeats = f.newSite()
	return l
}

// operands compiles the arguments of a new site.
func (f *Frame) operands(exprs []plan.Expr) (*List, *site) {
	l, sites := f.list(exprs)
	return l, f.newSite(sites...)
}

func (f *Frame) list(exprs []plan.Expr) (*List, []*site) {
	sites := make([]*site, len(exprs))
	l := &List{
		frame:  f,
		Types:  make([]*types.Type, len(exprs)),
		funcs:  make([]Func, len(exprs)),
		values: make([]types.Value, len(exprs)),
	}
	for i, e := range exprs {
		l.funcs[i], sites[i] = f.operand(e)
		if e != nil {
			l.Types[i] = e.Result().Type
		}
	}
	f.forgets = append(f.forgets, func() { clear(l.values) })
	return l, sites
}

// Eval computes the row, which is valid until the next call.
func (l *List) Eval() ([]types.Value, error) {
	size := 0
	for i, fn := range l.funcs {
		v, err := fn()
		if err != nil {
			return nil, err
		}
		size += len(v.Text())
		if size > maxListBytes {
			return nil, errListTooLarge()
		}
		l.values[i] = v
	}
	if l.repeats == nil {
		return l.values, nil
	}
	if size >= forgetFrom || l.repeats.held > 0 {
		if err := l.chargeRepeats(); err != nil {
			return nil, err
		}
	}
	return l.values, l.frame.spend(size)
}

func (l *List) chargeRepeats() error {
	l.repeats.release()
	seen, size := map[*byte]bool{}, 0
	for _, v := range l.values {
		start := unsafe.StringData(v.Text())
		if seen[start] {
			size += len(v.Text())
		}
		seen[start] = true
	}
	return l.repeats.reserve(size)
}

// AppendKey appends bytes that are equal exactly for rows that are not
// distinct. The values have the list's types.
func (l *List) AppendKey(dst []byte, values []types.Value) []byte {
	for i, v := range values {
		if v.IsNull() {
			dst = append(dst, 0)
		} else {
			dst = l.Types[i].AppendKey(append(dst, 1), v)
		}
	}
	return dst
}

// HasNull reports whether any of the values is NULL.
func HasNull(values []types.Value) bool {
	return slices.ContainsFunc(values, types.Value.IsNull)
}
