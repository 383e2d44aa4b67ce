package builtin

import (
	"math"
	"math/bits"
	"strconv"

	"yisql/internal/lang/types"
)

// integerTypes go from narrow to wide.
var integerTypes = []*types.Type{types.Int2, types.Int4, types.Int8}

// integerOperation computes in 64 bits, and reports whether those sufficed.
type integerOperation func(a, b int64) (int64, bool)

func init() {
	for i, left := range integerTypes {
		for j, right := range integerTypes {
			result := integerTypes[max(i, j)]
			operator(infix(left, "+", right, result), checkedInteger(result, addInt64))
			operator(infix(left, "-", right, result), checkedInteger(result, subtractInt64))
			operator(infix(left, "*", right, result), checkedInteger(result, multiplyInt64))
			operator(infix(left, "/", right, result), nonzeroDivisor(checkedInteger(result, divideInt64)))
			if i < j {
				relabel(left, right, Implicit)
			} else if i > j {
				cast(left, right, Assignment, try1(func(n int64) (int64, error) { return fitInteger(right, n, true) }))
			}
		}
		declareIntegerFunctions(left)
	}
	for _, t := range integerTypes[1:] {
		function(over(t, "gcd(T, T) T"), checkedInteger(t, gcd))
		function(over(t, "lcm(T, T) T"), checkedInteger(t, lcm))
		function(over(t, "to_hex(T) text"), pure1(func(n int64) string {
			return strconv.FormatUint(uint64(n)&(math.MaxUint64>>(64-8*t.Len)), 16)
		}))
	}
	cast(types.Int4, types.Bool, Explicit, pure1(func(n int64) bool { return n != 0 }))
	relabel(types.Bool, types.Int4, Explicit)
}

func declareIntegerFunctions(t *types.Type) {
	negate := func(n int64) (int64, error) { return fitInteger(t, -n, n != math.MinInt64) }
	operator(over(t, "+(T) T"), identity)
	operator(over(t, "-(T) T"), try1(negate))
	operator(over(t, "@(T) T"), try1(func(n int64) (int64, error) {
		if n < 0 {
			return negate(n)
		}
		return n, nil
	})).alias("abs")
	operator(over(t, "%(T, T) T"), nonzeroDivisor(pure2(func(a, b int64) int64 { return a % b }))).alias("mod")

	operator(over(t, "&(T, T) T"), pure2(func(a, b int64) int64 { return a & b }))
	operator(over(t, "|(T, T) T"), pure2(func(a, b int64) int64 { return a | b }))
	operator(over(t, "#(T, T) T"), pure2(func(a, b int64) int64 { return a ^ b }))
	operator(over(t, "~(T) T"), pure1(func(n int64) int64 { return ^n }))
	// As in C on common hardware, a shift count wraps at the register's width.
	count := 8*int64(max(t.Len, 4)) - 1
	operator(over(t, "<<(T, int4) T"), pure2(func(n, by int64) int64 { return wrapInteger(t, n<<(by&count)) }))
	operator(over(t, ">>(T, int4) T"), pure2(func(n, by int64) int64 { return n >> (by & count) }))
}

func wrapInteger(t *types.Type, n int64) int64 {
	spare := (64 - 8*uint(t.Len)) & 63
	return n << spare >> spare
}

// fitInteger returns n if it is exact and t can hold it.
func fitInteger(t *types.Type, n int64, exact bool) (int64, error) {
	if !exact || wrapInteger(t, n) != n {
		return 0, outOfRange("%s out of range", t)
	}
	return n, nil
}

func checkedInteger(t *types.Type, operation integerOperation) evaluator {
	return func(_ *Call, args []types.Value) (types.Value, error) {
		n, exact := operation(args[0].Int(), args[1].Int())
		n, err := fitInteger(t, n, exact)
		return types.IntValue(n), err
	}
}

func nonzeroDivisor(divide evaluator) evaluator {
	return func(c *Call, args []types.Value) (types.Value, error) {
		if args[1].Int() == 0 {
			return types.Null, divisionByZero()
		}
		return divide(c, args)
	}
}

func addInt64(a, b int64) (int64, bool)      { return a + b, (a+b > a) == (b > 0) }
func subtractInt64(a, b int64) (int64, bool) { return a - b, (a-b < a) == (b > 0) }
func divideInt64(a, b int64) (int64, bool)   { return a / b, a != math.MinInt64 || b != -1 }

func multiplyInt64(a, b int64) (int64, bool) {
	high, low := bits.Mul64(uint64(a), uint64(b))
	signedHigh := int64(high) - (a>>63)&b - (b>>63)&a
	return int64(low), signedHigh == int64(low)>>63
}

func gcd(a, b int64) (int64, bool) {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a), a != math.MinInt64
}

func lcm(a, b int64) (int64, bool) {
	if a == 0 || b == 0 {
		return 0, true
	}
	divisor, _ := gcd(a, b)
	n, exact := multiplyInt64(a/divisor, b)
	return max(n, -n), exact && n != math.MinInt64
}
