package vecindex

import (
	"math"

	"yisql/internal/base/simd"
	"yisql/vecindex/internal/quant"
)

// metricRule is how a metric is served.
type metricRule struct {
	// search is what codes are scored by against a query, and link against each other.
	search, link quant.Measure
	// exact is the true distance between two vectors of numbers, and exactBits of bits.
	exact     func(a, b []float32) float64
	exactBits func(a, b []byte) float64
	// asScore converts a true distance to what search estimates. For L1 it is
	// only roughly proportional to that.
	asScore func(distance float64) float64
}

func square(x float64) float64 { return x * x }
func same(x float64) float64   { return x }

var metricRules = [...]metricRule{
	L2: {asScore: square, exact: func(a, b []float32) float64 { return math.Sqrt(float64(simd.L2Squared(a, b))) }},
	L1: {asScore: square, exact: func(a, b []float32) float64 { return float64(simd.L1(a, b)) }},
	// Codes stand for the normalised vectors.
	Cosine: {asScore: func(distance float64) float64 { return 2 * distance }, exact: simd.CosineDistance},
	InnerProduct: {
		search: quant.InnerProduct, asScore: same,
		exact: func(a, b []float32) float64 { return -float64(simd.Dot(a, b)) },
	},
	Hamming: {
		search: quant.Hamming, link: quant.Hamming, asScore: same,
		exactBits: func(a, b []byte) float64 { return float64(simd.Hamming(a, b)) },
	},
	Jaccard: {search: quant.Jaccard, link: quant.Jaccard, asScore: same, exactBits: simd.Jaccard},
}

// numbers returns the elements of a raw vector, in buffer if they must be converted.
func (o *Options) numbers(buffer []float32, raw []byte) []float32 {
	if o.Element == Float32 {
		return simd.Floats(raw)
	}
	simd.HalfToFloat(buffer, raw)
	return buffer
}

// point returns the vector that a raw one's code stands for, and whether there is
// one: under cosine, a zero vector has no place. Bits need no point.
func (o *Options) point(buffer []float32, raw []byte) ([]float32, bool) {
	if o.Element == Bit {
		return nil, true
	}
	v := o.numbers(buffer, raw)
	if o.Metric == Cosine {
		return buffer, simd.Normalize(buffer, v)
	}
	return v, true
}

// codec is a fitted quantizer.
type codec struct {
	quant.Quantizer
	stateSize int // of its stored form, in bytes
}

// scorer estimates the distances from one origin, a query or a slot, to many slots.
//
// The inner product is no distance, and a graph built on it strands the short
// vectors. Such a graph is linked by the distance between the vectors inverted in
// the unit sphere, |a-b|² / |a|²|b|². That is a true metric, so every vector has
// its place, and it makes hubs of the long vectors, which are the likely answers.
type scorer struct {
	ix    *Index
	coder quant.Coder
	// weight is the origin's if distances are between inverted vectors, and otherwise zero.
	weight float32
	// length is the origin's if scores are inner products, and otherwise zero.
	length float32
}

// distance returns a score as a distance that can be compared with those between slots.
// An inner product is none, so the query is taken to be as long as the slot's vector.
func (s *scorer) distance(score float32, slot uint32) float32 {
	if s.length == 0 {
		return score
	}
	weight := s.ix.weights[slot]
	cosine := -score * float32(math.Sqrt(float64(weight))) / s.length
	return 2 * max(0, 1-cosine) * weight
}

func (s *scorer) fromQuery(point []float32, raw []byte) {
	s.weight, s.length = 0, 0
	if s.ix.options.Metric == InnerProduct {
		s.length = float32(math.Sqrt(float64(simd.Dot(point, point))))
	}
	if point == nil {
		s.coder.SetCode(raw, s.ix.rule.search)
	} else {
		s.coder.SetVector(point, s.ix.rule.search)
	}
}

func (s *scorer) fromSlot(slot uint32) {
	s.coder.SetCode(s.ix.code(slot), s.ix.rule.link)
	s.weight, s.length = 0, 0
	if s.ix.options.Metric == InnerProduct {
		s.weight = s.ix.weights[slot]
	}
}

// fromSlotToMany is fromSlot before a walk, which repays a product code's table.
func (s *scorer) fromSlotToMany(slot uint32, buffer []float32) {
	s.fromSlot(slot)
	if s.ix.options.usesPQ() {
		s.coder.Decode(buffer, s.ix.code(slot))
		s.coder.SetVector(buffer, s.ix.rule.link)
	}
}

func (s *scorer) score(out []float32, slots []uint32) {
	s.coder.Score(out, s.ix.codes, slots)
	if s.weight != 0 {
		for i, slot := range slots {
			out[i] = out[i] * s.weight * s.ix.weights[slot]
		}
	}
}

// resolution is the distance from a slot within which codes tell nothing apart.
func (s *scorer) resolution(slot uint32) float32 {
	r := s.coder.Resolution(s.ix.code(slot))
	if s.weight != 0 {
		return r * s.weight * s.weight
	}
	return r
}

// encode gives a slot its code.
func (s *scorer) encode(slot uint32, point []float32, raw []byte) {
	code := s.ix.code(slot)
	if point == nil {
		clear(code[copy(code, raw):])
		return
	}
	s.coder.Encode(code, point)
	s.weigh(slot)
}

func (s *scorer) weigh(slot uint32) {
	const leastNorm = 1e-18
	if s.ix.options.Metric == InnerProduct {
		s.ix.weights[slot] = 1 / max(s.coder.Norm(s.ix.code(slot)), leastNorm)
	}
}
