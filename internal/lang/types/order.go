package types

import (
	"cmp"
	"encoding/binary"
	"math"
	"math/bits"
	"strings"
)

// In the key of a sequence each member follows a mark, so that a sequence
// sorts before its extensions and NULL after any value.
const (
	keyEnd byte = iota
	keyMember
	keyNull
)

// wordOrder sorts signed integers.
type wordOrder struct{}

func (wordOrder) compare(a, b Value) int { return cmp.Compare(a.word, b.word) }

func (wordOrder) key(dst []byte, v Value) []byte { return appendIntKey(dst, v.word) }

// appendIntKey writes a byte for the sign and length, then the significant bytes.
func appendIntKey(dst []byte, i int64) []byte {
	if i < 0 {
		size := (bits.Len64(uint64(^i)) + 7) / 8
		return appendInt(append(dst, 0x7f-byte(size)), i, size)
	}
	size := (bits.Len64(uint64(i)) + 7) / 8
	return appendInt(append(dst, 0x80+byte(size)), i, size)
}

// floatOrder sorts NaN last and equal to itself, and -0 with 0.
type floatOrder struct{}

func (floatOrder) compare(a, b Value) int {
	return cmp.Compare(floatRank(a.Float()), floatRank(b.Float()))
}

func (floatOrder) key(dst []byte, v Value) []byte {
	return binary.BigEndian.AppendUint64(dst, floatRank(v.Float()))
}

func floatRank(f float64) uint64 {
	switch {
	case math.IsNaN(f):
		return math.MaxUint64
	case f < 0:
		return ^math.Float64bits(f)
	}
	return math.Float64bits(f) | 1<<63
}

// appendFloat32Key writes the key of a vector's element, which is finite.
func appendFloat32Key(dst []byte, f float32) []byte {
	if f < 0 {
		return binary.BigEndian.AppendUint32(dst, ^math.Float32bits(f))
	}
	return binary.BigEndian.AppendUint32(dst, math.Float32bits(f)|1<<31)
}

// bytesOrder sorts strings of any length by their bytes.
type bytesOrder struct{}

func (bytesOrder) compare(a, b Value) int { return strings.Compare(a.bytes, b.bytes) }

func (bytesOrder) key(dst []byte, v Value) []byte { return appendStringKey(dst, v.bytes) }

// appendStringKey ends s with the bytes 0 1, and writes a 0 within it as 0 255.
func appendStringKey(dst []byte, s string) []byte {
	for {
		before, after, found := strings.Cut(s, "\x00")
		dst = append(dst, before...)
		if !found {
			return append(dst, 0, 1)
		}
		dst, s = append(dst, 0, 0xff), after
	}
}

// fixedOrder sorts strings of one length by their bytes.
type fixedOrder struct{ bytesOrder }

func (fixedOrder) key(dst []byte, v Value) []byte { return append(dst, v.bytes...) }

// invert reverses the order of a key.
func invert(key []byte) {
	for i := range key {
		key[i] = ^key[i]
	}
}

// compareMembers compares two members of arrays or records, where NULL is last.
func compareMembers(t *Type, a, b Value) int {
	switch {
	case a.IsNull() || b.IsNull():
		return cmp.Compare(b.form, a.form)
	case t.order == nil: // only a record can hide such a member from the binder
		return cmp.Or(cmp.Compare(a.word, b.word), strings.Compare(a.bytes, b.bytes))
	}
	return t.Compare(a, b)
}

func appendMemberKey(dst []byte, t *Type, v Value) []byte {
	switch {
	case v.IsNull():
		return append(dst, keyNull)
	case t.order == nil:
		return appendStringKey(appendIntKey(append(dst, keyMember), v.word), v.bytes)
	}
	return t.AppendKey(append(dst, keyMember), v)
}
