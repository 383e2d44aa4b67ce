package types

import (
	"encoding/binary"
	"math"
	"slices"
)

// A halfvec is stored as bare little-endian IEEE 754 half-precision floats.
var halfVecDims = vectorKind{"halfvec", MaxVectorDims, func(v Value) int { return len(v.bytes) / 2 }}

const (
	halfSign     = 0x8000
	halfInfinity = 0x7c00
	halfOverflow = 65520 // the least value that rounds to infinity
)

// HalfFromFloat rounds f to half precision, ties to even.
func HalfFromFloat(f float32) uint16 {
	sign := uint16(math.Float32bits(f)>>16) & halfSign
	size := math.Abs(float64(f))
	switch {
	case math.IsNaN(size):
		return sign | halfInfinity | 0x200
	case size >= halfOverflow:
		return sign | halfInfinity
	case size < 0x1p-14:
		return sign | uint16(math.RoundToEven(size*0x1p24))
	}
	rebiased := math.Float32bits(float32(size)) - (127-15)<<23
	return sign | uint16((rebiased+0xfff+rebiased>>13&1)>>13)
}

// HalfToFloat widens a half-precision float exactly.
func HalfToFloat(h uint16) float32 {
	sign, rest := uint32(h&halfSign)<<16, uint32(h&^halfSign)<<13
	if h&halfInfinity == halfInfinity {
		return math.Float32frombits(sign | 0x7f800000 | rest)
	}
	return math.Float32frombits(sign|rest) * 0x1p112
}

// NewHalfVec checks elems and rounds them to a halfvec.
func NewHalfVec(elems []float32) (Value, error) {
	if err := halfVecDims.checkDims(len(elems)); err != nil {
		return Null, err
	}
	if err := halfVecDims.checkElements(elems...); err != nil {
		return Null, err
	}
	data := make([]byte, 0, 2*len(elems))
	for _, f := range elems {
		h := HalfFromFloat(f)
		if h&halfInfinity == halfInfinity {
			return Null, errFloatRange(string(appendFloat32(nil, f)), halfVecDims.name)
		}
		data = binary.LittleEndian.AppendUint16(data, h)
	}
	return BytesValue(data), nil
}

// HalfVec appends the elements of a halfvec, widened, to dst.
func (v Value) HalfVec(dst []float32) []float32 {
	dst = slices.Grow(dst, len(v.bytes)/2)
	for data := v.Bytes(); len(data) >= 2; data = data[2:] {
		dst = append(dst, HalfToFloat(binary.LittleEndian.Uint16(data)))
	}
	return dst
}

type halfVecCodec struct{}

func (halfVecCodec) parse(_ *Env, text string) (Value, error) {
	elems, err := halfVecDims.parseDense(text, halfOverflow)
	if err != nil {
		return Null, err
	}
	return NewHalfVec(elems)
}

func (halfVecCodec) print(_ *Env, dst []byte, v Value) []byte {
	return appendDense(dst, v.HalfVec(nil))
}

func (halfVecCodec) receive(data []byte) (Value, error) {
	data, err := halfVecDims.receiveDense(data, 2)
	if err != nil {
		return Null, err
	}
	v := BytesValue(appendSwapped(nil, data))
	return v, halfVecDims.checkElements(v.HalfVec(nil)...)
}

func (halfVecCodec) send(dst []byte, v Value) []byte {
	return appendSwapped(appendInt(dst, int64(len(v.bytes)/2)<<16, 4), v.Bytes())
}

// appendSwapped changes the byte order of 16-bit words.
func appendSwapped(dst, words []byte) []byte {
	dst = slices.Grow(dst, len(words))
	for ; len(words) >= 2; words = words[2:] {
		dst = append(dst, words[1], words[0])
	}
	return dst
}

type halfVecOrder struct{}

func (halfVecOrder) compare(a, b Value) int { return slices.Compare(a.HalfVec(nil), b.HalfVec(nil)) }

func (halfVecOrder) key(dst []byte, v Value) []byte { return appendDenseKey(dst, v.HalfVec(nil)) }
