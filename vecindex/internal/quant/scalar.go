package quant

import (
	"encoding/binary"
	"math"

	"yisql/internal/base/simd"
)

// scalar is the rotated scalar quantizer. Its code is a simd.Header and the
// rounded values of the rotated difference from the centre.
type scalar struct {
	bits       int
	padded     int // dimensions of the rotated space
	centre     []float32
	centreNorm float32
	rotation   *rotation
}

// NewScalar returns a rotated scalar quantizer of 8 or 4 bits a dimension; 0
// chooses by dims. The sample, which may be empty, only fixes the centre.
func NewScalar(dims, bits int, sample [][]float32) Quantizer {
	return newScalar(scalarBits(dims, bits), centreOf(dims, sample))
}

func newScalar(bits int, centre []float32) *scalar {
	padded := paddedDims(len(centre), bits)
	return &scalar{bits, padded, centre, simd.Dot(centre, centre), newRotation(padded)}
}

// ScalarCodeSize returns the CodeSize of NewScalar(dims, bits, ...).
func ScalarCodeSize(dims, bits int) int {
	bits = scalarBits(dims, bits)
	return simd.HeaderSize + paddedDims(dims, bits)*bits/8
}

// scalarBits picks 4 bits where the rounding errors of many dimensions cancel
// well enough that a search needs no greater width than with 8.
func scalarBits(dims, bits int) int {
	if bits == 4 || bits == 0 && dims > 256 {
		return 4
	}
	return 8
}

// paddedDims makes the values fill a whole number of 32-byte registers.
func paddedDims(dims, bits int) int { return roundUp(dims, 32*8/bits) }

func (s *scalar) CodeSize() int    { return ScalarCodeSize(len(s.centre), s.bits) }
func (s *scalar) Dimensions() int  { return len(s.centre) }
func (s *scalar) MemoryBytes() int { return 4*len(s.centre) + len(s.rotation)*6*s.padded }

func (s *scalar) NewCoder() Coder {
	return &scalarCoder{
		scalar:   s,
		probe:    simd.Probe{Values: make([]byte, s.padded)},
		integers: make([]byte, s.padded),
		work:     make([]float32, s.padded),
		spare:    make([]float32, s.padded),
	}
}

type scalarCoder struct {
	*scalar
	probe       simd.Probe
	integers    []byte
	work, spare []float32
}

func (c *scalarCoder) Encode(code []byte, v []float32) {
	values := code[simd.HeaderSize:c.CodeSize()]
	if c.bits == 8 {
		c.quantize(values, v, 8).Put(code)
		return
	}
	c.quantize(c.integers, v, 4).Put(code)
	low, high := c.integers[:len(values)], c.integers[len(values):]
	for i := range values {
		values[i] = (low[i]+15)>>1 | (high[i]+15)>>1<<4
	}
}

// quantize rounds v to int8s: any up to ±127 for 8 bits, odd ones up to ±15
// for 4.
func (c *scalarCoder) quantize(integers []byte, v []float32, bits int) simd.Header {
	residual, norm := c.residual(v)
	// <a, b> = <a-c, b-c> + (<a-c, c> + |c|²/2) + (<b-c, c> + |c|²/2)
	h := simd.Header{Bias: -simd.Dot(residual, c.centre) - c.centreNorm/2}
	rotated := c.rotation.apply(c.work, c.spare)

	var squares int32
	switch {
	case norm < 1e-36: // too near the centre for float32 to tell the direction
		clear(rotated)
		h.Sum, _ = roundOdd(integers, rotated, 0)
		return h
	case bits == 8:
		h.Sum, squares = roundNearest(integers, rotated, 127/largestMagnitude(rotated))
	default:
		// Rotated values are close to normal, and this is the step that
		// rounds a normal variable to 16 levels with the least error.
		step := 0.3352 * math.Sqrt(float64(norm)/float64(c.padded))
		h.Sum, squares = roundOdd(integers, rotated, float32(1/step))
	}
	// This scale, unlike the step, gives the decoded vector the true length.
	h.Scale = float32(math.Sqrt(float64(norm) / float64(squares)))
	h.Norm = h.Scale * h.Scale * float32(squares)
	return h
}

// residual puts v minus the centre into c.work, padded with zeros, and
// returns it with its squared length.
func (c *scalarCoder) residual(v []float32) ([]float32, float32) {
	residual, v := c.work[:len(c.centre)], v[:len(c.centre)]
	clear(c.work[len(residual):])
	for i, x := range c.centre {
		residual[i] = v[i] - x
	}
	if norm := simd.Dot(residual, residual); norm <= largest*largest {
		return residual, norm
	}
	for i, x := range residual {
		residual[i] = bounded(x)
	}
	return residual, simd.Dot(residual, residual)
}

