package builtin

import (
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

func init() {
	comparisons(types.AnyEnum, types.AnyEnum, func(c *Call, a, b types.Value) int { return c.Args[0].Compare(a, b) })
	aggregate("min(anyenum) anyenum", folding(extremum(-1)))
	aggregate("max(anyenum) anyenum", folding(extremum(+1)))
	function("enum_first(anyenum) anyenum", func(c *Call, _ []types.Value) (types.Value, error) {
		return enumValue(c.Args[0], 0)
	}).stable().onNull()
	function("enum_last(anyenum) anyenum", func(c *Call, _ []types.Value) (types.Value, error) {
		return enumValue(c.Args[0], len(c.Args[0].Labels)-1)
	}).stable().onNull()
	function("enum_range(anyenum) anyarray", func(c *Call, _ []types.Value) (types.Value, error) {
		return enumRange(c.Args[0], types.Null, types.Null)
	}).stable().onNull()
	function("enum_range(anyenum, anyenum) anyarray", func(c *Call, args []types.Value) (types.Value, error) {
		return enumRange(c.Args[0], args[0], args[1])
	}).stable().onNull()
}

func enumValue(t *types.Type, position int) (types.Value, error) {
	if len(t.Labels) == 0 {
		return types.Null, pgerr.New(pgerr.ObjectNotInPrerequisiteState, "enum %s contains no values", t)
	}
	return t.ParseText(nil, t.Labels[position].Text)
}

// enumRange lists the values from low to high, of which a NULL one is no bound.
func enumRange(t *types.Type, low, high types.Value) (types.Value, error) {
	var values []types.Value
	for i := range t.Labels {
		v, err := enumValue(t, i)
		if err != nil {
			return types.Null, err
		}
		if (low.IsNull() || t.Compare(low, v) <= 0) && (high.IsNull() || t.Compare(v, high) <= 0) {
			values = append(values, v)
		}
	}
	return types.ArrayValue(values), nil
}
