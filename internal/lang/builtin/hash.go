package builtin

import (
	"encoding/binary"
	"math/bits"
)

// Applications turn names into keys of advisory locks with these, and some
// store the results, so they are PostgreSQL's: a variant of Jenkins's lookup3.
func init() {
	function("hashtext(text) int4", pure1(func(s []byte) int64 { return int64(int32(lookup3(s, 0))) }))
	function("hashtextextended(text, int8) int8", pure2(lookup3))
}

type hashState [3]uint32

func (h *hashState) mix() {
	for i, rotation := range [...]int{4, 6, 8, 16, 19, 4} {
		x, y, z := &h[i%3], &h[(i+1)%3], &h[(i+2)%3]
		*x = (*x - *z) ^ bits.RotateLeft32(*z, rotation)
		*z += *y
	}
}

func (h *hashState) finish() int64 {
	for i, rotation := range [...]int{14, 11, 25, 16, 4, 14, 24} {
		x, y := &h[(i+2)%3], h[(i+1)%3]
		*x = (*x ^ y) - bits.RotateLeft32(y, rotation)
	}
	return int64(h[1])<<32 | int64(h[2])
}

func (h *hashState) add(block []byte) {
	for i := range h {
		h[i] += binary.LittleEndian.Uint32(block[4*i:])
	}
}

func lookup3(data []byte, seed int64) int64 {
	start := 0x9e3779b9 + 3923095 + uint32(len(data))
	h := hashState{start, start, start}
	if seed != 0 {
		h[0], h[1] = start+uint32(seed>>32), start+uint32(seed)
		h.mix()
	}
	for ; len(data) >= 12; data = data[12:] {
		h.add(data)
		h.mix()
	}
	var tail [12]byte // the lowest byte of the third word stays empty
	copy(tail[9:], data[copy(tail[:8], data):])
	h.add(tail[:])
	return h.finish()
}
