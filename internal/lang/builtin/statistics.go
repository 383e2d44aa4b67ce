package builtin

import (
	"math"

	"github.com/cockroachdb/apd/v3"

	"yisql/internal/lang/types"
)

// spread is one of the four measures of how far values lie from their mean.
type spread struct {
	names []string
	// lost is 1 for a sample, whose mean uses up a degree of freedom.
	lost int64
	root bool
}

var spreads = []spread{
	{[]string{"var_samp", "variance"}, 1, false},
	{[]string{"var_pop"}, 0, false},
	{[]string{"stddev_samp", "stddev"}, 1, true},
	{[]string{"stddev_pop"}, 0, true},
}

func init() {
	aggregate("sum(int2) int8", fresh[integerSum])
	aggregate("sum(int4) int8", fresh[integerSum])
	aggregate("sum(int8) numeric", exactStatistic((*exactMoments).total, false))
	aggregate("sum(numeric) numeric", exactStatistic((*exactMoments).total, false))
	aggregate("sum(float4) float4", folding(floatOperator(precision{single: true}.add)))
	aggregate("sum(float8) float8", folding(floatOperator(double.add)))

	for _, t := range []*types.Type{types.Int2, types.Int4, types.Int8, types.Numeric} {
		aggregate(over(t, "avg(T) numeric"), exactStatistic((*exactMoments).mean, false))
		for _, s := range spreads {
			aggregate(s.names[0]+over(t, "(T) numeric"), exactStatistic(s.exact, true)).alias(s.names[1:]...)
		}
	}
	for _, t := range floatTypes {
		aggregate(over(t, "avg(T) float8"), floatStatistic(func(m *floatMoments) types.Value { return types.FloatValue(m.sum / m.count) }))
		for _, s := range spreads {
			aggregate(s.names[0]+over(t, "(T) float8"), floatStatistic(s.float)).alias(s.names[1:]...)
		}
	}
}

// exactMoments sums integers or numerics, and their squares if those are wanted.
type exactMoments struct {
	finish                 func(*exactMoments) (types.Value, error)
	integers, wantsSquares bool

	count        int64
	sum, squares decimal
	// pending is the part of the sum that still fits a machine word.
	pending int64
	// exponent is the least among the values, and finest how many have it.
	exponent int32
	finest   int64
}

func exactStatistic(finish func(*exactMoments) (types.Value, error), wantsSquares bool) func(*Call) Accumulator {
	zero := apd.New(0, 0)
	return func(c *Call) Accumulator {
		return &exactMoments{finish: finish, integers: c.Args[0] != types.Numeric, wantsSquares: wantsSquares, sum: zero, squares: zero}
	}
}

func (m *exactMoments) Add(args []types.Value) error {
	m.count++
	var d decimal
	if m.integers {
		if sum, exact := addInt64(m.pending, args[0].Int()); exact && !m.wantsSquares {
			m.pending = sum
			return nil
		}
		d = apd.New(args[0].Int(), 0)
	} else {
		d = args[0].Numeric()
		m.noteScale(d)
	}
	m.sum = addDecimals(m.sum, d)
	if m.wantsSquares {
		m.squares = addDecimals(m.squares, multiplyDecimals(d, d))
	}
	return nil
}

func (m *exactMoments) Result() (types.Value, error) {
	if m.count == 0 {
		return types.Null, nil
	}
	m.sum, m.pending = addDecimals(m.sum, apd.New(m.pending, 0)), 0
	return m.finish(m)
}

func (m *exactMoments) total() (types.Value, error) { return types.NumericValue(m.sum) }

func (m *exactMoments) mean() (types.Value, error) {
	return numericResult(divideDecimals(m.sum, apd.New(m.count, 0)))
}

func (s spread) exact(m *exactMoments) (types.Value, error) {
	if m.count <= s.lost {
		return types.Null, nil
	}
	n := apd.New(m.count, 0)
	numerator := subtractDecimals(multiplyDecimals(n, m.squares), multiplyDecimals(m.sum, m.sum))
	if numerator.IsZero() {
		return types.NumericFromInt(0), nil
	}
	variance, err := divideDecimals(numerator, multiplyDecimals(n, apd.New(m.count-s.lost, 0)))
	if err == nil && s.root && !isNaN(variance) {
		variance = rootToScale(variance, -variance.Exponent)
	}
	return numericResult(variance, err)
}

// floatMoments follows Youngs and Cramer, whose sum of squared deviations does
// not cancel as a plain sum of squares would.
type floatMoments struct {
	finish                 func(*floatMoments) types.Value
	count, sum, deviations float64
}

func floatStatistic(finish func(*floatMoments) types.Value) func(*Call) Accumulator {
	return func(*Call) Accumulator { return &floatMoments{finish: finish} }
}

func (m *floatMoments) Add(args []types.Value) error {
	x := args[0].Float()
	finite := isFinite(x) && isFinite(m.sum)
	m.count++
	m.sum += x
	if m.count > 1 {
		deviation := float64(x*m.count) - m.sum // the conversion forbids a fused multiply-add
		m.deviations += deviation * deviation / (m.count * (m.count - 1))
	}
	if !finite {
		m.deviations = math.NaN()
	} else if isInf(m.sum) || isInf(m.deviations) {
		return floatOverflow()
	}
	return nil
}

func (m *floatMoments) Result() (types.Value, error) {
	if m.count == 0 {
		return types.Null, nil
	}
	return m.finish(m), nil
}

func (s spread) float(m *floatMoments) types.Value {
	if m.count <= float64(s.lost) {
		return types.Null
	}
	variance := m.deviations / (m.count - float64(s.lost))
	if s.root {
		return types.FloatValue(math.Sqrt(variance))
	}
	return types.FloatValue(variance)
}
