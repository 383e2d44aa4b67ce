package builtin

import (
	"fmt"
	"math"
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

func init() {
	function("cardinality(anyarray) int4", pure1(func(a types.Array) int { return len(a.Elems) }))
	function("array_ndims(anyarray) int4", pure1(func(a types.Array) types.Value {
		if len(a.Elems) == 0 {
			return types.Null
		}
		return types.IntValue(int64(len(a.Dims)))
	}))
	function("array_dims(anyarray) text", pure1(arrayDims))
	function("array_length(anyarray, int4) int4", arrayBound(func(_, length int) int { return length }))
	function("array_lower(anyarray, int4) int4", arrayBound(func(lower, _ int) int { return lower }))
	function("array_upper(anyarray, int4) int4", arrayBound(func(lower, length int) int { return lower + length - 1 }))

	operator("||(anycompatiblearray, anycompatible) anycompatiblearray", try2(arrayAppend)).onNull().alias("array_append")
	operator("||(anycompatible, anycompatiblearray) anycompatiblearray", try2(arrayPrepend)).onNull().alias("array_prepend")
	operator("||(anycompatiblearray, anycompatiblearray) anycompatiblearray", try2(arrayCat)).onNull().alias("array_cat")
	function("array_fill(anyelement, int4[]) anyarray", arrayFill).onNull()
	function("array_fill(anyelement, int4[], int4[]) anyarray", arrayFill).onNull()
	function("trim_array(anyarray, int4) anyarray", try2(trimArray))

	function("array_to_string(anyarray, text) text", arrayToString).stable()
	function("array_to_string(anyarray, text, text) text", arrayToString).stable().onNull()
	for _, parameters := range []string{"(text, text)", "(text, text, text)"} {
		function("string_to_array"+parameters+" text[]", func(c *Call, args []types.Value) (types.Value, error) {
			parts, err := splitString(c, args)
			if args[0].IsNull() {
				return types.Null, nil
			}
			return types.ArrayValue(parts), err
		}).onNull()
		setFunction("string_to_table"+parameters+" text", column(splitString)).onNull()
	}

	setFunction("unnest(anyarray) anyelement", column(func(_ *Call, args []types.Value) ([]types.Value, error) {
		return args[0].Elements(), nil
	}))
	setFunction("generate_subscripts(anyarray, int4, bool = false) int4", column(generateSubscripts))
}

func arrayDims(a types.Array) types.Value {
	if len(a.Elems) == 0 {
		return types.Null
	}
	var out []byte
	for i, length := range a.Dims {
		out = fmt.Appendf(out, "[%d:%d]", a.Lower[i], a.Lower[i]+length-1)
	}
	return types.BytesValue(out)
}

func hasDimension(a types.Array, dimension int) bool {
	return dimension >= 1 && dimension <= len(a.Dims)
}

func arrayBound(bound func(lower, length int) int) evaluator {
	return pure2(func(a types.Array, dimension int) types.Value {
		if !hasDimension(a, dimension) {
			return types.Null
		}
		return types.IntValue(int64(bound(a.Lower[dimension-1], a.Dims[dimension-1])))
	})
}

// buildArray encodes an array that a function has made, unless it is too large.
func buildArray(a types.Array) (types.Value, error) {
	if len(a.Elems) == 0 {
		return types.ArrayValue(nil), nil
	}
	size := 0
	for _, v := range a.Elems {
		size += len(v.Text())
	}
	if err := firstError(checkElements(len(a.Elems)), checkSize(size)); err != nil {
		return types.Null, err
	}
	for i, lower := range a.Lower {
		if lower+a.Dims[i] > math.MaxInt32 {
			return types.Null, pgerr.New(pgerr.ProgramLimitExceeded, "array lower bound is too large: %d", lower)
		}
	}
	return a.Value(), nil
}

func list(lower int, elems []types.Value) types.Array {
	return types.Array{Dims: []int{len(elems)}, Lower: []int{lower}, Elems: elems}
}

// asList returns the lower bound and elements of an array that is NULL, empty
// or of one dimension.
func asList(v types.Value) (lower int, elems []types.Value, ok bool) {
	if v.IsNull() {
		return 1, nil, true
	}
	a := v.Array()
	if len(a.Elems) == 0 {
		return 1, nil, true
	}
	return a.Lower[0], a.Elems, len(a.Dims) == 1
}

func arrayAppend(array, v types.Value) (types.Value, error)  { return arrayExtend(array, v, false) }
func arrayPrepend(v, array types.Value) (types.Value, error) { return arrayExtend(array, v, true) }

func arrayExtend(array, v types.Value, atFront bool) (types.Value, error) {
	lower, elems, ok := asList(array)
	if !ok {
		return types.Null, pgerr.New(pgerr.DataException, "argument must be empty or one-dimensional array")
	}
	if atFront {
		return buildArray(list(lower, slices.Insert(elems, 0, v)))
	}
	return buildArray(list(lower, append(elems, v)))
}

func arrayCat(left, right types.Value) (types.Value, error) {
	if left.IsNull() {
		return right, nil
	}
	if right.IsNull() {
		return left, nil
	}
	a, b := left.Array(), right.Array()
	if len(a.Elems) == 0 {
		return right, nil
	}
	if len(b.Elems) == 0 {
		return left, nil
	}
	// An operand with one dimension fewer counts as a single slice of the other.
	outer, inner := a, b
	if len(b.Dims) > len(a.Dims) {
		outer, inner = b, a
	}
	added := 1
	if len(inner.Dims) == len(outer.Dims) {
		added, inner.Dims, inner.Lower = inner.Dims[0], inner.Dims[1:], inner.Lower[1:]
	}
	if !slices.Equal(outer.Dims[1:], inner.Dims) || !slices.Equal(outer.Lower[1:], inner.Lower) {
		return types.Null, pgerr.New(pgerr.ArraySubscriptError, "cannot concatenate incompatible arrays")
	}
	outer.Dims[0] += added
	outer.Elems = slices.Concat(a.Elems, b.Elems)
	return buildArray(outer)
}

func arrayFill(c *Call, args []types.Value) (types.Value, error) {
	if slices.Contains(args[1:], types.Null) {
		return types.Null, pgerr.New(pgerr.NullValueNotAllowed, "dimension array or low bound array cannot be null")
	}
	dims, err := boundsOf(args[1])
	if err != nil {
		return types.Null, err
	}
	a := types.Array{Dims: dims, Lower: slices.Repeat([]int{1}, len(dims))}
	if len(args) == 3 {
		if a.Lower, err = boundsOf(args[2]); err != nil {
			return types.Null, err
		}
	}
	if len(a.Lower) != len(dims) {
		return types.Null, wrongSubscripts()
	}
	n := min(len(dims), 1)
	for _, length := range dims {
		n *= length
		if n < 0 || n > MaxArrayElements {
			return types.Null, checkElements(math.MaxInt)
		}
	}
	size := n * len(args[0].Text())
	if err := firstError(checkSize(size), c.hold(size+n*valueBytes)); err != nil {
		return types.Null, err
	}
	fill := func(_ *Call, args []types.Value) (types.Value, error) {
		a.Elems = slices.Repeat(args[:1], n)
		return buildArray(a)
	}
	if size+n*valueBytes < 16*detachFrom {
		return fill(c, args)
	}
	return detach(c, args, fill)
}

func boundsOf(v types.Value) ([]int, error) {
	_, elems, flat := asList(v)
	switch {
	case !flat:
		return nil, wrongSubscripts()
	case slices.Contains(elems, types.Null):
		return nil, pgerr.New(pgerr.NullValueNotAllowed, "dimension values cannot be null")
	case len(elems) > types.MaxArrayDims:
		return nil, tooManyDimensions(len(elems))
	}
	bounds := make([]int, len(elems))
	for i, e := range elems {
		bounds[i] = int(e.Int())
	}
	return bounds, nil
}

func tooManyDimensions(n int) error {
	return pgerr.New(pgerr.ProgramLimitExceeded, "number of array dimensions (%d) exceeds the maximum allowed (%d)", n, types.MaxArrayDims)
}

func trimArray(a types.Array, n int) (types.Value, error) {
	if len(a.Elems) == 0 {
		a = list(1, nil)
	}
	length := a.Dims[0]
	if n < 0 || n > length {
		return types.Null, pgerr.New(pgerr.ArraySubscriptError, "number of elements to trim must be between 0 and %d", length)
	}
	a.Elems = a.Elems[:len(a.Elems)/max(length, 1)*(length-n)]
	a.Dims[0], a.Lower = length-n, slices.Repeat([]int{1}, len(a.Dims))
	return buildArray(a)
}

func arrayToString(c *Call, args []types.Value) (types.Value, error) {
	if args[0].IsNull() || args[1].IsNull() {
		return types.Null, nil
	}
	elems := args[0].Elements()
	ts := slices.Repeat([]*types.Type{c.Args[0].Elem}, len(elems))
	for i, v := range elems {
		if v.IsNull() {
			elems[i], ts[i] = optional(args, 2, types.Null), types.Text
		}
	}
	return joinValues(c, args[1].Text(), ts, elems)
}

func splitString(c *Call, args []types.Value) ([]types.Value, error) {
	s, delimiter, null := args[0].Text(), args[1], optional(args, 2, types.Null)
	if s == "" {
		return nil, nil
	}
	pieces := split(s, delimiter.Text())
	if delimiter == types.TextValue("") {
		pieces = slices.Values([]string{s})
	}
	var parts []types.Value
	for piece := range pieces {
		part := types.TextValue(piece)
		if part == null {
			part = types.Null
		}
		parts = append(parts, part)
		if err := c.reserveElements(len(parts)); err != nil {
			return nil, err
		}
	}
	return parts, nil
}

func generateSubscripts(_ *Call, args []types.Value) ([]types.Value, error) {
	a, dimension := args[0].Array(), int(args[1].Int())
	if !hasDimension(a, dimension) {
		return nil, nil
	}
	subscripts := make([]types.Value, a.Dims[dimension-1])
	for i := range subscripts {
		subscripts[i] = types.IntValue(int64(a.Lower[dimension-1] + i))
	}
	if args[2].Bool() {
		slices.Reverse(subscripts)
	}
	return subscripts, nil
}
