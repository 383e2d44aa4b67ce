package builtin

import (
	"math"
	"math/bits"

	"yisql/internal/lang/types"
)

// Rank fusion adds and divides small numerics for every row, as in 1.0 / (60 + rank).
// With big integers that would cost half as much as the searches themselves.

type smallNumeric = types.SmallNumeric

var powersOfTen = func() (powers [20]uint64) {
	powers[0] = 1
	for i := 1; i < len(powers); i++ {
		powers[i] = 10 * powers[i-1]
	}
	return powers
}()

// unlessSmall tries quick before an operator's general form.
func unlessSmall(quick func(a, b smallNumeric) (smallNumeric, bool), general evaluator) evaluator {
	return func(c *Call, args []types.Value) (types.Value, error) {
		a, aFits := args[0].SmallNumeric()
		b, bFits := args[1].SmallNumeric()
		if aFits && bFits {
			if result, ok := quick(a, b); ok {
				return result.Value(), nil
			}
		}
		return general(c, args)
	}
}

// shifted returns n times a power of ten, if that fits.
func shifted(n uint64, digits int) (uint64, bool) {
	if digits >= len(powersOfTen) {
		return 0, n == 0
	}
	high, low := bits.Mul64(n, powersOfTen[digits])
	return low, high == 0
}

func addSmall(a, b smallNumeric) (smallNumeric, bool) {
	scale := max(a.Scale, b.Scale)
	x, xFits := shifted(a.Coefficient, scale-a.Scale)
	y, yFits := shifted(b.Coefficient, scale-b.Scale)
	sum, carry := bits.Add64(x, y, 0)
	return smallNumeric{Coefficient: sum, Scale: scale}, xFits && yFits && carry == 0
}

// divideSmall chooses its scale as quotientScale does.
func divideSmall(a, b smallNumeric) (smallNumeric, bool) {
	if a.Coefficient == 0 || b.Coefficient == 0 {
		return smallNumeric{}, false
	}
	aDigit, aWeight := leadingSmallGroup(a)
	bDigit, bWeight := leadingSmallGroup(b)
	if aDigit <= bDigit {
		aWeight--
	}
	scale := max(significantDigits-(aWeight-bWeight)*groupDigits, a.Scale, b.Scale)
	shift := scale - a.Scale + b.Scale
	last := min(shift, len(powersOfTen)-1)
	x, fits := shifted(a.Coefficient, shift-last)
	high, low := bits.Mul64(x, powersOfTen[last])
	if !fits || high >= b.Coefficient || scale > maxDisplayScale {
		return smallNumeric{}, false
	}
	quotient, rest := bits.Div64(high, low, b.Coefficient)
	if quotient == math.MaxUint64 {
		return smallNumeric{}, false
	}
	if rest >= b.Coefficient-rest {
		quotient++
	}
	return smallNumeric{Coefficient: quotient, Scale: scale}, true
}

// leadingSmallGroup is leadingGroup, for a number that is not zero.
func leadingSmallGroup(n smallNumeric) (digit uint64, weight int) {
	digits := 1
	for digits < len(powersOfTen) && n.Coefficient >= powersOfTen[digits] {
		digits++
	}
	weight = (digits - n.Scale - 1) >> 2
	after := n.Scale + weight*groupDigits // how many digits follow the group
	if after < 0 {
		return n.Coefficient * powersOfTen[-after], weight
	}
	return n.Coefficient / powersOfTen[after], weight
}
