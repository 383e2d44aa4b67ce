package builtin

import (
	"slices"

	"yisql/internal/pgerr"
	"yisql/internal/types"
)

func init() {
	operator("@>(anyarray, anyarray) bool", with2(arrayContains))
	operator("<@(anyarray, anyarray) bool", swapped(with2(arrayContains)))
	operator("&&(anyarray, anyarray) bool", with2(arraysOverlap))
	function("array_position(anycompatiblearray, anycompatible, int4 = -2147483648) int4", arrayPosition).onNull()
	function("array_positions(anycompatiblearray, anycompatible) int4[]", with2(arrayPositions)).onNull()
	function("array_remove(anycompatiblearray, anycompatible) anycompatiblearray", with2(arrayRemove)).onNull()
	function("array_replace(anycompatiblearray, anycompatible, anycompatible) anycompatiblearray", with3(arrayReplace)).onNull()
}

// membership returns a test for being one of elems. NULL never is.
func membership(c *Call, elems []types.Value) (func(types.Value) bool, error) {
	t := c.Args[0].Elem
	if err := checkComparable(t); err != nil {
		return nil, err
	}
	elems = slices.DeleteFunc(elems, types.Value.IsNull)
	slices.SortFunc(elems, t.Compare)
	return func(v types.Value) bool {
		if v.IsNull() {
			return false
		}
		_, found := slices.BinarySearchFunc(elems, v, t.Compare)
		return found
	}, nil
}

func arrayContains(c *Call, whole, part []types.Value) (bool, error) {
	inWhole, err := membership(c, whole)
	return err == nil && len(slices.DeleteFunc(part, inWhole)) == 0, err
}

func arraysOverlap(c *Call, a, b []types.Value) (bool, error) {
	inA, err := membership(c, a)
	return err == nil && slices.ContainsFunc(b, inA), err
}

// sameAs returns a test for IS NOT DISTINCT FROM.
func sameAs(c *Call, wanted types.Value) (func(types.Value) bool, error) {
	t := c.Args[0].Elem
	return func(v types.Value) bool {
		return v == wanted || !v.IsNull() && !wanted.IsNull() && t.Compare(v, wanted) == 0
	}, checkComparable(t)
}

func subscriptsOf(c *Call, array, wanted types.Value) ([]types.Value, error) {
	lower, elems, flat := asList(array)
	if !flat {
		return nil, pgerr.Unsupported("searching for elements in multidimensional arrays")
	}
	same, err := sameAs(c, wanted)
	if err != nil {
		return nil, err
	}
	var subscripts []types.Value
	for i, v := range elems {
		if same(v) {
			subscripts = append(subscripts, types.IntValue(int64(lower+i)))
		}
	}
	return subscripts, nil
}

func arrayPosition(c *Call, args []types.Value) (types.Value, error) {
	subscripts, err := subscriptsOf(c, args[0], args[1])
	if args[2].IsNull() && !args[0].IsNull() && len(args[0].Elements()) > 0 && (!args[1].IsNull() || len(subscripts) > 0) {
		return types.Null, pgerr.New(pgerr.NullValueNotAllowed, "initial position must not be null")
	}
	for _, subscript := range subscripts {
		if subscript.Int() >= args[2].Int() {
			return subscript, nil
		}
	}
	return types.Null, err
}

func arrayPositions(c *Call, array, wanted types.Value) (types.Value, error) {
	if array.IsNull() {
		return types.Null, nil
	}
	subscripts, err := subscriptsOf(c, array, wanted)
	return types.ArrayValue(subscripts), err
}

func arrayRemove(c *Call, array, unwanted types.Value) (types.Value, error) {
	lower, elems, flat := asList(array)
	if !flat {
		return types.Null, pgerr.Unsupported("removing elements from multidimensional arrays")
	}
	same, err := sameAs(c, unwanted)
	if err != nil || array.IsNull() {
		return types.Null, err
	}
	return buildArray(list(lower, slices.DeleteFunc(elems, same)))
}

func arrayReplace(c *Call, array, from, to types.Value) (types.Value, error) {
	same, err := sameAs(c, from)
	if err != nil || array.IsNull() {
		return types.Null, err
	}
	a := array.Array()
	for i, v := range a.Elems {
		if same(v) {
			a.Elems[i] = to
		}
	}
	return buildArray(a)
}
