package simd

import (
	"encoding/binary"
	"math"
)

// HeaderSize is the length of the Header with which a scalar code begins. The
// values follow, in a multiple of 32 bytes.
const HeaderSize = 16

// Header describes the vector that a scalar code's integers stand for.
type Header struct {
	Scale float32 // what one integer step is worth
	Norm  float32 // squared length of the scaled integers
	Bias  float32 // the code's own term of a negated inner product
	Sum   int32   // of the integers
}

// ReadHeader returns the header of code.
func ReadHeader(code []byte) Header {
	code = code[:HeaderSize]
	return Header{
		Scale: math.Float32frombits(binary.LittleEndian.Uint32(code)),
		Norm:  math.Float32frombits(binary.LittleEndian.Uint32(code[4:])),
		Bias:  math.Float32frombits(binary.LittleEndian.Uint32(code[8:])),
		Sum:   int32(binary.LittleEndian.Uint32(code[12:])),
	}
}

// Put writes h at the start of code.
func (h Header) Put(code []byte) {
	binary.LittleEndian.PutUint32(code, math.Float32bits(h.Scale))
	binary.LittleEndian.PutUint32(code[4:], math.Float32bits(h.Norm))
	binary.LittleEndian.PutUint32(code[8:], math.Float32bits(h.Bias))
	binary.LittleEndian.PutUint32(code[12:], uint32(h.Sum))
}

// Probe is the query of a scalar kernel. With dot the inner product of its
// integers and a code's, their distance is
//
//	max(0, Norm + Norm' - 2 Scale Scale' dot)   or, for InnerProduct,
//	Bias + Bias' - Scale Scale' dot
//
// The assembly knows this layout.
type Probe struct {
	Header
	Values       []byte // int8s, none of them -128
	InnerProduct bool
}

// ScoreInt8 sets out[i] to the distance from p to the code in slots[i] of the
// arena. A code's values are int8s, as many as p has.
func ScoreInt8(out []float32, arena []byte, slots []uint32, p *Probe) {
	mustMatch(len(p.Values)%32, 0)
	out, stride := out[:len(slots)], HeaderSize+len(p.Values)
	switch active {
	case avx512:
		mustBeInArena(scoreInt8AVX512(out, arena, stride, slots, p))
	case avx2:
		mustBeInArena(scoreInt8AVX2(out, arena, stride, slots, p))
	default:
		mustBeInArena(scoreInt8Go(out, arena, stride, slots, p))
	}
}

// ScoreInt4 is ScoreInt8 for codes of four bits a value. The low nibbles hold
// the first half of the values and the high nibbles the second, and a nibble
// u stands for the odd integer 2u-15.
func ScoreInt4(out []float32, arena []byte, slots []uint32, p *Probe) {
	mustMatch(len(p.Values)%64, 0)
	out, stride := out[:len(slots)], HeaderSize+len(p.Values)/2
	switch active {
	case avx512:
		mustBeInArena(scoreInt4AVX512(out, arena, stride, slots, p))
	case avx2:
		mustBeInArena(scoreInt4AVX2(out, arena, stride, slots, p))
	default:
		mustBeInArena(scoreInt4Go(out, arena, stride, slots, p))
	}
}

func mustBeInArena(ok bool) {
	if !ok {
		panic("simd: slot outside the arena")
	}
}

// scoreEach is the loop of every batched twin. Like the assembly, it reports
// whether all slots lay within the arena.
func scoreEach(out []float32, arena []byte, stride int, slots []uint32, score func(code []byte) float32) bool {
	for i, slot := range slots {
		start := int(slot) * stride
		if start+stride > len(arena) {
			return false
		}
		out[i] = score(arena[start : start+stride])
	}
	return true
}

func scoreInt8Go(out []float32, arena []byte, stride int, slots []uint32, p *Probe) bool {
	return scoreEach(out, arena, stride, slots, func(code []byte) float32 {
		var dot int32
		values := code[HeaderSize:][:len(p.Values)]
		for i, q := range p.Values {
			dot += int32(int8(q)) * int32(int8(values[i]))
		}
		return p.distance(ReadHeader(code), dot)
	})
}

func scoreInt4Go(out []float32, arena []byte, stride int, slots []uint32, p *Probe) bool {
	return scoreEach(out, arena, stride, slots, func(code []byte) float32 {
		var dot int32
		values := code[HeaderSize:]
		low, high := p.Values[:len(values)], p.Values[len(values):][:len(values)]
		for i, b := range values {
			dot += int32(int8(low[i]))*int32(b&15) + int32(int8(high[i]))*int32(b>>4)
		}
		return p.distance(ReadHeader(code), 2*dot-15*p.Sum)
	})
}

func (p *Probe) distance(h Header, dot int32) float32 {
	// The conversion forbids a fused multiply-add, under which equal codes
	// would not be exactly zero apart.
	product := float32(p.Scale * h.Scale * float32(dot))
	if p.InnerProduct {
		return p.Bias + h.Bias - product
	}
	return max(0, p.Norm+h.Norm-(product+product))
}
