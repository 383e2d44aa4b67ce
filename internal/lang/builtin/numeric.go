package builtin

import (
	"math"
	"strconv"

	"github.com/cockroachdb/apd/v3"

	"yisql/internal/lang/types"
)

// decimal is a numeric that has been read from a Value, and may be changed.
// Its exponent is minus its scale.
type decimal = *apd.Decimal

const (
	// Inexact results have at least as many digits as a double precision.
	significantDigits = 16
	maxDisplayScale   = 1000
	maxScale          = 16383
	// PostgreSQL stores four digits together, which shows in its result scales.
	groupDigits = 4
)

func init() {
	operator("+(numeric, numeric) numeric", unlessSmall(addSmall, numeric2(exactly(addDecimals))))
	operator("-(numeric, numeric) numeric", numeric2(exactly(subtractDecimals)))
	operator("*(numeric, numeric) numeric", numeric2(exactly(multiplyDecimals)))
	operator("/(numeric, numeric) numeric", unlessSmall(divideSmall, numeric2(divideDecimals)))
	operator("%(numeric, numeric) numeric", numeric2(remainder)).alias("mod")
	function("div(numeric, numeric) numeric", numeric2(wholeQuotient))
	function("gcd(numeric, numeric) numeric", numeric2(exactly(decimalGCD)))
	function("lcm(numeric, numeric) numeric", numeric2(exactly(decimalLCM)))

	operator("+(numeric) numeric", identity)
	operator("-(numeric) numeric", try1(func(d decimal) (types.Value, error) { return types.NumericValue(d.Neg(d)) }))
	operator("@(numeric) numeric", try1(func(d decimal) (types.Value, error) { return types.NumericValue(d.Abs(d)) })).alias("abs")
	function("sign(numeric) numeric", try1(func(d decimal) (types.Value, error) {
		if !isNaN(d) {
			d.SetInt64(int64(d.Sign()))
		}
		return types.NumericValue(d)
	}))
	function("round(numeric, int4 = 0) numeric", rounder(types.RoundNumeric))
	function("trunc(numeric, int4 = 0) numeric", rounder(truncate))
	function("ceil(numeric) numeric", rounder(toward(+1))).alias("ceiling")
	function("floor(numeric) numeric", rounder(toward(-1)))
	function("scale(numeric) int4", pure1(scaleOf))
	function("min_scale(numeric) int4", pure1(func(d decimal) types.Value { return scaleOf(trimScale(d)) }))
	function("trim_scale(numeric) numeric", try1(func(d decimal) (types.Value, error) { return types.NumericValue(trimScale(d)) }))

	for _, t := range integerTypes {
		cast(t, types.Numeric, Implicit, pure1(types.NumericFromInt))
		cast(types.Numeric, t, Assignment, try1(func(d decimal) (int64, error) { return decimalToInteger(t, d) }))
	}
	for i, digits := range []int{6, 15} {
		cast(floatTypes[i], types.Numeric, Assignment, try1(func(x float64) (types.Value, error) { return floatToNumeric(x, digits) }))
		cast(types.Numeric, floatTypes[i], Implicit, throughText(types.Numeric, floatTypes[i]))
	}
}

func numeric1(f func(decimal) (decimal, error)) evaluator {
	return func(_ *Call, args []types.Value) (types.Value, error) { return numericResult(f(args[0].Numeric())) }
}

func numeric2(f func(a, b decimal) (decimal, error)) evaluator {
	return func(_ *Call, args []types.Value) (types.Value, error) {
		return numericResult(f(args[0].Numeric(), args[1].Numeric()))
	}
}

func numericResult(d decimal, err error) (types.Value, error) {
	if err != nil {
		return types.Null, err
	}
	return types.NumericValue(d)
}

func exactly(f func(a, b decimal) decimal) func(a, b decimal) (decimal, error) {
	return func(a, b decimal) (decimal, error) { return f(a, b), nil }
}

func isNaN(d decimal) bool      { return d.Form == apd.NaN }
func special(a, b decimal) bool { return a.Form != apd.Finite || b.Form != apd.Finite }

// outline keeps of d only what decides a result that involves NaN or infinity,
// where numerics behave as floats do.
func outline(d decimal) float64 {
	switch d.Form {
	case apd.Finite:
		return float64(d.Sign())
	case apd.Infinite:
		return math.Inf(d.Sign())
	default:
		return math.NaN()
	}
}

func fromOutline(x float64) decimal {
	switch {
	case math.IsNaN(x):
		return &apd.Decimal{Form: apd.NaN}
	case isInf(x):
		return &apd.Decimal{Form: apd.Infinite, Negative: x < 0}
	}
	return apd.New(int64(x), 0)
}

func powerOfTen(n int32) *apd.BigInt {
	return new(apd.BigInt).Exp(apd.NewBigInt(10), apd.NewBigInt(int64(n)), nil)
}

// unscaled returns d times ten to the scale, without its fraction.
func unscaled(d decimal, scale int32) *apd.BigInt {
	n := new(apd.BigInt).Set(&d.Coeff)
	if shift := d.Exponent + scale; shift > 0 {
		n.Mul(n, powerOfTen(shift))
	} else if shift < 0 {
		n.Quo(n, powerOfTen(-shift))
	}
	if d.Negative {
		n.Neg(n)
	}
	return n
}

// aligned returns two numbers as integers of one scale.
func aligned(a, b decimal) (x, y *apd.BigInt, scale int32) {
	scale = max(-a.Exponent, -b.Exponent)
	return unscaled(a, scale), unscaled(b, scale), scale
}

func addDecimals(a, b decimal) decimal {
	if special(a, b) {
		return fromOutline(outline(a) + outline(b))
	}
	x, y, scale := aligned(a, b)
	return apd.NewWithBigInt(x.Add(x, y), -scale)
}

