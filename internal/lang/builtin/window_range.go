package builtin

import (
	"cmp"
	"math"
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

// RangeOffsetType returns the type that the offset of a RANGE frame must have, if the
// window is ordered by a key of the first type. It is nil if such keys have no distances.
func RangeOffsetType(key, offset *types.Type) *types.Type {
	switch key {
	case types.Int2, types.Int4, types.Int8:
		if slices.Contains(integerTypes, offset) {
			return offset
		}
		return key
	case types.Float4, types.Float8:
		return types.Float8
	case types.Numeric:
		return types.Numeric
	case types.Date, types.Time, types.Timestamp, types.TimestampTZ, types.Interval:
		return types.Interval
	}
	return nil
}

// RangeComparison compares a value with base plus an offset. None is NULL.
type RangeComparison func(value, base types.Value) (int, error)

// NewRangeComparison returns that for an offset, which may be subtracted instead. The
// call's Args are the types of the key and of the offset. As in PostgreSQL, a sum that
// overflows a number lies beyond all values.
func NewRangeComparison(c *Call, offset types.Value, subtract bool) (RangeComparison, error) {
	var compare RangeComparison
	var valid bool
	switch key := c.Args[0]; key {
	case types.Int2, types.Int4, types.Int8:
		compare, valid = integerRange(offset.Int(), subtract), offset.Int() >= 0
	case types.Time:
		compare, valid = integerRange(offset.Span().Micros, subtract), offset.Span().Micros >= 0
	case types.Float4, types.Float8:
		compare, valid = floatRange(offset.Float(), subtract), offset.Float() >= 0
	case types.Numeric:
		compare, valid = numericRange(offset.Numeric(), subtract), outline(offset.Numeric()) >= 0
	default:
		var err error
		if compare, err = spanRange(c, offset, subtract); err != nil {
			return nil, err
		}
		valid = types.Interval.Compare(offset, types.Span{}.Value()) >= 0
	}
	if !valid {
		return nil, pgerr.New(pgerr.InvalidPrecedingOrFollowingSize, "invalid preceding or following size in window function")
	}
	return compare, nil
}

func integerRange(offset int64, subtract bool) RangeComparison {
	if subtract {
		offset = -offset
	}
	return func(value, base types.Value) (int, error) {
		sum, exact := addInt64(base.Int(), offset)
		if !exact {
			return cmp.Compare(0, offset), nil
		}
		return cmp.Compare(value.Int(), sum), nil
	}
}

func floatRange(offset float64, subtract bool) RangeComparison {
	if subtract {
		offset = -offset
	}
	return func(value, base types.Value) (int, error) {
		return compareToSum(value.Float(), base.Float(), offset), nil
	}
}

// compareToSum puts NaN last. Infinity less infinity reaches every other value.
func compareToSum(value, base, offset float64) int {
	sum := base + offset
	if math.IsNaN(sum) && !math.IsNaN(base) {
		if math.IsNaN(value) {
			return 1
		}
		return 0
	}
	return types.Float8.Compare(types.FloatValue(value), types.FloatValue(sum))
}

func numericRange(offset decimal, subtract bool) RangeComparison {
	if subtract {
		offset = subtractDecimals(types.NumericFromInt(0).Numeric(), offset)
	}
	return func(value, base types.Value) (int, error) {
		v, b := value.Numeric(), base.Numeric()
		if special(v, b) || special(b, offset) {
			return compareToSum(outline(v), outline(b), outline(offset)), nil
		}
		return subtractDecimals(v, addDecimals(b, offset)).Sign(), nil
	}
}

// spanRange serves the types to which an operator adds an interval.
func spanRange(c *Call, offset types.Value, subtract bool) (RangeComparison, error) {
	symbol := "+"
	if subtract {
		symbol = "-"
	}
	match, err := ResolveOperator(symbol, c.Args[0], types.Interval)
	if err != nil {
		return nil, err
	}
	shift, args := match.Function, make([]types.Value, 2)
	return func(value, base types.Value) (int, error) {
		args[0], args[1] = base, offset
		sum, err := shift.Eval(c, args)
		if err == nil && shift.Result != c.Args[0] { // a date becomes a timestamp
			args[0], args[1] = value, types.Span{}.Value()
			value, err = shift.Eval(c, args)
		}
		if err != nil {
			return 0, err
		}
		return shift.Result.Compare(value, sum), nil
	}, nil
}
