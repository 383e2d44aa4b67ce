package quant

import (
	"bytes"
	"math/bits"

	"yisql/internal/base/simd"
)

// bitString is the quantizer of bit vectors of that many dimensions.
type bitString int

// NewBits returns the quantizer whose code is the packed bits themselves, the
// first in the top of a byte, padded with zeros to CodeSize. Of a vector of
// numbers it keeps which are positive.
func NewBits(dims int) Quantizer { return bitString(dims) }

func (b bitString) CodeSize() int    { return roundUp(int(b), 64) / 8 }
func (b bitString) Dimensions() int  { return int(b) }
func (b bitString) MemoryBytes() int { return 0 }

func (b bitString) NewCoder() Coder {
	return &bitCoder{bitString: b, query: make([]byte, b.CodeSize())}
}

type bitCoder struct {
	bitString
	query   []byte
	measure Measure
}

func (c *bitCoder) Encode(code []byte, v []float32) {
	clear(code[:len(c.query)])
	for i, x := range v[:c.bitString] {
		if x > 0 {
			code[i/8] |= 0x80 >> (i % 8)
		}
	}
}

func (c *bitCoder) Decode(v []float32, code []byte) {
	for i := range int(c.bitString) {
		v[i] = float32(code[i/8] >> (7 - i%8) & 1)
	}
}

func (c *bitCoder) SetVector(v []float32, m Measure) {
	c.Encode(c.query, v)
	c.measure = m
}

// SetCode also takes bits that lack the padding.
func (c *bitCoder) SetCode(code []byte, m Measure) {
	clear(c.query[copy(c.query, code):])
	c.measure = m
}

func (c *bitCoder) Score(out []float32, arena []byte, slots []uint32) {
	const batch = 32 // about as many prefetches as can be under way
	size := len(c.query)
	arena = arena[:len(arena):len(arena)]
	for i, slot := range slots {
		if i%batch == 0 {
			for _, ahead := range slots[i:min(i+batch, len(slots))] {
				simd.Prefetch(arena[int(ahead)*size:][:size])
			}
		}
		out[i] = c.ScoreCode(arena[int(slot)*size:])
	}
}

func (c *bitCoder) ScoreCode(code []byte) float32 {
	if c.measure == Jaccard {
		if bytes.Equal(c.query, code[:len(c.query)]) {
			return 0 // also for two of no bits, which Jaccard puts far apart
		}
		return float32(simd.Jaccard(c.query, code[:len(c.query)]))
	}
	return float32(simd.Hamming(c.query, code[:len(c.query)]))
}

func (c *bitCoder) Norm(code []byte) float32 {
	ones := 0
	for _, b := range code[:len(c.query)] {
		ones += bits.OnesCount8(b)
	}
	return float32(ones)
}

func (c *bitCoder) Resolution([]byte) float32         { return 0 }
func (c *bitCoder) Deviation([]byte, float32) float64 { return 0 }