func subtractDecimals(a, b decimal) decimal { return addDecimals(a, new(apd.Decimal).Neg(b)) }

func multiplyDecimals(a, b decimal) decimal {
	if special(a, b) {
		return fromOutline(outline(a) * outline(b))
	}
	product := &apd.Decimal{Negative: a.Negative != b.Negative, Exponent: a.Exponent + b.Exponent}
	product.Coeff.Mul(&a.Coeff, &b.Coeff)
	if -product.Exponent > maxScale {
		types.RoundNumeric(product, maxScale)
	}
	return product
}

// magnitude is the power of ten of d's first digit, and 0 for zero.
func magnitude(d decimal) int32 {
	if d.IsZero() {
		return 0
	}
	return int32(d.NumDigits()) + d.Exponent - 1
}

// leadingGroup returns the first digit of d in base 10,000, and its power.
func leadingGroup(d decimal) (digit int64, weight int32) {
	weight = magnitude(d) >> 2
	n := unscaled(d, -weight*groupDigits)
	return n.Abs(n).Int64(), weight
}

// resultScale gives enough digits to a result of about the given magnitude,
// and no fewer than any of its inputs shows.
func resultScale(magnitude int32, inputs ...decimal) int32 {
	scale := max(significantDigits-magnitude, 0)
	for _, d := range inputs {
		scale = max(scale, -d.Exponent)
	}
	return min(scale, maxDisplayScale)
}

func divideDecimals(a, b decimal) (decimal, error) {
	if b.IsZero() && !isNaN(a) {
		return nil, divisionByZero()
	}
	if special(a, b) {
		return fromOutline(outline(a) / outline(b)), nil
	}
	return quotient(a, b, quotientScale(a, b)), nil
}

func quotientScale(a, b decimal) int32 {
	aDigit, aWeight := leadingGroup(a)
	bDigit, bWeight := leadingGroup(b)
	if aDigit <= bDigit {
		aWeight--
	}
	return resultScale((aWeight-bWeight)*groupDigits, a, b)
}

// quotient divides finite numbers, and rounds to a scale.
func quotient(a, b decimal, scale int32) decimal {
	x, y, _ := aligned(a, b)
	x.Mul(x, powerOfTen(scale+1))
	q := apd.NewWithBigInt(x.Quo(x, y), -scale-1)
	types.RoundNumeric(q, scale)
	return q
}

func wholeQuotient(a, b decimal) (decimal, error) {
	if special(a, b) || b.IsZero() {
		return divideDecimals(a, b)
	}
	x, y, _ := aligned(a, b)
	return apd.NewWithBigInt(x.Quo(x, y), 0), nil
}

func remainder(a, b decimal) (decimal, error) {
	switch {
	case b.IsZero() && !isNaN(a):
		return nil, divisionByZero()
	case a.Form != apd.Finite || isNaN(b):
		return fromOutline(math.NaN()), nil
	case b.Form == apd.Infinite:
		return a, nil
	}
	x, y, scale := aligned(a, b)
	return apd.NewWithBigInt(x.Rem(x, y), -scale), nil
}

func decimalGCD(a, b decimal) decimal {
	if special(a, b) {
		return fromOutline(math.NaN())
	}
	x, y, scale := aligned(a, b)
	return apd.NewWithBigInt(new(apd.BigInt).GCD(nil, nil, x, y), -scale)
}

func decimalLCM(a, b decimal) decimal {
	divisor := decimalGCD(a, b)
	if isNaN(divisor) || divisor.IsZero() {
		return divisor
	}
	x, y, scale := aligned(a, b)
	x.Quo(x, &divisor.Coeff).Mul(x, y)
	return apd.NewWithBigInt(x.Abs(x), -scale)
}

func rounder(round func(d decimal, scale int32)) evaluator {
	return func(_ *Call, args []types.Value) (types.Value, error) {
		d := args[0].Numeric()
		if d.Form == apd.Finite {
			round(d, int32(min(max(optional(args, 1, types.IntValue(0)).Int(), -maxIntegerDigits-1), maxScale)))
		}
		return types.NumericValue(d)
	}
}

func truncate(d decimal, scale int32) { d.Set(apd.NewWithBigInt(unscaled(d, scale), -scale)) }

func isWhole(d decimal) bool { return apd.NewWithBigInt(unscaled(d, 0), 0).Cmp(d) == 0 }

// toward rounds to a whole number in a direction, +1 or -1.
func toward(direction int) func(decimal, int32) {
	return func(d decimal, _ int32) {
		n := unscaled(d, 0)
		if d.Sign() == direction && !isWhole(d) {
			n.Add(n, apd.NewBigInt(int64(direction)))
		}
		d.Set(apd.NewWithBigInt(n, 0))
	}
}

func scaleOf(d decimal) types.Value {
	if d.Form != apd.Finite {
		return types.Null
	}
	return types.IntValue(int64(max(-d.Exponent, 0)))
}

func trimScale(d decimal) decimal {
	d.Reduce(d)
	return d
}

func decimalToInteger(t *types.Type, d decimal) (int64, error) {
	if d.Form != apd.Finite {
		return 0, cannotConvertSpecial(d, t)
	}
	types.RoundNumeric(d, 0)
	n := unscaled(d, 0)
	return fitInteger(t, n.Int64(), n.IsInt64())
}

func floatToNumeric(x float64, digits int) (types.Value, error) {
	if !isFinite(x) {
		return types.NumericValue(fromOutline(x))
	}
	return types.Numeric.ParseText(nil, strconv.FormatFloat(x, 'g', digits, 64))
}
