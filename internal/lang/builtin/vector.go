package builtin

import (
	"math"
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/base/simd"
	"yisql/internal/lang/types"
)

const vectorExtension = "vector"

// denseType is vector or halfvec. Both are computed with as float32s.
type denseType struct {
	*types.Type
	normFunction string
	// floats returns the elements of v, in *buffer if they must be converted.
	floats func(buffer *[]float32, v types.Value) []float32
	// round gives the nearest value that an element can hold.
	round func(float32) float32
	// build checks elements, and takes them over.
	build func([]float32) (types.Value, error)
}

var (
	fullVectors = &denseType{
		Type: types.Vector, normFunction: "vector_norm", build: types.NewVector,
		floats: func(_ *[]float32, v types.Value) []float32 { return v.Vector() },
		round:  func(x float32) float32 { return x },
	}
	halfVectors = &denseType{
		Type: types.HalfVec, normFunction: "l2_norm", build: types.NewHalfVec,
		floats: func(buffer *[]float32, v types.Value) []float32 {
			n := len(v.Bytes()) / 2
			*buffer = slices.Grow((*buffer)[:0], n)[:n]
			simd.HalfToFloat(*buffer, v.Bytes())
			return *buffer
		},
		round: func(x float32) float32 { return types.HalfToFloat(types.HalfFromFloat(x)) },
	}
	denseTypes = []*denseType{fullVectors, halfVectors}
)

// metrics are pgvector's distances. A T in a name stands for the type's.
var metrics = []struct {
	symbol, name string
	measure      func(a, b []float32) float64
}{
	{"<->", "l2_distance", func(a, b []float32) float64 { return math.Sqrt(float64(simd.L2Squared(a, b))) }},
	{"<#>", "T_negative_inner_product", func(a, b []float32) float64 { return -float64(simd.Dot(a, b)) }},
	{"<=>", "cosine_distance", simd.CosineDistance},
	{"<+>", "l1_distance", func(a, b []float32) float64 { return float64(simd.L1(a, b)) }},
	{"", "inner_product", func(a, b []float32) float64 { return float64(simd.Dot(a, b)) }},
	{"", "T_l2_squared_distance", func(a, b []float32) float64 { return float64(simd.L2Squared(a, b)) }},
}

func init() {
	for _, d := range denseTypes {
		declareVectorType(d.Type, d.distance)
		d.declareFunctions()
	}
	declareVectorType(types.SparseVec, sparseDistance)
	vectorFunction(types.SparseVec, "l2_norm(T) float8", pure1(func(s types.Sparse) float64 { return euclideanNorm(s.Values) }))
	vectorFunction(types.SparseVec, "l2_normalize(T) T", try1(normalizeSparse))

	vectorOperator(types.Bit, "<~>(T, T) float8", "hamming_distance", bitDistance(func(a, b []byte) float64 {
		return float64(simd.Hamming(a, b))
	}))
	vectorOperator(types.Bit, "<%>(T, T) float8", "jaccard_distance", bitDistance(simd.Jaccard))
}

func vectorFunction(t *types.Type, signature string, eval evaluator) {
	function(over(t, signature), eval).from(vectorExtension)
}

func vectorOperator(t *types.Type, signature, name string, eval evaluator) {
	operator(over(t, signature), eval).from(vectorExtension).alias(over(t, name))
}

// declareVectorType declares what vector, halfvec and sparsevec all have.
func declareVectorType(t *types.Type, distance func(measure func(a, b []float32) float64) evaluator) {
	for _, m := range metrics {
		if m.symbol != "" {
			vectorOperator(t, m.symbol+"(T, T) float8", m.name, distance(m.measure))
		} else {
			vectorFunction(t, m.name+"(T, T) float8", distance(m.measure))
		}
	}
	for i, f := range comparisons(t, t, orderOf(t)) {
		f.from(vectorExtension).alias(t.Name + "_" + relations[i].suffix)
	}
	vectorFunction(t, "T_cmp(T, T) int4", pure2(t.Compare))
	vectorFunction(t, "T_send(T) bytea", pure1(func(v types.Value) []byte { return t.AppendBinary(nil, v) }))
	vectorFunction(t, "T(T, int4, bool) T", withModifier(t, identity))
}

