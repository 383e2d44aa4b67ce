package builtin

import (
	"yisql/internal/lang/types"
)

func init() {
	for _, t := range integerTypes[1:] {
		setFunction(over(t, "generate_series(T, T, T = 1) T"), integerSeries)
	}
	setFunction("generate_series(numeric, numeric, numeric = 1) numeric", numericSeries)
}

// series yields start and its successors, in a direction, until one passes stop
// or is NULL.
func series(t *types.Type, start, stop types.Value, direction int, next func(types.Value) (types.Value, error)) rowSet {
	if direction == 0 {
		return failure(invalidParameter("step size cannot equal zero"))
	}
	return func(yield func([]types.Value, error) bool) {
		row := make([]types.Value, 1)
		for v := start; !v.IsNull() && t.Compare(v, stop)*direction <= 0; {
			row[0] = v
			if !yield(row, nil) {
				return
			}
			var err error
			if v, err = next(v); err != nil {
				yield(nil, err)
				return
			}
		}
	}
}

func failure(err error) rowSet {
	return func(yield func([]types.Value, error) bool) { yield(nil, err) }
}

func integerSeries(_ *Call, args []types.Value) rowSet {
	step := args[2].Int()
	return series(types.Int8, args[0], args[1], int(sign(float64(step))), func(v types.Value) (types.Value, error) {
		if n, exact := addInt64(v.Int(), step); exact {
			return types.IntValue(n), nil
		}
		return types.Null, nil
	})
}

func numericSeries(_ *Call, args []types.Value) rowSet {
	for i, name := range []string{"start value", "stop value", "step size"} {
		if d := args[i].Numeric(); isNaN(d) {
			return failure(invalidParameter("%s cannot be NaN", name))
		} else if isInf(outline(d)) {
			return failure(invalidParameter("%s cannot be infinity", name))
		}
	}
	step := args[2].Numeric()
	return series(types.Numeric, args[0], args[1], step.Sign(), func(v types.Value) (types.Value, error) {
		return types.NumericValue(addDecimals(v.Numeric(), step))
	})
}
