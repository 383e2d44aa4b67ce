package operator

import (
	"yisql/internal/pgerr"
	"yisql/internal/types"
)

// A positional function gives its value for one row of a whole partition. The
// column is where the rows keep its arguments.
type positional func(partition []*windowRow, i, column int) (types.Value, error)

var positionals = map[string]positional{
	"lag": shifted(-1), "lead": shifted(+1), "ntile": ntile, "nth_value": nthValue,
	"first_value": func(rows []*windowRow, _, column int) (types.Value, error) { return rows[0].args[column][0], nil },
	"last_value": func(rows []*windowRow, i, column int) (types.Value, error) {
		return rows[rows[i].lastPeer-1].args[column][0], nil
	},
	"percent_rank": func(rows []*windowRow, i, _ int) (types.Value, error) {
		return types.FloatValue(float64(rows[i].rank-1) / float64(max(len(rows)-1, 1))), nil
	},
	"cume_dist": func(rows []*windowRow, i, _ int) (types.Value, error) {
		return types.FloatValue(float64(rows[i].lastPeer) / float64(len(rows))), nil
	},
}

func shifted(direction int) positional {
	return func(rows []*windowRow, i, column int) (types.Value, error) {
		// The value, the distance, and what stands in for a row beyond the ends.
		args := [...]types.Value{types.Null, types.IntValue(1), types.Null}
		if copy(args[:], rows[i].args[column]); args[1].IsNull() {
			return types.Null, nil
		}
		if i += direction * int(args[1].Int()); i < 0 || i >= len(rows) {
			return args[2], nil
		}
		return rows[i].args[column][0], nil
	}
}

func nthValue(rows []*windowRow, i, column int) (types.Value, error) {
	switch n := rows[i].args[column][1]; {
	case n.IsNull() || n.Int() > rows[i].lastPeer:
		return types.Null, nil
	case n.Int() < 1:
		return types.Null, pgerr.New(pgerr.InvalidArgumentForNthValue, "argument of nth_value must be greater than zero")
	default:
		return rows[n.Int()-1].args[column][0], nil
	}
}

// ntile makes the first buckets one row larger, if the rows do not divide evenly.
func ntile(rows []*windowRow, i, column int) (types.Value, error) {
	buckets := rows[0].args[column][0]
	switch {
	case buckets.IsNull():
		return types.Null, nil
	case buckets.Int() < 1:
		return types.Null, pgerr.New(pgerr.InvalidArgumentForNtile, "argument of ntile must be greater than zero")
	}
	size, larger := len(rows)/int(buckets.Int()), len(rows)%int(buckets.Int())
	if i < larger*(size+1) {
		return types.IntValue(int64(i/(size+1) + 1)), nil
	}
	return types.IntValue(int64((i-larger)/size + 1)), nil
}
