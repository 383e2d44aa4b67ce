package builtin

import (
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

func init() {
	aggregate("count() int8", fresh[rowCount])
	aggregate("count(any) int8", fresh[rowCount])

	for _, t := range []*types.Type{
		types.Int2, types.Int4, types.Int8, types.Float4, types.Float8, types.Numeric, types.Text, types.Bpchar,
		types.Date, types.Time, types.Timestamp, types.TimestampTZ, types.Interval, types.Oid, types.Tid, types.AnyArray,
	} {
		aggregate(over(t, "min(T) T"), folding(extremum(-1)))
		aggregate(over(t, "max(T) T"), folding(extremum(+1)))
	}
	aggregate("bool_and(bool) bool", folding(extremum(-1))).alias("every")
	aggregate("bool_or(bool) bool", folding(extremum(+1)))
	for _, t := range integerTypes {
		aggregate(over(t, "bit_and(T) T"), folding(pure2(func(a, b int64) int64 { return a & b })))
		aggregate(over(t, "bit_or(T) T"), folding(pure2(func(a, b int64) int64 { return a | b })))
		aggregate(over(t, "bit_xor(T) T"), folding(pure2(func(a, b int64) int64 { return a ^ b })))
	}

	aggregate("string_agg(text, text) text", fresh[concatenation]).onNull()
	aggregate("string_agg(bytea, bytea) bytea", fresh[concatenation]).onNull()
	aggregate("array_agg(anynonarray) anyarray", fresh[elementList]).onNull()
	aggregate("array_agg(anyarray) anyarray", fresh[arrayStack]).onNull()

	for _, signature := range []string{
		"row_number() int8", "rank() int8", "dense_rank() int8", "percent_rank() float8", "cume_dist() float8",
		"ntile(int4) int4", "first_value(anyelement) anyelement", "last_value(anyelement) anyelement",
		"nth_value(anyelement, int4) anyelement",
		"lag(anyelement) anyelement", "lag(anyelement, int4) anyelement", "lag(anycompatible, int4, anycompatible) anycompatible",
		"lead(anyelement) anyelement", "lead(anyelement, int4) anyelement", "lead(anycompatible, int4, anycompatible) anycompatible",
	} {
		functions.add(Declare(signature)).Window = true
	}
}

// fresh starts an aggregate whose state begins as the zero T.
func fresh[T any, P interface {
	*T
	Accumulator
}](*Call) Accumulator {
	return P(new(T))
}

type rowCount int64

func (n *rowCount) Add([]types.Value) error      { *n++; return nil }
func (n *rowCount) Result() (types.Value, error) { return types.IntValue(int64(*n)), nil }

// fold is an aggregate that starts with its first input, and combines each
// later one with the result so far.
type fold struct {
	call    *Call
	combine evaluator
	// operands are the result so far and the latest input.
	operands [2]types.Value
}

func folding(combine evaluator) func(*Call) Accumulator {
	return func(c *Call) Accumulator { return &fold{call: c, combine: combine} }
}

func (f *fold) Add(args []types.Value) (err error) {
	if f.operands[0].IsNull() {
		f.operands[0] = args[0]
		return nil
	}
	f.operands[1] = args[0]
	f.operands[0], err = f.combine(f.call, f.operands[:])
	return err
}

func (f *fold) Result() (types.Value, error) { return f.operands[0], nil }

func extremum(direction int) evaluator {
	return func(c *Call, args []types.Value) (types.Value, error) {
		if err := checkComparable(c.Args[0]); err != nil {
			return types.Null, err
		}
		// Of equal values that look different, PostgreSQL keeps the later, except for character(n).
		if order := c.Args[0].Compare(args[0], args[1]) * direction; order > 0 || order == 0 && c.Args[0] == types.Bpchar {
			return args[0], nil
		}
		return args[1], nil
	}
}

type concatenation struct {
	text    []byte
	started bool
}

func (s *concatenation) Add(args []types.Value) error {
	if args[0].IsNull() {
		return nil
	}
	if s.started {
		s.text = append(s.text, args[1].Text()...)
	}
	s.text, s.started = append(s.text, args[0].Text()...), true
	return checkSize(len(s.text))
}

func (s *concatenation) Result() (types.Value, error) {
	if !s.started {
		return types.Null, nil
	}
	// Later input is only appended, so these bytes never change.
	return types.BytesValue(s.text), nil
}

// elementList collects values, within the limits of an array.
type elementList struct {
	elems []types.Value
	size  int
}

func (l *elementList) Add(values []types.Value) error {
	for _, v := range values {
		l.size += len(v.Text())
	}
	l.elems = append(l.elems, values...)
	return firstError(checkElements(len(l.elems)), checkSize(l.size))
}

func (l *elementList) Result() (types.Value, error) {
	if l.elems == nil {
		return types.Null, nil
	}
	return types.ArrayValue(l.elems), nil
}

// arrayStack lays arrays of one shape along a new first dimension.
type arrayStack struct {
	elementList
	dims, lower []int
	count       int
}

func (s *arrayStack) Add(args []types.Value) error {
	if args[0].IsNull() {
		return pgerr.New(pgerr.NullValueNotAllowed, "cannot accumulate null arrays")
	}
	a := args[0].Array()
	switch {
	case s.count > 0 && (!slices.Equal(a.Dims, s.dims) || !slices.Equal(a.Lower, s.lower)):
		return pgerr.New(pgerr.ArraySubscriptError, "cannot accumulate arrays of different dimensionality")
	case len(a.Elems) == 0:
		return pgerr.New(pgerr.ArraySubscriptError, "cannot accumulate empty arrays")
	case len(a.Dims) == types.MaxArrayDims:
		return tooManyDimensions(types.MaxArrayDims + 1)
	}
	s.dims, s.lower = a.Dims, a.Lower
	s.count++
	return s.elementList.Add(a.Elems)
}

func (s *arrayStack) Result() (types.Value, error) {
	if s.count == 0 {
		return types.Null, nil
	}
	return buildArray(types.Array{Dims: append([]int{s.count}, s.dims...), Lower: append([]int{1}, s.lower...), Elems: s.elems})
}
