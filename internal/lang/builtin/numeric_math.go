package builtin

import (
	"math"

	"github.com/cockroachdb/apd/v3"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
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
	function("exp(numeric) numeric", metered1(decimalExp))
	function("ln(numeric) numeric", metered1(decimalLn))
	function("log(numeric, numeric) numeric", metered2(decimalLog))
	function("log(numeric) numeric", metered1(func(c *Call, d decimal) (decimal, error) { return decimalLog(c, ten, d) })).alias("log10")
	operator("^(numeric, numeric) numeric", metered2(decimalPower)).alias("power", "pow")
	function("factorial(int8) numeric", with1(factorial))
}

// metered1 and metered2 are numeric1 and numeric2 for functions that can take long.
func metered1(f func(*Call, decimal) (decimal, error)) evaluator {
	return func(c *Call, args []types.Value) (types.Value, error) { return numericResult(f(c, args[0].Numeric())) }
}

func metered2(f func(c *Call, a, b decimal) (decimal, error)) evaluator {
	return func(c *Call, args []types.Value) (types.Value, error) {
		return numericResult(f(c, args[0].Numeric(), args[1].Numeric()))
	}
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

func rounded(d decimal, scale int32, err error) (decimal, error) {
	if err == nil {
		types.RoundNumeric(d, scale)
	}
	return d, err
}

func decimalExp(c *Call, d decimal) (decimal, error) {
	if d.Form != apd.Finite {
		return fromOutline(math.Exp(outline(d))), nil
	}
	return exponential(c, d, d)
}

// exponential returns e to the x, at the scale that the inputs call for.
func exponential(c *Call, x decimal, inputs ...decimal) (decimal, error) {
	estimate := approximately(x)
	if estimate >= maxExponential {
		return nil, numericOverflow()
	}
	if estimate < -2*math.Ln10*maxDisplayScale {
		return apd.New(0, -maxDisplayScale), nil
	}
	digits := int32(estimate * math.Log10E)
	scale := resultScale(digits, inputs...)
	result, err := newSummation(c, max(digits+scale, significantDigits)).exp(x)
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

func decimalLn(c *Call, d decimal) (decimal, error) {
	if isNaN(d) {
		return d, nil
	}
	if err := checkLogarithm(d.Sign()); err != nil || d.Form == apd.Infinite {
		return d, err
	}
	scale := resultScale(lnMagnitude(d), d)
	result, err := newSummation(c, scale).ln(d)
	return rounded(result, scale, err)
}

func decimalLog(c *Call, base, d decimal) (decimal, error) {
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
	lnBase, baseErr := newSummation(c, digits+scale).ln(base)
	ln, err := newSummation(c, digits+scale).ln(d)
	if err = firstError(baseErr, err); err != nil {
		return nil, err
	}
	if lnBase.IsZero() {
		return nil, divisionByZero()
	}
	return quotient(ln, lnBase, scale), nil
}

func decimalPower(c *Call, base, exponent decimal) (decimal, error) {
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
		return integerPower(c, base, n.Int64())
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
	ln, err := newSummation(c, digits+resultScale(0, base, exponent)+guardDigits).ln(size)
	if err != nil {
		return nil, err
	}
	result, err := exponential(c, multiplyDecimals(ln, exponent), base, exponent)
	if err == nil && base.Negative && n.Bit(0) == 1 {
		result.Neg(result)
	}
	return result, err
}

func integerPower(c *Call, base decimal, n int64) (decimal, error) {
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
		if err := c.spend(64 + result.Coeff.BitLen() + square.Coeff.BitLen()); err != nil {
			return nil, err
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

func factorial(c *Call, n int64) (types.Value, error) {
	const quick, largest = 5000, 32177
	if n < 0 {
		return types.Null, outOfRange("factorial of a negative number is undefined")
	}
	if n > largest {
		return types.Null, numericOverflow()
	}
	if err := c.spend(16 * int(n)); err != nil {
		return types.Null, err
	}
	multiply := func(*Call, []types.Value) (types.Value, error) {
		return types.NumericValue(apd.NewWithBigInt(new(apd.BigInt).MulRange(1, n), 0))
	}
	if n <= quick {
		return multiply(c, nil)
	}
	return detach(c, nil, multiply)
}
