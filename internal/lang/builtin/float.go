package builtin

import (
	"math"

	"yisql/internal/lang/types"
)

var floatTypes = []*types.Type{types.Float4, types.Float8}

// precision is the width of a floating-point result. Computing a real in double
// precision and then rounding gives what single precision would.
type precision struct{ single bool }

var double = precision{}

func init() {
	for i, left := range floatTypes {
		for j, right := range floatTypes {
			result := floatTypes[max(i, j)]
			p := precision{single: result == types.Float4}
			operator(infix(left, "+", right, result), floatOperator(p.add))
			operator(infix(left, "-", right, result), floatOperator(p.subtract))
			operator(infix(left, "*", right, result), floatOperator(p.multiply))
			operator(infix(left, "/", right, result), floatOperator(p.divide))
		}
		operator(over(left, "+(T) T"), identity)
		operator(over(left, "-(T) T"), pure1(func(x float64) float64 { return -x }))
		operator(over(left, "@(T) T"), pure1(math.Abs)).alias("abs")
	}
	for _, t := range integerTypes {
		cast(t, types.Float4, Implicit, pure1(func(n int64) float64 { return float64(float32(n)) }))
		cast(t, types.Float8, Implicit, pure1(func(n int64) float64 { return float64(n) }))
		for _, from := range floatTypes {
			cast(from, t, Assignment, try1(func(x float64) (int64, error) { return floatToInteger(t, x) }))
		}
	}
	relabel(types.Float4, types.Float8, Implicit)
	cast(types.Float8, types.Float4, Assignment, try1(func(x float64) (float64, error) {
		return precision{single: true}.check(x, isInf(x), x == 0)
	}))
}

func floatOperator(operation func(a, b float64) (float64, error)) evaluator {
	return func(_ *Call, args []types.Value) (types.Value, error) {
		x, err := operation(args[0].Float(), args[1].Float())
		return types.FloatValue(x), err
	}
}

func isInf(x float64) bool    { return math.IsInf(x, 0) }
func isFinite(x float64) bool { return !isInf(x) && !math.IsNaN(x) }

func floatOverflow() error  { return outOfRange("value out of range: overflow") }
func floatUnderflow() error { return outOfRange("value out of range: underflow") }

// check rounds x, and refuses an infinity or a zero that the inputs do not explain.
func (p precision) check(x float64, mayBeInfinite, mayBeZero bool) (float64, error) {
	if p.single {
		x = float64(float32(x))
	}
	switch {
	case isInf(x) && !mayBeInfinite:
		return 0, floatOverflow()
	case x == 0 && !mayBeZero:
		return 0, floatUnderflow()
	}
	return x, nil
}

func (p precision) add(a, b float64) (float64, error) {
	return p.check(a+b, isInf(a) || isInf(b), true)
}

func (p precision) subtract(a, b float64) (float64, error) {
	return p.check(a-b, isInf(a) || isInf(b), true)
}

func (p precision) multiply(a, b float64) (float64, error) {
	return p.check(a*b, isInf(a) || isInf(b), a == 0 || b == 0)
}

func (p precision) divide(a, b float64) (float64, error) {
	if b == 0 && !math.IsNaN(a) {
		return 0, divisionByZero()
	}
	return p.check(a/b, isInf(a), a == 0 || isInf(b))
}

func floatToInteger(t *types.Type, x float64) (int64, error) {
	x = math.RoundToEven(x)
	return fitInteger(t, int64(x), x >= math.MinInt64 && x < math.MaxInt64)
}
