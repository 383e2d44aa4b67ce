package builtin

import (
	"math"
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

func init() {
	for _, t := range types.Builtins() {
		if t.IsReg() {
			relabel(types.Oid, t, Implicit)
			relabel(t, types.Oid, Implicit)
		} else if t != types.Oid {
			continue
		}
		unsigned := pure1(func(n int64) int64 { return int64(uint32(n)) })
		silentCast(types.Int2, t, Implicit, unsigned)
		silentCast(types.Int4, t, Implicit, unsigned)
		silentCast(types.Int8, t, Implicit, try1(bigintToOID))
		silentCast(t, types.Int4, Assignment, pure1(func(n int64) int64 { return int64(int32(n)) }))
		relabel(t, types.Int8, Assignment)
	}
	for _, t := range []*types.Type{types.OidVector, types.Int2Vector} {
		silentCast(t.Elem.Array, t, Explicit, try1(func(v types.Value) (types.Value, error) {
			array := v.Array()
			if len(array.Dims) > 1 || slices.ContainsFunc(array.Elems, types.Value.IsNull) {
				return types.Null, pgerr.New(pgerr.DatatypeMismatch, "array is not a valid %s", t.Name)
			}
			return types.ZeroBasedArray(array.Elems), nil
		}))
	}
	function("oid(int8) oid", try1(bigintToOID))
	relabel(types.RegProc, types.RegProcedure, Implicit)
	relabel(types.RegProcedure, types.RegProc, Implicit)
	for _, t := range []*types.Type{types.Text, types.Varchar} {
		cast(t, types.RegClass, Implicit, throughText(t, types.RegClass)).stable()
	}
	function("pg_typeof(any) regtype", func(c *Call, _ []types.Value) (types.Value, error) {
		return types.IntValue(int64(c.Args[0].OID)), nil
	}).stable().onNull().SeesDomains = true
}

func bigintToOID(n int64) (int64, error) {
	if n < 0 || n > math.MaxUint32 {
		return 0, outOfRange("OID out of range")
	}
	return n, nil
}