func (d *denseType) declareFunctions() {
	t := d.Type
	vectorOperator(t, "+(T, T) T", "T_add", d.elementwise(addElements))
	vectorOperator(t, "-(T, T) T", "T_sub", d.elementwise(func(a, b float32) (float32, bool) { return a - b, true }))
	vectorOperator(t, "*(T, T) T", "T_mul", d.elementwise(func(a, b float32) (float32, bool) { return a * b, a == 0 || b == 0 }))
	vectorOperator(t, "||(T, T) T", "T_concat", try2(func(a, b types.Value) (types.Value, error) {
		return d.build(slices.Concat(d.elements(a), d.elements(b)))
	}))
	vectorFunction(t, "T_spherical_distance(T, T) float8", d.distance(func(a, b []float32) float64 {
		return math.Acos(min(max(float64(simd.Dot(a, b)), -1), 1)) / math.Pi
	}))
	vectorFunction(t, "vector_dims(T) int4", pure1(func(v types.Value) int { return len(d.elements(v)) }))
	vectorFunction(t, d.normFunction+"(T) float8", pure1(func(v types.Value) float64 { return euclideanNorm(d.elements(v)) }))
	vectorFunction(t, "l2_normalize(T) T", try1(func(v types.Value) (types.Value, error) { return d.build(normalized(d.elements(v))) }))
	vectorFunction(t, "binary_quantize(T) bit", pure1(func(v types.Value) bitString { return signBits(d.elements(v)) }))
	vectorFunction(t, "subvector(T, int4, int4) T", try3(d.subvector))

	vectorFunction(t, "T_accum(float8[], T) float8[]", try2(d.accumulate))
	vectorFunction(t, "T_avg(float8[]) T", try1(d.average))
	vectorFunction(t, "T_combine(float8[], float8[]) float8[]", try2(combineMeans))
	aggregate(over(t, "sum(T) T"), folding(d.elementwise(addElements))).from(vectorExtension)
	aggregate(over(t, "avg(T) T"), func(*Call) Accumulator { return &vectorMean{dense: d} }).from(vectorExtension)
}

// elements returns the elements of v, which must not be changed.
func (d *denseType) elements(v types.Value) []float32 { return d.floats(new([]float32), v) }

func differentDimensions(t *types.Type, a, b int) error {
	return pgerr.New(pgerr.DataException, "different %s dimensions %d and %d", t, a, b)
}

// operands returns the elements of two vectors, valid until the next row.
func (d *denseType) operands(c *Call, args []types.Value) (a, b []float32, err error) {
	buffers := scratch[[2][]float32](c)
	a, b = d.floats(&buffers[0], args[0]), d.floats(&buffers[1], args[1])
	if len(a) != len(b) {
		return nil, nil, differentDimensions(d.Type, len(a), len(b))
	}
	return a, b, nil
}

func (d *denseType) distance(measure func(a, b []float32) float64) evaluator {
	return func(c *Call, args []types.Value) (types.Value, error) {
		a, b, err := d.operands(c, args)
		if err != nil {
			return types.Null, err
		}
		return types.FloatValue(measure(a, b)), nil
	}
}

func addElements(a, b float32) (sum float32, mayBeZero bool) { return a + b, true }

func (d *denseType) elementwise(operation func(a, b float32) (result float32, mayBeZero bool)) evaluator {
	return func(c *Call, args []types.Value) (types.Value, error) {
		a, b, err := d.operands(c, args)
		if err != nil {
			return types.Null, err
		}
		result := make([]float32, len(a))
		for i := range result {
			x, mayBeZero := operation(a[i], b[i])
			result[i] = d.round(x)
			if _, err := double.check(float64(result[i]), false, mayBeZero); err != nil {
				return types.Null, err
			}
		}
		return d.build(result)
	}
}

func euclideanNorm(v []float32) float64 {
	var sum float64
	for _, x := range v {
		sum += float64(x) * float64(x)
	}
	return math.Sqrt(sum)
}

// normalized leaves a zero vector as it is.
func normalized(v []float32) []float32 {
	result := make([]float32, len(v))
	if length := euclideanNorm(v); length > 0 {
		for i, x := range v {
			result[i] = float32(float64(x) / length)
		}
	}
	return result
}

func signBits(v []float32) bitString {
	return makeBits(len(v), func(i int) byte {
		if v[i] > 0 {
			return 1
		}
		return 0
	})
}

// subvector counts from 1 and clips, as substring does.
func (d *denseType) subvector(v types.Value, start, count int) (types.Value, error) {
	elements := d.elements(v)
	from, to := max(start-1, 0), min(start-1+count, len(elements))
	if from >= to {
		return d.build(nil)
	}
	return d.build(slices.Clone(elements[from:to]))
}

func bitDistance(measure func(a, b []byte) float64) evaluator {
	return func(_ *Call, args []types.Value) (types.Value, error) {
		a, b := readBits(args[0]), readBits(args[1])
		if a.length != b.length {
			return types.Null, pgerr.New(pgerr.DataException, "different bit lengths %d and %d", a.length, b.length)
		}
		return types.FloatValue(measure(a.packed, b.packed)), nil
	}
}
