package builtin

import (
	"github.com/cockroachdb/apd/v3"

	"yisql/internal/lang/types"
)

// SlidingAccumulator can give up a row that it was given, so that a window's frame
// moves on without adding up all of its rows again.
type SlidingAccumulator interface {
	Accumulator
	// Remove reports false, and spoils the state, if it cannot make it exactly what it
	// would have been without the row.
	Remove(args []types.Value) bool
}

func (n *rowCount) Remove([]types.Value) bool {
	*n--
	return true
}

// integerSum sums smallints or integers.
type integerSum struct{ sum, count int64 }

func (s *integerSum) Add(args []types.Value) (err error) {
	sum, exact := addInt64(s.sum, args[0].Int())
	s.count++
	s.sum, err = fitInteger(types.Int8, sum, exact)
	return err
}

func (s *integerSum) Remove(args []types.Value) (exact bool) {
	s.count--
	s.sum, exact = subtractInt64(s.sum, args[0].Int())
	return exact
}

func (s *integerSum) Result() (types.Value, error) {
	if s.count == 0 {
		return types.Null, nil
	}
	return types.IntValue(s.sum), nil
}

// noteScale counts the values that have the most decimal places, which the sum has too.
func (m *exactMoments) noteScale(d decimal) {
	if d.Exponent < m.exponent {
		m.exponent, m.finest = d.Exponent, 0
	}
	if d.Exponent == m.exponent {
		m.finest++
	}
}

func (m *exactMoments) Remove(args []types.Value) bool {
	m.count--
	var d decimal
	if m.integers {
		d = apd.New(args[0].Int(), 0)
	} else {
		d = args[0].Numeric()
	}
	if d.Form != apd.Finite {
		return false
	}
	if d.Exponent == m.exponent && m.exponent < 0 {
		m.finest--
		if m.finest == 0 {
			return false
		}
	}
	m.sum = subtractDecimals(m.sum, d)
	if m.wantsSquares {
		m.squares = subtractDecimals(m.squares, multiplyDecimals(d, d))
	}
	return true
}

func (m *spanMean) Remove(args []types.Value) bool {
	negated, err := negateSpan(args[0].Span())
	if err == nil {
		m.sum, err = addSpans(m.sum, negated)
	}
	m.count--
	return err == nil
}
