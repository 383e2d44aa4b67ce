package builtin

import (
	"math"

	"github.com/cockroachdb/apd/v3"

	"yisql/internal/pgerr"
	"yisql/internal/types"
)

const (
	// guardDigits are computed beyond those shown, so that rounding is right.
	guardDigits = 12
	// maxExponential bounds the argument of exp, as in PostgreSQL.
	maxExponential   = 6000
	maxIntegerDigits = 131072
)

var one, ten = apd.New(1, 0), apd.New(10, 0)

func init() {
	function("sqrt(numeric) numeric", numeric1(decimalSquareRoot))
	function("exp(numeric) numeric", numeric1(decimalExp))
	function("ln(numeric) numeric", numeric1(decimalLn))
	function("log(numeric, numeric) numeric", numeric2(decimalLog))
	function("log(numeric) numeric", numeric1(func(d decimal) (decimal, error) { return decimalLog(ten, d) })).alias("log10")
	operator("^(numeric, numeric) numeric", numeric2(decimalPower)).alias("power", "pow")
	function("factorial(int8) numeric", try1(factorial))
}

func numericOverflow() error { return outOfRange("value overflows numeric format") }

func cannotConvertSpecial(d decimal, to *types.Type) error {
	name := "infinity"
	if isNaN(d) {
		name = "NaN"
	}
	return pgerr.New(pgerr.FeatureNotSupported, "cannot convert %s to %s", name, to)
}

// approximately is d as a float, infinite if it is too large for one.
func approximately(d decimal) float64 {
	x, _ := d.Float64()
	return x
}

func decimalSquareRoot(d decimal) (decimal, error) {
	if _, err := squareRoot(outline(d)); err != nil || d.Form != apd.Finite {
		return d, err
	}
	_, weight := leadingGroup(d)
	return rootToScale(d, resultScale((weight+1)*groupDigits/2-1, d)), nil
}

func rootToScale(d decimal, scale int32) decimal {
	root := apd.NewWithBigInt(new(apd.BigInt).Sqrt(unscaled(d, 2*scale+2)), -scale-1)
	types.RoundNumeric(root, scale)
	return root
}

// inexact applies one of apd's functions, to the given number of digits.
func inexact(f func(*apd.Context, decimal, decimal) (apd.Condition, error), x decimal, digits int32) (decimal, error) {
	result := new(apd.Decimal)
	if _, err := f(apd.BaseContext.WithPrecision(uint32(max(digits, 0)+guardDigits)), result, x); err != nil {
		return nil, numericOverflow()
	}
	return result, nil
}

func rounded(d decimal, scale int32, err error) (decimal, error) {
	if err == nil {
		types.RoundNumeric(d, scale)
	}
	return d, err
}

func decimalExp(d decimal) (decimal, error) {
	if d.Form != apd.Finite {
		return fromOutline(math.Exp(outline(d))), nil
	}
	return exponential(d, d)
}

// exponential returns e to the x, at the scale that the inputs call for.
func exponential(x decimal, inputs ...decimal) (decimal, error) {
	estimate := approximately(x)
	if estimate >= maxExponential {
		return nil, numericOverflow()
	}
	if estimate < -2*math.Ln10*maxDisplayScale {
		return apd.New(0, -maxDisplayScale), nil
	}
	digits := int32(estimate * math.Log10E)
	scale := resultScale(digits, inputs...)
	result, err := inexact((*apd.Context).Exp, x, max(digits+scale, significantDigits))
	return rounded(result, scale, err)
}

// roughLn is good for any positive number, however large.
func roughLn(d decimal) float64 {
	m := magnitude(d)
	return math.Log(approximately(apd.NewWithBigInt(&d.Coeff, d.Exponent-m))) + float64(m)*math.Ln10
}

// lnMagnitude estimates the magnitude of the logarithm of d.
func lnMagnitude(d decimal) int32 {
	if d.Cmp(apd.New(9, -1)) >= 0 && d.Cmp(apd.New(11, -1)) <= 0 {
		return magnitude(subtractDecimals(d, one))
	}
	// PostgreSQL looks at two groups of digits only, which shows in its scales.
	_, weight := leadingGroup(d)
	head := new(apd.Decimal).Set(d)
	truncate(head, (1-weight)*groupDigits)
	return int32(math.Log10(math.Abs(roughLn(head))))
}

