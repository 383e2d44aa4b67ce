package builtin

import (
	"strings"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

// relation is a comparison operator, and its answer for each order of two values.
type relation struct {
	symbol, suffix       string
	less, equal, greater bool
}

var relations = []relation{
	{"=", "eq", false, true, false},
	{"<>", "ne", true, false, true},
	{"<", "lt", true, false, false},
	{"<=", "le", true, true, false},
	{">", "gt", false, false, true},
	{">=", "ge", false, true, true},
}

func (r relation) holds(order int) types.Value {
	switch {
	case order < 0:
		return types.BoolValue(r.less)
	case order > 0:
		return types.BoolValue(r.greater)
	}
	return types.BoolValue(r.equal)
}

// comparisons declares the six operators between two types.
func comparisons(left, right *types.Type, compare func(c *Call, a, b types.Value) int) []*Function {
	declared := make([]*Function, len(relations))
	for i, r := range relations {
		declared[i] = operator(infix(left, r.symbol, right, types.Bool),
			func(c *Call, args []types.Value) (types.Value, error) {
				return r.holds(compare(c, args[0], args[1])), nil
			})
	}
	return declared
}

func orderOf(t *types.Type) func(*Call, types.Value, types.Value) int {
	return func(_ *Call, a, b types.Value) int { return t.Compare(a, b) }
}

func init() {
	for _, t := range []*types.Type{
		types.Bool, types.Numeric, types.Bpchar, types.Char, types.Bytea, types.UUID, types.JSONB, types.Date,
		types.Time, types.Timestamp, types.TimestampTZ, types.Interval, types.Bit, types.Varbit, types.Oid,
		types.Tid, types.OidVector, types.Record, types.Inet,
	} {
		comparisons(t, t, orderOf(t))
	}
	// The members of a family share a representation, and so an order.
	for _, family := range [][]*types.Type{integerTypes, {types.Float8, types.Float4}, {types.Text, types.Name}} {
		for _, left := range family {
			for _, right := range family {
				comparisons(left, right, orderOf(family[0]))
			}
		}
	}
	for _, r := range relations {
		operator(r.symbol+"(anyarray, anyarray) bool", func(c *Call, args []types.Value) (types.Value, error) {
			if err := checkComparable(c.Args[0].Elem); err != nil {
				return types.Null, err
			}
			return r.holds(c.Args[0].Compare(args[0], args[1])), nil
		})
	}
	for _, right := range []string{"xid", "int4"} {
		same := pure2(func(a, b int64) bool { return a == b })
		operator("=(xid, "+right+") bool", same)
		operator("<>(xid, "+right+") bool", negated(same))
	}
	// The operators of text_pattern_ops compare bytes, as ours always do.
	for _, r := range relations[2:] {
		operator("~"+r.symbol+"~(text, text) bool", pure2(func(a, b string) types.Value { return r.holds(strings.Compare(a, b)) }))
	}
	function("num_nulls(VARIADIC any) int4", counter(true)).onNull()
	function("num_nonnulls(VARIADIC any) int4", counter(false)).onNull()
}

func checkComparable(t *types.Type) error {
	if !t.Ordered() {
		return pgerr.New(pgerr.UndefinedFunction, "could not identify an equality operator for type %s", t)
	}
	return nil
}

func counter(null bool) evaluator {
	return func(_ *Call, args []types.Value) (types.Value, error) {
		var n int64
		for _, v := range args {
			if v.IsNull() == null {
				n++
			}
		}
		return types.IntValue(n), nil
	}
}
