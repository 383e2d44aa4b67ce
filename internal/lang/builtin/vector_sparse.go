package builtin

import (
	"math"

	"yisql/internal/lang/types"
)

// sparseDistance measures two sparse vectors as dense ones that have only the
// dimensions in which either is non-zero. The others add nothing to any metric.
func sparseDistance(measure func(a, b []float32) float64) evaluator {
	return func(c *Call, args []types.Value) (types.Value, error) {
		a, b := args[0].Sparse(), args[1].Sparse()
		if a.Dims != b.Dims {
			return types.Null, differentDimensions(types.SparseVec, a.Dims, b.Dims)
		}
		buffers := scratch[[2][]float32](c)
		x, y := append(buffers[0][:0], 0), append(buffers[1][:0], 0)
		for len(a.Indices)+len(b.Indices) > 0 {
			index := min(firstIndex(&a), firstIndex(&b))
			x, y = append(x, take(&a, index)), append(y, take(&b, index))
		}
		buffers[0], buffers[1] = x, y
		return types.FloatValue(measure(x, y)), nil
	}
}

func firstIndex(s *types.Sparse) int32 {
	if len(s.Indices) == 0 {
		return math.MaxInt32
	}
	return s.Indices[0]
}

// take removes and returns the element at index, before which s has none.
func take(s *types.Sparse, index int32) float32 {
	if firstIndex(s) != index {
		return 0
	}
	x := s.Values[0]
	s.Indices, s.Values = s.Indices[1:], s.Values[1:]
	return x
}

// sparseOf leaves out the zeros among values, whose places index gives.
func sparseOf(dims int, values []float32, index func(i int) int32) (types.Value, error) {
	s := types.Sparse{Dims: dims}
	for i, x := range values {
		if x != 0 {
			s.Indices, s.Values = append(s.Indices, index(i)), append(s.Values, x)
		}
	}
	return types.NewSparseVec(s)
}

func normalizeSparse(s types.Sparse) (types.Value, error) {
	return sparseOf(s.Dims, normalized(s.Values), func(i int) int32 { return s.Indices[i] })
}

func denseToSparse(v []float32) (types.Value, error) {
	return sparseOf(len(v), v, func(i int) int32 { return int32(i) })
}

func (d *denseType) fromSparse(s types.Sparse) (types.Value, error) {
	if s.Dims > types.MaxVectorDims {
		// One dimension too many draws the same error, without the memory.
		s = types.Sparse{Dims: types.MaxVectorDims + 1}
	}
	elements := make([]float32, s.Dims)
	for i, index := range s.Indices {
		elements[index] = s.Values[i]
	}
	return d.build(elements)
}
