package builtin

import (
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

// vectorMean is the state of avg. The functions that pgvector builds the
// aggregate from pass it as an array: the count, and then the sums.
type vectorMean struct {
	dense  *denseType
	count  float64
	sums   []float64
	buffer []float32
}

func (m *vectorMean) Add(args []types.Value) error {
	return addToMean(m, 1, m.dense.floats(&m.buffer, args[0]))
}

func addToMean[F float32 | float64](m *vectorMean, count float64, sums []F) (err error) {
	if len(m.sums) == 0 {
		m.sums = make([]float64, len(sums))
	}
	if len(m.sums) != len(sums) {
		return pgerr.New(pgerr.DataException, "expected %d dimensions, not %d", len(m.sums), len(sums))
	}
	m.count += count
	for i, x := range sums {
		if m.sums[i], err = double.check(m.sums[i]+float64(x), false, true); err != nil {
			return err
		}
	}
	return nil
}

func (m *vectorMean) Result() (types.Value, error) {
	if m.count == 0 {
		return types.Null, nil
	}
	mean := make([]float32, len(m.sums))
	for i, sum := range m.sums {
		mean[i] = float32(sum / m.count)
	}
	return m.dense.build(mean)
}

func readMean(d *denseType, step string, state types.Array) (*vectorMean, error) {
	if len(state.Dims) != 1 || slices.Contains(state.Elems, types.Null) {
		return nil, pgerr.New(pgerr.InternalError, "%s_%s: expected state array", d.Name, step)
	}
	m := &vectorMean{dense: d, count: state.Elems[0].Float()}
	for _, v := range state.Elems[1:] {
		m.sums = append(m.sums, v.Float())
	}
	return m, nil
}

func (m *vectorMean) state() []types.Value {
	state := []types.Value{types.FloatValue(m.count)}
	for _, sum := range m.sums {
		state = append(state, types.FloatValue(sum))
	}
	return state
}

func (d *denseType) accumulate(state types.Array, v types.Value) ([]types.Value, error) {
	m, err := readMean(d, "accum", state)
	if err != nil {
		return nil, err
	}
	err = m.Add([]types.Value{v})
	return m.state(), err
}

func (d *denseType) average(state types.Array) (types.Value, error) {
	m, err := readMean(d, "avg", state)
	if err != nil {
		return types.Null, err
	}
	return m.Result()
}

func combineMeans(left, right types.Array) ([]types.Value, error) {
	a, errA := readMean(fullVectors, "combine", left)
	b, errB := readMean(fullVectors, "combine", right)
	if err := firstError(errA, errB); err != nil {
		return nil, err
	}
	if max(len(a.sums), len(b.sums)) > types.MaxVectorDims {
		return nil, pgerr.New(pgerr.ProgramLimitExceeded, "vector cannot have more than %d dimensions", types.MaxVectorDims)
	}
	if len(b.sums) == 0 {
		return a.state(), nil
	}
	err := addToMean(a, b.count, b.sums)
	return a.state(), err
}
