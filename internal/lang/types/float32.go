package types

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
	"strconv"
)

// powersOfTen are those that a float64 holds exactly.
var powersOfTen = [...]float64{
	1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
	1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
}

const zeroDigits = 0x3030303030303030

// scanPlainFloat32 is the fast path of vector literals. It reads a decimal
// without exponent at s[i:], correctly rounded, or else declines.
//
// It keeps at least eleven digits and scales them in float64, which leaves an error
// of under 2^20 units in the last of 53 bits. Rounding that again to 24 bits
// can go wrong only if the 29 dropped bits are that close to one half, and then
// it declines. Signs and lengths vary at random, so it avoids branching on them.
func scanPlainFloat32(s string, i int) (f float32, end int, ok bool) {
	if i >= len(s) {
		return 0, 0, false
	}
	var negative uint32
	if s[i] == '-' {
		negative = 1
	}
	i += int(negative)
	start, scale := i, 0
	var mantissa int64
	for ; i < len(s) && isDigit(s[i]); i++ {
		mantissa = mantissa*10 + int64(s[i]-'0')
	}
	digits := i - start
	if i < len(s) && s[i] == '.' {
		i++
		word, n := leadingDigits(s[i:])
		for ; n == 8; word, n = leadingDigits(s[i:]) {
			i += 8
			if mantissa < 1e10 {
				mantissa, scale = mantissa*1e8+digitsValue(word, 8), scale+8
			}
		}
		i += n
		if mantissa < 1e10 {
			mantissa, scale = mantissa*wholePowersOfTen[n]+digitsValue(word, n), scale+n
		}
	}
	if digits+scale == 0 || digits > 18 || scale >= len(powersOfTen) || i < len(s) && s[i]|0x20 == 'e' {
		return 0, 0, false
	}
	wide := float64(mantissa) * inversePowersOfTen[scale]
	const dropped, half, margin = 1<<29 - 1, 1 << 28, 1 << 20
	if (math.Float64bits(wide)-half+margin)&dropped <= 2*margin {
		return 0, 0, false
	}
	return math.Float32frombits(math.Float32bits(float32(wide)) | negative<<31), i, true
}

var inversePowersOfTen = func() (inverses [len(powersOfTen)]float64) {
	for i, power := range powersOfTen {
		inverses[i] = 1 / power
	}
	return inverses
}()

var wholePowersOfTen = [...]int64{1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8}

// leadingDigits counts the digits among the first eight bytes of s, and returns
// their values, one to a byte.
func leadingDigits(s string) (word uint64, n int) {
	var eight [8]byte
	if len(s) >= len(eight) {
		copy(eight[:], s[:8])
	} else {
		copy(eight[:], s)
	}
	word = binary.LittleEndian.Uint64(eight[:]) ^ zeroDigits
	return word, bits.TrailingZeros64((word|(word+0x0606060606060606))&0xf0f0f0f0f0f0f0f0) / 8
}

// digitsValue returns the number that the first n digits of a word spell.
func digitsValue(word uint64, n int) int64 {
	word <<= uint(64 - 8*n)
	word = (word*10 + word>>8) & 0x00ff00ff00ff00ff
	word = (word*100 + word>>16) & 0x0000ffff0000ffff
	return int64((word*10000 + word>>32) & 0xffffffff)
}

// spreadDigits is the inverse of digitsValue, for eight digits.
func spreadDigits(n uint64) uint64 {
	word := n/10000 | n%10000<<32
	hundreds := word * 10486 >> 20 & 0x0000007f0000007f
	word = hundreds | (word-100*hundreds)<<16
	tens := word * 103 >> 10 & 0x000f000f000f000f
	return tens | (word-10*tens)<<8
}

var powersOfFive = [...]uint64{1, 5, 25, 125, 625, 3125, 15625, 78125, 390625, 1953125, 9765625, 48828125, 244140625}

// appendFloat32 writes the fewest digits that read back as f, which is finite.
// It has fast paths for the elements of embeddings: small fractions, and whole
// numbers.
func appendFloat32(dst []byte, f float32) []byte {
	const sign, hidden = 1 << 31, 1 << 23
	word := math.Float32bits(f)
	switch size := math.Float32frombits(word &^ sign); {
	case size > 1e-4 && size < 1 && word%hidden != 0:
		digits, places := shortestDecimal(uint64(word%hidden+hidden), 150-uint(word&^sign/hidden))
		return appendFraction(dst, int(word/sign), digits, places)
	case size < 1e6 && word != sign && f == float32(int32(f)):
		return strconv.AppendInt(dst, int64(f), 10)
	}
	return appendShortest(dst, float64(f), 32, 6)
}

// shortestDecimal finds the decimal for mantissa / 2^shift, which is no power
// of two. It takes so many places that from one to ten decimals read back as
// that float. If one of those ends in 0 it is the shortest, and otherwise the
// nearest wins. All of it is exact in 64 bits.
func shortestDecimal(mantissa uint64, shift uint) (digits uint64, places uint) {
	places = shift*1233>>12 + 1 // 1233/4096 is log10(2)
	halfGap, point := powersOfFive[places], (shift+1-places)%64
	exact := 2 * mantissa * halfGap
	digits = (exact + 1<<point>>1 - 1 + exact>>point&1) >> point
	if round := (exact + halfGap) >> point / 10 * 10; round > (exact-halfGap)>>point {
		digits = round
	}
	return digits, places
}

// appendFraction writes digits / 10^places, which is below 1 and has from 8 to
// 12 places, after a minus sign if signs is 1.
func appendFraction(dst []byte, signs int, digits uint64, places uint) []byte {
	start := len(dst)
	dst = slices.Grow(dst, 16)
	out := dst[start : start+16]
	high, low := spreadDigits(digits/1e8), spreadDigits(digits%1e8)
	out[0] = '-'
	out = out[signs:]
	out[0], out[1] = '0', '.'
	binary.LittleEndian.PutUint64(out[2:], high>>(8*(16-places))|zeroDigits)
	binary.LittleEndian.PutUint64(out[places-6:], low|zeroDigits)
	end := start + signs + 2 + int(places) - bits.LeadingZeros64(low)/8
	for dst = dst[:end]; dst[len(dst)-1] == '0'; {
		dst = dst[:len(dst)-1]
	}
	return dst
}
