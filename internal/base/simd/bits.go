package simd

import (
	"encoding/binary"
	"math/bits"
)

// Hamming returns the number of bits in which a and b differ.
func Hamming(a, b []byte) (n int) {
	mustMatch(len(a), len(b))
	for ; len(a) >= 8 && len(b) >= 8; a, b = a[8:], b[8:] {
		n += bits.OnesCount64(binary.LittleEndian.Uint64(a) ^ binary.LittleEndian.Uint64(b))
	}
	for i, x := range a {
		n += bits.OnesCount8(x ^ b[i])
	}
	return n
}

// Jaccard returns one minus the share of set bits that a and b have in
// common. As in pgvector, it is 1 when neither has any.
func Jaccard(a, b []byte) float64 {
	mustMatch(len(a), len(b))
	var both, either int
	for ; len(a) >= 8 && len(b) >= 8; a, b = a[8:], b[8:] {
		x, y := binary.LittleEndian.Uint64(a), binary.LittleEndian.Uint64(b)
		both += bits.OnesCount64(x & y)
		either += bits.OnesCount64(x | y)
	}
	for i, x := range a {
		both += bits.OnesCount8(x & b[i])
		either += bits.OnesCount8(x | b[i])
	}
	if both == 0 {
		return 1
	}
	return 1 - float64(both)/float64(either)
}
