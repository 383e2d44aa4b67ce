package types

import (
	"math"
	"strconv"
)

// powersOfTen are those that a float64 holds exactly.
var powersOfTen = [...]float64{
	1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
	1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
}

// scanPlainFloat32 is the fast path of vector literals. It reads a decimal
// without exponent at s[i:], correctly rounded, or else declines.
//
// It divides in float64, which leaves an error of under two units in the last
// of 53 bits. Rounding that again to 24 bits can go wrong only if the 29
// dropped bits are that close to one half, and then it declines.
func scanPlainFloat32(s string, i int) (f float32, end int, ok bool) {
	var sign uint32
	if i < len(s) && s[i] == '-' {
		sign, i = 1<<31, i+1
	}
	start, scale := i, 0
	var mantissa uint64
	for ; i < len(s) && isDigit(s[i]); i++ {
		mantissa = mantissa*10 + uint64(s[i]-'0')
	}
	digits := i - start
	if i < len(s) && s[i] == '.' {
		i++
		fraction := i
		for ; i+8 <= len(s) && mantissa < 1e10; i += 8 {
			eight, ok := eightDigits(s[i : i+8])
			if !ok {
				break
			}
			mantissa = mantissa*1e8 + eight
		}
		for ; i < len(s) && isDigit(s[i]) && mantissa < 1e17; i++ {
			mantissa = mantissa*10 + uint64(s[i]-'0')
		}
		scale = i - fraction
		i = skipDigits(s, i) // these change the value by less than 1e-17 of it
	}
	if digits+scale == 0 || digits > 18 || scale >= len(powersOfTen) || i < len(s) && s[i]|0x20 == 'e' {
		return 0, 0, false
	}
	wide := float64(int64(mantissa)) / powersOfTen[scale]
	const dropped, half, margin = 1<<29 - 1, 1 << 28, 4
	if (math.Float64bits(wide)-half+margin)&dropped <= 2*margin {
		return 0, 0, false
	}
	return math.Float32frombits(math.Float32bits(float32(wide)) | sign), i, true
}

// eightDigits converts eight characters at once, if they are all digits.
func eightDigits(s string) (uint64, bool) {
	_ = s[7]
	w := uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24 |
		uint64(s[4])<<32 | uint64(s[5])<<40 | uint64(s[6])<<48 | uint64(s[7])<<56
	w ^= 0x3030303030303030
	if (w|(w+0x0606060606060606))&0xf0f0f0f0f0f0f0f0 != 0 {
		return 0, false
	}
	w = (w*10 + w>>8) & 0x00ff00ff00ff00ff
	w = (w*100 + w>>16) & 0x0000ffff0000ffff
	return (w*10000 + w>>32) & 0xffffffff, true
}

// appendFloat32 writes the fewest digits that read back as f, which is finite.
func appendFloat32(dst []byte, f float32) []byte {
	if f > 0 && f < 1e6 && f == float32(int32(f)) {
		return strconv.AppendUint(dst, uint64(f), 10)
	}
	return appendShortest(dst, float64(f), 32, 6)
}
