package builtin

import (
	"math"
	"math/rand/v2"

	"yisql/internal/base/pgerr"
)

const radiansPerDegree = math.Pi / 180

func init() {
	for _, f := range []struct {
		name    string
		compute func(float64) float64
	}{
		{"ceil", math.Ceil}, {"ceiling", math.Ceil}, {"floor", math.Floor}, {"round", math.RoundToEven},
		{"trunc", math.Trunc}, {"sign", sign}, {"atan", math.Atan}, {"sinh", hyperbolic(math.Sinh)}, {"cosh", hyperbolic(math.Cosh)},
		{"tanh", math.Tanh}, {"asinh", math.Asinh},
	} {
		function(f.name+"(float8) float8", pure1(f.compute))
	}
	for _, f := range []struct {
		name    string
		compute func(float64) float64
	}{
		{"sin", math.Sin}, {"cos", math.Cos}, {"tan", math.Tan}, {"asin", math.Asin}, {"acos", math.Acos},
		{"cot", func(x float64) float64 { return 1 / math.Tan(x) }}, {"acosh", math.Acosh}, {"atanh", math.Atanh},
	} {
		function(f.name+"(float8) float8", try1(withinDomain(f.compute)))
	}
	function("atan2(float8, float8) float8", pure2(math.Atan2))
	function("pi() float8", pure0(func() float64 { return math.Pi }))
	function("degrees(float8) float8", try1(func(x float64) (float64, error) { return double.divide(x, radiansPerDegree) }))
	function("radians(float8) float8", try1(func(x float64) (float64, error) { return double.multiply(x, radiansPerDegree) }))

	operator("|/(float8) float8", try1(squareRoot)).alias("sqrt")
	operator("||/(float8) float8", pure1(math.Cbrt)).alias("cbrt")
	operator("^(float8, float8) float8", try2(power)).alias("power", "pow")
	function("exp(float8) float8", try1(func(x float64) (float64, error) {
		return double.check(math.Exp(x), isInf(x), isInf(x))
	}))
	function("ln(float8) float8", try1(logarithm(ln)))
	function("log(float8) float8", try1(logarithm(log10))).alias("log10")
	function("width_bucket(float8, float8, float8, int4) int4", try4(widthBucket))
	function("random() float8", pure0(rand.Float64)).volatile()
}

func sign(x float64) float64 {
	switch {
	case x > 0:
		return 1
	case x < 0:
		return -1
	}
	return 0
}

// hyperbolic serves the largest arguments, where e to the x overflows and half of it does not.
func hyperbolic(f func(float64) float64) func(float64) float64 {
	return func(x float64) float64 {
		if math.Abs(x) < 700 {
			return f(x)
		}
		return f(x/2) * math.Exp(math.Abs(x)/2)
	}
}

func withinDomain(f func(float64) float64) func(float64) (float64, error) {
	return func(x float64) (float64, error) {
		y := f(x)
		if math.IsNaN(y) && !math.IsNaN(x) {
			return 0, outOfRange("input is out of range")
		}
		return y, nil
	}
}

func squareRoot(x float64) (float64, error) {
	if x < 0 {
		return 0, pgerr.New(pgerr.InvalidArgumentForPower, "cannot take square root of a negative number")
	}
	return math.Sqrt(x), nil
}

func checkPower(baseSign, exponentSign int, wholeExponent bool) error {
	switch {
	case baseSign == 0 && exponentSign < 0:
		return pgerr.New(pgerr.InvalidArgumentForPower, "zero raised to a negative power is undefined")
	case baseSign < 0 && !wholeExponent:
		return pgerr.New(pgerr.InvalidArgumentForPower, "a negative number raised to a non-integer power yields a complex result")
	}
	return nil
}

func power(x, y float64) (float64, error) {
	if math.IsNaN(x) || math.IsNaN(y) {
		return math.Pow(x, y), nil
	}
	if err := checkPower(int(sign(x)), int(sign(y)), y == math.Floor(y)); err != nil {
		return 0, err
	}
	if 0 < x && x < 0x1p-1022 && math.Abs(y) < 2 && y != math.Floor(y) { // see ln
		return double.check(math.Pow(x*0x1p64, y)*math.Exp2(-64*y), false, false)
	}
	unbounded := isInf(x) || isInf(y)
	return double.check(math.Pow(x, y), unbounded, unbounded || x == 0)
}

func checkLogarithm(sign int) error {
	switch {
	case sign == 0:
		return pgerr.New(pgerr.InvalidArgumentForLogarithm, "cannot take logarithm of zero")
	case sign < 0:
		return pgerr.New(pgerr.InvalidArgumentForLogarithm, "cannot take logarithm of a negative number")
	}
	return nil
}

func logarithm(log func(float64) float64) func(float64) (float64, error) {
	return func(x float64) (float64, error) {
		if math.IsNaN(x) {
			return x, nil
		}
		return log(x), checkLogarithm(int(sign(x)))
	}
}

// ln scales a subnormal number up first, as math.Log mistakes those on amd64.
func ln(x float64) float64 {
	if x < 0x1p-1022 {
		return math.Log(x*0x1p64) - 64*math.Ln2
	}
	return math.Log(x)
}

// log10 is exact at the powers of ten, which math.Log10 is not.
func log10(x float64) float64 {
	y := ln(x) * math.Log10E
	if whole := math.Round(y); math.Abs(whole) < 300 && math.Pow10(int(whole)) == x {
		return whole
	}
	return y
}

func widthBucket(x, from, to float64, count int) (int, error) {
	var problem string
	switch {
	case count <= 0:
		problem = "count must be greater than zero"
	case math.IsNaN(x) || math.IsNaN(from) || math.IsNaN(to):
		problem = "operand, lower bound, and upper bound cannot be NaN"
	case isInf(from) || isInf(to):
		problem = "lower and upper bounds must be finite"
	case from == to:
		problem = "lower bound cannot equal upper bound"
	case from > to:
		return widthBucket(-x, -from, -to, count)
	case x < from:
		return 0, nil
	case x >= to && count == math.MaxInt32:
		return 0, outOfRange("integer out of range")
	case x >= to:
		return count + 1, nil
	case isInf(float64(count) * (to - from)):
		return widthBucket(x*0x1p-40, from*0x1p-40, to*0x1p-40, count)
	default:
		return int(float64(count)*(x-from)/(to-from)) + 1, nil
	}
	return 0, pgerr.New(pgerr.InvalidArgumentForWidthBucket, "%s", problem)
}
