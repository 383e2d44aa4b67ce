package matrix

import (
	"encoding/binary"
	"math"
	"slices"
)

// An element is one of NumPy's number types, in little-endian order.
type element struct {
	size   int
	decode func([]byte) float64
}

var little = binary.LittleEndian

var elements = map[string]element{
	"f2":  {2, half},
	"f4":  {4, func(b []byte) float64 { return float64(math.Float32frombits(little.Uint32(b))) }},
	"f8":  {8, func(b []byte) float64 { return math.Float64frombits(little.Uint64(b)) }},
	"f12": {12, extended},
	"f16": {16, extended}, // or quadruple: see isQuadruple
	"i1":  {1, func(b []byte) float64 { return float64(int8(b[0])) }},
	"i2":  {2, func(b []byte) float64 { return float64(int16(little.Uint16(b))) }},
	"i4":  {4, func(b []byte) float64 { return float64(int32(little.Uint32(b))) }},
	"i8":  {8, func(b []byte) float64 { return float64(int64(little.Uint64(b))) }},
	"u1":  {1, func(b []byte) float64 { return float64(b[0]) }},
	"u2":  {2, func(b []byte) float64 { return float64(little.Uint16(b)) }},
	"u4":  {4, func(b []byte) float64 { return float64(little.Uint32(b)) }},
	"u8":  {8, func(b []byte) float64 { return float64(little.Uint64(b)) }},
}

// bigEndian returns the same type in the other byte order. Its decoder
// overwrites what it reads.
func (e element) bigEndian() element {
	return element{e.size, func(b []byte) float64 {
		slices.Reverse(b[:e.size])
		return e.decode(b)
	}}
}

func half(b []byte) float64 {
	bits := little.Uint16(b)
	exponent, fraction := int(bits>>10&31), uint64(bits&1023)
	switch exponent {
	case 0:
		return signed(bits, math.Ldexp(float64(fraction), -24))
	case 31:
		return notFinite(bits, fraction)
	}
	return signed(bits, math.Ldexp(float64(1024+fraction), exponent-25))
}

// The two types of long double have the same sign and exponent.
const (
	longBias     = 16383
	longExponent = 0x7fff
)

// extended decodes x86's long double: 80 bits, then padding.
func extended(b []byte) float64 {
	mantissa, top := little.Uint64(b), little.Uint16(b[8:])
	exponent := int(top & longExponent)
	switch {
	case exponent == longExponent:
		return notFinite(top, mantissa<<1)
	case exponent != 0 && mantissa>>63 == 0: // no valid number lacks its leading one
		return math.NaN()
	}
	return signed(top, math.Ldexp(float64(mantissa), exponent-longBias-63))
}

// quadruple decodes IEEE binary128, the long double of ARM and others.
func quadruple(b []byte) float64 {
	fraction, top := little.Uint64(b[8:])<<16|little.Uint64(b)>>48, little.Uint16(b[14:])
	if top&longExponent == longExponent {
		return notFinite(top, fraction)
	}
	return signed(top, math.Ldexp(float64(1<<63|fraction>>1), int(top&longExponent)-longBias-63))
}

// isQuadruple tells the two 16-byte floats apart, which a .npy header does not.
// Where binary128 has its exponent, x86 has padding, which may hold anything.
func isQuadruple(sample []byte, bigEndian bool) bool {
	plausible := func(top uint16) bool {
		exponent := int(top & longExponent)
		return exponent == longExponent || max(exponent-longBias, longBias-exponent) < 1100
	}
	var someExtended, notExtended, notQuadruple bool
	for ; len(sample) >= 16; sample = sample[16:] {
		b := [16]byte(sample)
		if bigEndian {
			slices.Reverse(b[:])
		}
		low, high := little.Uint64(b[:]), little.Uint64(b[8:])
		if low != 0 || high&longExponent != 0 {
			someExtended = true
			notExtended = notExtended || low>>63 == 0 || !plausible(uint16(high))
		}
		notQuadruple = notQuadruple || high<<1|low != 0 && !plausible(uint16(high>>48))
	}
	return !notQuadruple && (notExtended || !someExtended)
}

func signed(top uint16, magnitude float64) float64 {
	if top>>15 == 1 {
		return -magnitude
	}
	return magnitude
}

func notFinite(top uint16, fraction uint64) float64 {
	if fraction != 0 {
		return math.NaN()
	}
	return signed(top, math.Inf(1))
}
