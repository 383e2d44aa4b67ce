package builtin

import (
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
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

// comparer compares the elements of a call's arrays on its meter: two that are
// equal may differ in length without bound. After a cancel all are equal.
type comparer struct {
	call *Call
	err  error
}

func newComparer(c *Call) *comparer { return &comparer{c, checkComparable(c.Args[0].Elem)} }

func (o *comparer) compare(a, b types.Value) int {
	if o.err == nil {
		o.err = o.call.spend(4 + len(a.Text()) + len(b.Text()))
	}
	if o.err != nil {
		return 0
	}
	return o.call.Args[0].Elem.Compare(a, b)
}

// membership returns a test for being one of elems. NULL never is.
func (o *comparer) membership(elems []types.Value) func(types.Value) bool {
	elems = slices.DeleteFunc(elems, types.Value.IsNull)
	slices.SortFunc(elems, o.compare)
	return func(v types.Value) bool {
		if v.IsNull() {
			return false
		}
		_, found := slices.BinarySearchFunc(elems, v, o.compare)
		return found
	}
}

// sameAs returns a test for IS NOT DISTINCT FROM.
func (o *comparer) sameAs(wanted types.Value) func(types.Value) bool {
	return func(v types.Value) bool {
		return v == wanted || !v.IsNull() && !wanted.IsNull() && o.compare(v, wanted) == 0
	}
}

func arrayContains(c *Call, whole, part []types.Value) (bool, error) {
	o := newComparer(c)
	missing := slices.DeleteFunc(part, o.membership(whole))
	return len(missing) == 0, o.err
}

func arraysOverlap(c *Call, a, b []types.Value) (bool, error) {
	o := newComparer(c)
	found := slices.ContainsFunc(b, o.membership(a))
	return found, o.err
}

func subscriptsOf(c *Call, array, wanted types.Value) ([]types.Value, error) {
	lower, elems, flat := asList(array)
	if !flat {
		return nil, pgerr.Unsupported("searching for elements in multidimensional arrays")
	}
	o := newComparer(c)
	same := o.sameAs(wanted)
	var subscripts []types.Value
	for i, v := range elems {
		if same(v) {
			subscripts = append(subscripts, types.IntValue(int64(lower+i)))
		}
	}
	if o.err != nil {
		return nil, o.err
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
	o := newComparer(c)
	elems = slices.DeleteFunc(elems, o.sameAs(unwanted))
	if o.err != nil || array.IsNull() {
		return types.Null, o.err
	}
	return buildArray(list(lower, elems))
}

func arrayReplace(c *Call, array, from, to types.Value) (types.Value, error) {
	o := newComparer(c)
	if o.err != nil || array.IsNull() {
		return types.Null, o.err
	}
	a, same, added := array.Array(), o.sameAs(from), 0
	for i, v := range a.Elems {
		if same(v) {
			a.Elems[i] = to
			added += len(to.Text())
		}
	}
	if err := firstError(o.err, c.reserve(added)); err != nil {
		return types.Null, err
	}
	return buildArray(a)
}
