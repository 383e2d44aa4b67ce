package simd

import (
	"encoding/binary"
	"math"
)

// HalfToFloat widens the little-endian float16s of src into the start of dst.
func HalfToFloat(dst []float32, src []byte) {
	dst = dst[:len(src)/2]
	done := 0
	if active >= avx2 {
		done = len(dst) &^ 7
		halfToFloatAVX2(dst[:done], src)
	}
	halfToFloatGo(dst[done:], src[2*done:])
}

func halfToFloatGo(dst []float32, src []byte) {
	for i := range dst {
		h := uint32(binary.LittleEndian.Uint16(src[2*i:]))
		// In float32's fields a half is too small by the difference of the
		// two exponent biases, whether it is normal or not.
		bits := math.Float32bits(math.Float32frombits(h&0x7fff<<13) * 0x1p112)
		if h&0x7c00 == 0x7c00 { // infinity or NaN
			bits |= 0xff << 23
		}
		dst[i] = math.Float32frombits(bits | h&0x8000<<16)
	}
}
