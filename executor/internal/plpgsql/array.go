package plpgsql

import (
	"math"
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// withElement returns the array that an assignment changes, with its new element.
func (a *assignment) withElement(f *frame, element datum) (datum, error) {
	array, err := f.read(a.target)
	switch {
	case err != nil:
		return array, err
	case array.Type == types.JSONB:
		return array, pgerr.Unsupported("assignment to a part of a jsonb").WithHint("Use jsonb_set.")
	case !array.Type.IsArray():
		return array, pgerr.New(pgerr.DatatypeMismatch, "cannot subscript type %s because it does not support subscripting", array.Type)
	case len(a.subscripts) > types.MaxArrayDims:
		return array, pgerr.New(pgerr.ProgramLimitExceeded, "number of array dimensions (%d) exceeds the maximum allowed (%d)",
			len(a.subscripts), types.MaxArrayDims)
	}
	subscripts := make([]int, len(a.subscripts))
	for i, q := range a.subscripts {
		subscript, err := f.evaluateAs(q, types.Int4)
		if err != nil {
			return array, err
		}
		if subscript.IsNull() {
			return array, pgerr.New(pgerr.NullValueNotAllowed, "array subscript in assignment must not be null")
		}
		subscripts[i] = int(subscript.Int())
	}
	value, err := f.convert(element, plan.TypeOf(array.Type.Elem, array.Mod))
	if err != nil {
		return array, err
	}
	var parts types.Array
	if !array.value.IsNull() {
		parts = array.value.Array()
	}
	if err := setElement(&parts, subscripts, value); err != nil {
		return array, err
	}
	if err := builtin.CheckMembers(slices.Repeat([]*types.Type{array.Type.Elem}, len(parts.Elems)), parts.Elems); err != nil {
		return array, err
	}
	// It belongs to a domain again only once it has been checked.
	array.value, array.Domain = parts.Value(), nil
	return array, f.meter.Spend(f.ctx, len(array.value.Text()))
}

// setElement lets an array of one dimension grow, with NULLs in the gap.
func setElement(a *types.Array, subscripts []int, value types.Value) error {
	if slices.Contains(subscripts, math.MaxInt32) {
		return pgerr.New(pgerr.ProgramLimitExceeded, "array lower bound is too large: %d", math.MaxInt32)
	}
	if len(a.Elems) == 0 {
		*a = types.Array{Dims: slices.Repeat([]int{1}, len(subscripts)), Lower: subscripts, Elems: []types.Value{value}}
		return nil
	}
	if len(subscripts) != len(a.Dims) {
		return pgerr.New(pgerr.ArraySubscriptError, "wrong number of array subscripts")
	}
	if len(subscripts) == 1 {
		before, after := max(a.Lower[0]-subscripts[0], 0), max(subscripts[0]+1-a.Lower[0]-a.Dims[0], 0)
		a.Lower[0] -= before
		a.Dims[0] += before + after
		if a.Dims[0] > builtin.MaxArrayElements {
			return pgerr.New(pgerr.ProgramLimitExceeded, "array size exceeds the maximum allowed (%d)", builtin.MaxArrayElements)
		}
		if before+after > 0 {
			grown := make([]types.Value, a.Dims[0])
			copy(grown[before:], a.Elems)
			a.Elems = grown
		}
	}
	position := 0
	for i, subscript := range subscripts {
		offset := subscript - a.Lower[i]
		if offset < 0 || offset >= a.Dims[i] {
			return pgerr.New(pgerr.ArraySubscriptError, "array subscript out of range")
		}
		position = position*a.Dims[i] + offset
	}
	a.Elems[position] = value
	return nil
}

// arrayLoop is FOREACH.
type arrayLoop struct {
	loopBody
	targets []target
	// slice is how many dimensions each round takes.
	slice int
	array *query
}

func (p *parser) arrayLoop(label string) action {
	l := &arrayLoop{targets: p.targets()}
	if p.accept("slice") {
		slice, err := types.Int4.ParseText(nil, p.ahead.text)
		if err != nil || p.ahead.kind != numberToken {
			p.syntaxError("syntax error")
		}
		p.take()
		l.slice = int(slice.Int())
	}
	p.expect("in")
	p.expect("array")
	l.array = p.expression("loop")
	l.loopBody = p.loopBody(p.enter(label, true))
	return l
}

func (*arrayLoop) name() string { return "FOREACH over array" }

func (l *arrayLoop) run(f *frame) (*jump, error) {
	array, err := f.evaluate(l.array)
	switch {
	case err != nil:
		return nil, err
	case array.value.IsNull():
		return nil, pgerr.New(pgerr.NullValueNotAllowed, "FOREACH expression must not be null")
	case !array.Type.IsArray():
		return nil, pgerr.New(pgerr.DatatypeMismatch, "FOREACH expression must yield an array, not type %s", array.Type)
	}
	parts := array.value.Array()
	if err := l.checkSlice(f, len(parts.Dims)); err != nil {
		return nil, err
	}
	// The array stays in memory, whatever the body assigns.
	size := int64(len(array.value.Text()) + len(parts.Elems)*types.Null.Size())
	f.held += size
	defer func() { f.held -= size }()

	outer := len(parts.Dims) - l.slice
	piece, length := types.Array{Dims: parts.Dims[outer:], Lower: parts.Lower[outer:]}, 1
	for _, dimension := range piece.Dims {
		length *= dimension
	}
	for piece.Elems = range slices.Chunk(parts.Elems, length) {
		item := datum{plan.TypeOf(array.Type.Elem, array.Mod), piece.Elems[0]}
		if l.slice > 0 {
			item = datum{typed(array.Type), piece.Value()}
		}
		if err := l.store(f, item); err != nil {
			return nil, err
		}
		if done, out, err := l.round(f); done {
			f.setFound(true)
			return out, err
		}
	}
	f.setFound(len(parts.Elems) > 0)
	return nil, nil
}

func (l *arrayLoop) checkSlice(f *frame, dimensions int) error {
	if l.slice > dimensions {
		return pgerr.New(pgerr.ArraySubscriptError, "slice dimension (%d) is out of the valid range 0..%d", l.slice, dimensions)
	}
	first, err := f.read(l.targets[0])
	switch isArray := err == nil && len(l.targets) == 1 && first.Type.IsArray(); {
	case err != nil:
		return err
	case l.slice > 0 && !isArray:
		return pgerr.New(pgerr.DatatypeMismatch, "FOREACH ... SLICE loop variable must be of an array type")
	case l.slice == 0 && isArray:
		return pgerr.New(pgerr.DatatypeMismatch, "FOREACH loop variable must not be of an array type")
	}
	return nil
}

func (l *arrayLoop) store(f *frame, item datum) error {
	switch {
	case len(l.targets) == 1:
		return f.assign(l.targets[0], item)
	case item.value.IsNull():
		return f.assignAll(l.targets, nil, nil)
	case !item.Type.IsRecord():
		return pgerr.New(pgerr.DatatypeMismatch, "cannot assign non-composite value to a row variable")
	}
	fields, values := takeApart(f.runner.Catalog(), item.value)
	return f.assignAll(l.targets, fields, values)
}