func decimalLn(d decimal) (decimal, error) {
	if isNaN(d) {
		return d, nil
	}
	if err := checkLogarithm(d.Sign()); err != nil || d.Form == apd.Infinite {
		return d, err
	}
	scale := resultScale(lnMagnitude(d), d)
	result, err := inexact((*apd.Context).Ln, d, scale)
	return rounded(result, scale, err)
}

func decimalLog(base, d decimal) (decimal, error) {
	if isNaN(base) || isNaN(d) {
		return fromOutline(math.NaN()), nil
	}
	if err := checkLogarithm(min(base.Sign(), d.Sign())); err != nil {
		return nil, err
	}
	if special(base, d) {
		return fromOutline(outline(d) / outline(base)), nil
	}
	digits := lnMagnitude(d) - lnMagnitude(base)
	scale := resultScale(digits, base, d)
	lnBase, baseErr := inexact((*apd.Context).Ln, base, digits+scale)
	ln, err := inexact((*apd.Context).Ln, d, digits+scale)
	if err = firstError(baseErr, err); err != nil {
		return nil, err
	}
	if lnBase.IsZero() {
		return nil, divisionByZero()
	}
	return quotient(ln, lnBase, scale), nil
}

func decimalPower(base, exponent decimal) (decimal, error) {
	if special(base, exponent) {
		if base.Negative && exponent.Form == apd.Finite && !isWhole(exponent) {
			return nil, checkPower(-1, +1, false)
		}
		x, err := power(approximately(base), approximately(exponent))
		return fromOutline(x), err
	}
	if err := checkPower(base.Sign(), exponent.Sign(), isWhole(exponent)); err != nil {
		return nil, err
	}
	n := unscaled(exponent, 0)
	if isWhole(exponent) && n.BitLen() < 32 {
		return integerPower(base, n.Int64())
	}
	if base.IsZero() {
		return apd.New(0, -significantDigits), nil
	}
	size := new(apd.Decimal).Abs(base)
	estimate := roughLn(size) * approximately(exponent)
	if estimate > maxExponential+1 {
		return nil, numericOverflow()
	}
	digits := int32(max(estimate*math.Log10E, 0))
	ln, err := inexact((*apd.Context).Ln, size, digits+resultScale(0, base, exponent)+guardDigits)
	if err != nil {
		return nil, err
	}
	result, err := exponential(multiplyDecimals(ln, exponent), base, exponent)
	if err == nil && base.Negative && n.Bit(0) == 1 {
		result.Neg(result)
	}
	return result, err
}

func integerPower(base decimal, n int64) (decimal, error) {
	scale := resultScale(0, base)
	if n == 0 || base.IsZero() {
		return rounded(apd.New(1-min(n, 1), 0), scale, nil)
	}
	digits := float64(n) * roughLn(base) * math.Log10E
	if digits > maxIntegerDigits {
		return nil, numericOverflow()
	}
	if digits < -float64(scale+1) {
		return apd.New(0, -scale), nil
	}
	// Squaring loses up to ten digits over an exponent of 31 bits.
	kept := int32(digits) + scale + 2*guardDigits
	result, square := one, base
	for rest := max(n, -n); rest > 0; rest >>= 1 {
		if rest&1 == 1 {
			result = leadingDigits(result, square, kept)
		}
		if rest > 1 {
			square = leadingDigits(square, square, kept)
		}
	}
	if n < 0 {
		return quotient(one, result, scale), nil
	}
	return rounded(result, scale, nil)
}

// leadingDigits returns the first digits of a product.
func leadingDigits(a, b decimal, digits int32) decimal {
	product := &apd.Decimal{Negative: a.Negative != b.Negative, Exponent: a.Exponent + b.Exponent}
	product.Coeff.Mul(&a.Coeff, &b.Coeff)
	if excess := int32(product.NumDigits()) - digits; excess > 0 {
		truncate(product, -product.Exponent-excess)
	}
	return product
}

func factorial(n int64) (types.Value, error) {
	const largest = 32177
	if n < 0 {
		return types.Null, outOfRange("factorial of a negative number is undefined")
	}
	if n > largest {
		return types.Null, numericOverflow()
	}
	return types.NumericValue(apd.NewWithBigInt(new(apd.BigInt).MulRange(1, n), 0))
}
