package builtin

import (
	"math"
	"math/big"

	"github.com/cockroachdb/apd/v3"
)

// exp and ln are summed here because apd's can take minutes, and cannot be
// cancelled. Both bring their argument within 2^-reduction of where the series
// is exact, and return guardDigits more significant digits than were asked for.

const (
	reduction = 16
	// guardBits cover what undoing the reduction loses, and the sums' rounding.
	guardBits = 2*reduction + 64
)

// summation is arithmetic at one precision, on a call's meter.
type summation struct {
	call      *Call
	digits    int32
	precision uint
}

func newSummation(c *Call, digits int32) summation {
	digits = max(digits, 0) + guardDigits
	return summation{c, digits, uint(float64(digits)*math.Log2(10)) + guardBits}
}

func (s summation) integer(n int64) *big.Float {
	return new(big.Float).SetPrec(s.precision).SetInt64(n)
}

// spend accounts for n multiplications.
func (s summation) spend(n int) error {
	words := int(s.precision / 64)
	return s.call.spend(n * (64 + words*words/2))
}

// shift multiplies x by ten to the n.
func (s summation) shift(x *big.Float, n int32) *big.Float {
	power := s.integer(0).SetInt(powerOfTen(max(n, -n)).MathBigInt())
	if n < 0 {
		return x.Quo(x, power)
	}
	return x.Mul(x, power)
}

func (s summation) float(d decimal) *big.Float {
	x := s.shift(s.integer(0).SetInt(d.Coeff.MathBigInt()), d.Exponent)
	if d.Negative {
		x.Neg(x)
	}
	return x
}

func (s summation) decimal(x *big.Float) decimal {
	if x.Sign() == 0 {
		return apd.New(0, 0)
	}
	scale := s.digits + 1 - int32(float64(x.MantExp(nil))*math.Log10(2))
	s.shift(x, scale)
	whole, _ := x.Add(x, big.NewFloat(0.5*float64(x.Sign()))).Int(nil)
	return apd.NewWithBigInt(new(apd.BigInt).SetMathBigInt(whole), -scale)
}

func (s summation) negligible(term, sum *big.Float) bool {
	return term.Sign() == 0 || term.MantExp(nil) < sum.MantExp(nil)-int(s.precision)
}

// exp takes a d of less than maxExponential either way.
func (s summation) exp(d decimal) (decimal, error) {
	x := s.float(d)
	halvings := max(x.MantExp(nil)+reduction, 0)
	x.SetMantExp(x, -halvings)
	sum, term := s.integer(1), s.integer(1)
	for n := int64(1); !s.negligible(term, sum); n++ {
		term.Mul(term, x).Quo(term, s.integer(n))
		sum.Add(sum, term)
		if err := s.spend(1); err != nil {
			return nil, err
		}
	}
	for range halvings {
		sum.Mul(sum, sum)
	}
	return s.decimal(sum), s.spend(halvings)
}

// ln takes a positive d. It sums 2 artanh((d-1)/(d+1)).
func (s summation) ln(d decimal) (decimal, error) {
	// Near 1 the difference must be taken before any digit is dropped.
	x, excess, doublings := s.float(d), s.float(subtractDecimals(d, one)), 1
	for excess.Sign() != 0 && excess.MantExp(nil) > -reduction {
		excess.Sub(x.Sqrt(x), s.integer(1))
		doublings++
		if err := s.spend(8); err != nil {
			return nil, err
		}
	}
	power := excess.Quo(excess, x.Add(x, s.integer(1)))
	square, sum, term := s.integer(0).Mul(power, power), s.integer(0).Set(power), s.integer(0).Set(power)
	for n := int64(3); !s.negligible(term, sum); n += 2 {
		term.Quo(power.Mul(power, square), s.integer(n))
		sum.Add(sum, term)
		if err := s.spend(1); err != nil {
			return nil, err
		}
	}
	return s.decimal(sum.SetMantExp(sum, doublings)), nil
}
