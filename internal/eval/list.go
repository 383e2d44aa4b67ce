package eval

import (
	"slices"

	"yisql/internal/pgerr"
	"yisql/internal/plan"
	"yisql/internal/types"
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
}

// List compiles exprs, of which any may be nil for NULL.
func (f *Frame) List(exprs []plan.Expr) *List {
	l := &List{
		Types:  make([]*types.Type, len(exprs)),
		funcs:  make([]Func, len(exprs)),
		values: make([]types.Value, len(exprs)),
	}
	for i, e := range exprs {
		l.funcs[i] = f.Compile(e)
		if e != nil {
			l.Types[i] = e.Result().Type
		}
	}
	return l
}

// Eval computes the row, which is valid until the next call.
func (l *List) Eval() ([]types.Value, error) {
	size := 0
	for i, fn := range l.funcs {
		v, err := fn()
		if err != nil {
			return nil, err
		}
		if size += len(v.Text()); size > maxListBytes {
			return nil, errListTooLarge()
		}
		l.values[i] = v
	}
	return l.values, nil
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
