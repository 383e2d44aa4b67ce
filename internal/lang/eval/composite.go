package eval

import (
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// members computes the values for a row or an array.
func (l *List) members(s *site) ([]types.Value, error) {
	values, err := l.Eval()
	if err != nil {
		return nil, err
	}
	if err := builtin.CheckMembers(l.Types, values); err != nil {
		return nil, err
	}
	size := 0
	for _, v := range values {
		size += len(v.Text())
	}
	if size < builtin.CountedBytes {
		return values, nil
	}
	return values, s.reserve(size)
}

func (f *Frame) array(e *plan.Array) Func {
	elements, s := f.operands(e.Elements)
	return func() (types.Value, error) {
		values, err := elements.members(s)
		if err != nil {
			return types.Null, err
		}
		var v types.Value
		if e.Nested {
			v, err = Stack(values)
		} else {
			v = types.ArrayValue(values)
		}
		if err != nil {
			return types.Null, err
		}
		return v, s.made(v, values)
	}
}

// Stack makes arrays of one shape the rows of an array with one more dimension.
func Stack(arrays []types.Value) (types.Value, error) {
	var first types.Array
	var elements []types.Value
	for i, v := range arrays {
		var a types.Array
		if !v.IsNull() {
			a = v.Array()
		}
		if i == 0 {
			first = a
		} else if !slices.Equal(a.Dims, first.Dims) || !slices.Equal(a.Lower, first.Lower) {
			return types.Null, pgerr.New(pgerr.ArraySubscriptError,
				"multidimensional arrays must have array expressions with matching dimensions")
		}
		elements = append(elements, a.Elems...)
	}
	if len(elements) == 0 {
		return types.ArrayValue(nil), nil
	}
	if len(first.Dims) == types.MaxArrayDims {
		return types.Null, pgerr.New(pgerr.ProgramLimitExceeded,
			"number of array dimensions (%d) exceeds the maximum allowed (%d)", types.MaxArrayDims+1, types.MaxArrayDims)
	}
	return types.Array{
		Dims:  append([]int{len(arrays)}, first.Dims...),
		Lower: append([]int{1}, first.Lower...),
		Elems: elements,
	}.Value(), nil
}

func (f *Frame) row(e *plan.Row) Func {
	fields, s := f.operands(e.Fields)
	declared := make([]*types.Type, len(e.Fields))
	for i, field := range e.Fields {
		declared[i] = field.Result().Declared()
	}
	return func() (types.Value, error) {
		values, err := fields.members(s)
		if err != nil {
			return types.Null, err
		}
		v := types.RecordValue(declared, e.Names, values)
		return v, s.made(v, values)
	}
}

func (f *Frame) field(e *plan.Field) Func {
	arg := f.Compile(e.Arg)
	return func() (types.Value, error) {
		v, err := arg()
		if err != nil || v.IsNull() {
			return types.Null, err
		}
		// A variable may hold a row from before its table was altered.
		field := v.FieldAt(e.Index)
		if field.Type == nil || e.Arg.Result().Type.IsRow() && !field.Value.IsNull() && field.Type.Base().OID != e.Type.OID {
			return types.Null, pgerr.New(pgerr.DatatypeMismatch, "attribute %d of type %s has wrong type", e.Index+1, e.Arg.Result().Type)
		}
		return field.Value, nil
	}
}

func (f *Frame) subscript(e *plan.Subscript) Func {
	arg, lower, upper := f.Compile(e.Arg), f.List(e.Lower), f.List(e.Upper)
	s := f.newSite()
	return func() (types.Value, error) {
		v, err := arg()
		if err != nil || v.IsNull() {
			return types.Null, err
		}
		if err := f.spend(len(v.Text())); err != nil {
			return types.Null, err
		}
		high, err := upper.Eval()
		if err != nil {
			return types.Null, err
		}
		if !e.Slice {
			return element(v.Array(), high), nil
		}
		low, err := lower.Eval()
		if err != nil || boundIsNull(e.Lower, low) || boundIsNull(e.Upper, high) {
			return types.Null, err
		}
		v = slice(v.Array(), low, high)
		return v, s.made(v, nil)
	}
}

func boundIsNull(given []plan.Expr, values []types.Value) bool {
	for i, v := range values {
		if given[i] != nil && v.IsNull() {
			return true
		}
	}
	return false
}

func element(a types.Array, subscripts []types.Value) types.Value {
	if len(subscripts) != len(a.Dims) || HasNull(subscripts) {
		return types.Null
	}
	at := 0
	for d, s := range subscripts {
		i := int(s.Int()) - a.Lower[d]
		if i < 0 || i >= a.Dims[d] {
			return types.Null
		}
		at = at*a.Dims[d] + i
	}
	return a.Elems[at]
}

// slice cuts a to the given bounds, of which the NULL and missing ones are open.
func slice(a types.Array, low, high []types.Value) types.Value {
	if len(high) > len(a.Dims) {
		return types.ArrayValue(nil)
	}
	var out types.Array
	offsets := []int{0}
	for d, size := range a.Dims {
		from, to := 0, size
		if d < len(low) && !low[d].IsNull() {
			from = max(from, int(low[d].Int())-a.Lower[d])
		}
		if d < len(high) && !high[d].IsNull() {
			to = min(to, int(high[d].Int())-a.Lower[d]+1)
		}
		if from >= to {
			return types.ArrayValue(nil)
		}
		out.Dims, out.Lower = append(out.Dims, to-from), append(out.Lower, 1)
		var inner []int
		for _, offset := range offsets {
			for i := from; i < to; i++ {
				inner = append(inner, offset*size+i)
			}
		}
		offsets = inner
	}
	for _, offset := range offsets {
		out.Elems = append(out.Elems, a.Elems[offset])
	}
	return out.Value()
}