func largestMagnitude(v []float32) float32 {
	var most uint32
	for _, x := range v {
		most = max(most, math.Float32bits(x)&^(1<<31))
	}
	return math.Float32frombits(most)
}

func roundNearest(integers []byte, v []float32, factor float32) (sum, squares int32) {
	integers = integers[:len(v)]
	for i, x := range v {
		n := int32(x*factor+128.5) - 128 // conversion rounds down only above zero
		integers[i] = byte(n)
		sum, squares = sum+n, squares+n*n
	}
	return sum, squares
}

func roundOdd(integers []byte, v []float32, factor float32) (sum, squares int32) {
	integers = integers[:len(v)]
	for i, x := range v {
		n := 2*min(15, max(0, int32(x*factor+8))) - 15
		integers[i] = byte(n)
		sum, squares = sum+n, squares+n*n
	}
	return sum, squares
}

// unpack writes the int8s that code holds into integers.
func (s *scalar) unpack(integers, code []byte) {
	if s.bits == 8 {
		copy(integers, code[simd.HeaderSize:][:s.padded])
		return
	}
	const bytes = 0x0101010101010101
	half := s.padded / 2
	values, low, high := code[simd.HeaderSize:][:half], integers[:half], integers[half:]
	for i := 0; i < half; i += 8 {
		// 2u-15 in eight bytes at once, kept above zero so that none borrows.
		word := binary.LittleEndian.Uint64(values[i:])
		binary.LittleEndian.PutUint64(low[i:], (word<<1&(30*bytes)+(128-15)*bytes)^(128*bytes))
		binary.LittleEndian.PutUint64(high[i:], (word>>3&(30*bytes)+(128-15)*bytes)^(128*bytes))
	}
}

func (c *scalarCoder) Decode(v []float32, code []byte) {
	c.unpack(c.integers, code)
	scale := simd.ReadHeader(code).Scale
	for i, n := range c.integers {
		c.work[i] = scale * float32(int8(n))
	}
	residual := c.rotation.undo(c.work, c.spare)
	for i, x := range c.centre {
		v[i] = x + residual[i]
	}
}

// SetVector keeps 8 bits of the query whatever the codes have: they cost the
// kernel nothing more.
func (c *scalarCoder) SetVector(v []float32, m Measure) {
	c.probe.Header = c.quantize(c.probe.Values, v, 8)
	c.probe.InnerProduct = m == InnerProduct
}

func (c *scalarCoder) SetCode(code []byte, m Measure) {
	c.unpack(c.probe.Values, code)
	c.probe.Header = simd.ReadHeader(code)
	c.probe.InnerProduct = m == InnerProduct
}

func (c *scalarCoder) Score(out []float32, arena []byte, slots []uint32) {
	if c.bits == 8 {
		simd.ScoreInt8(out, arena, slots, &c.probe)
	} else {
		simd.ScoreInt4(out, arena, slots, &c.probe)
	}
}

func (c *scalarCoder) ScoreCode(code []byte) float32 {
	var out [1]float32
	c.Score(out[:], code, []uint32{0})
	return out[0]
}

func (c *scalarCoder) Norm(code []byte) float32 {
	h := simd.ReadHeader(code)
	return max(0, h.Norm-2*h.Bias)
}

// The squared length of a rounding error, as a share of the squared distance from the centre.
const error8, error4 = 5e-5, 1.15e-2

func (s *scalar) roundingError(h simd.Header) float32 {
	if s.bits == 8 {
		return error8 * h.Norm
	}
	return error4 * h.Norm
}

// Resolution covers two errors of 8 bits. Those of 4 are so large that vectors a
// little less close than this are still better off as nodes of their own.
func (c *scalarCoder) Resolution(code []byte) float32 {
	h := simd.ReadHeader(code)
	return min(2*c.roundingError(h), 5e-3*h.Norm)
}

// Deviation takes the errors of the query and of the code to point anywhere.
func (c *scalarCoder) Deviation(code []byte, score float32) float64 {
	const ulp = 0x1p-23
	h, query, dims := simd.ReadHeader(code), c.probe.Header, float64(c.padded)
	ofCode, ofQuery := float64(c.roundingError(h)), error8*float64(query.Norm)
	if c.probe.InnerProduct {
		return math.Sqrt((ofCode*float64(query.Norm)+ofQuery*float64(h.Norm))/dims) + ulp*math.Abs(float64(score))
	}
	both := ofCode + ofQuery
	// A score no larger than the errors themselves says nothing but that.
	return max(2*math.Sqrt(both*float64(score)/dims), both-float64(score)/2) + ulp*float64(h.Norm)
}
