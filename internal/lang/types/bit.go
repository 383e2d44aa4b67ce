package types

import (
	"cmp"
	"encoding/binary"
	"strings"

	"yisql/internal/base/pgerr"
)

// A bit string is stored as its length, in four little-endian bytes, then its
// bits from the most significant, padded with zeros.
const bitHeader = 4

// BitsValue holds the first length bits of packed, and zeros where it runs out.
func BitsValue(length int, packed []byte) Value {
	data := make([]byte, bitHeader+(length+7)/8)
	binary.LittleEndian.PutUint32(data, uint32(length))
	copy(data[bitHeader:], packed)
	if used := length % 8; used != 0 {
		data[len(data)-1] &= 0xff << (8 - used)
	}
	return BytesValue(data)
}

// Bits returns a bit string, which must not be changed.
func (v Value) Bits() (length int, packed []byte) {
	data := v.Bytes()
	return int(binary.LittleEndian.Uint32(data)), data[bitHeader:]
}

type bitCodec struct{}

func (bitCodec) parse(_ *Env, text string) (Value, error) {
	width, base := 1, "binary"
	if text != "" {
		switch text[0] {
		case 'x', 'X':
			text, width, base = text[1:], 4, "hexadecimal"
		case 'b', 'B':
			text = text[1:]
		}
	}
	packed := make([]byte, (len(text)*width+7)/8)
	for i := range len(text) {
		digit, ok := hexDigit(text[i])
		if !ok || digit>>width != 0 {
			return Null, pgerr.New(pgerr.InvalidTextRepresentation, "\"%s\" is not a valid %s digit", firstChar(text[i:]), base)
		}
		packed[i*width/8] |= digit << (8 - width - i*width%8)
	}
	return BitsValue(len(text)*width, packed), nil
}

func (bitCodec) print(_ *Env, dst []byte, v Value) []byte {
	length, packed := v.Bits()
	for i := range length {
		dst = append(dst, '0'+packed[i/8]>>(7-i%8)&1)
	}
	return dst
}

func (bitCodec) receive(data []byte) (Value, error) {
	r := wireReader{rest: data}
	length := r.int32()
	if length < 0 {
		return Null, errBinary("invalid length in external bit string")
	}
	packed := r.take((length + 7) / 8)
	if err := r.finish(); err != nil {
		return Null, err
	}
	return BitsValue(length, packed), nil
}

func (bitCodec) send(dst []byte, v Value) []byte {
	length, packed := v.Bits()
	return append(appendInt(dst, int64(length), 4), packed...)
}

type bitOrder struct{}

func (bitOrder) compare(a, b Value) int {
	aLength, _ := a.Bits()
	bLength, _ := b.Bits()
	return cmp.Or(strings.Compare(a.bytes[bitHeader:], b.bytes[bitHeader:]), cmp.Compare(aLength, bLength))
}

func (bitOrder) key(dst []byte, v Value) []byte {
	length, _ := v.Bits()
	return appendIntKey(appendStringKey(dst, v.bytes[bitHeader:]), int64(length))
}

// bitLength is the n of bit(n) or bit varying(n).
type bitLength struct{ varying bool }

func (m bitLength) encode(args []int32) (int32, error) {
	name := "bit"
	if m.varying {
		name = "varbit"
	}
	return singleModifier(args, "length", name, 8*maxDeclaredLength)
}

func (bitLength) format(mod int32) string { return parenthesize(mod) }

func (m bitLength) fit(v Value, mod int32, explicit bool) (Value, error) {
	switch length, packed := v.Bits(); {
	case length == int(mod), m.varying && length < int(mod):
		return v, nil
	case explicit:
		return BitsValue(int(mod), packed), nil
	case m.varying:
		return Null, pgerr.New(pgerr.StringDataRightTruncation, "bit string too long for type bit varying(%d)", mod)
	default:
		return Null, pgerr.New(pgerr.StringDataLengthMismatch, "bit string length %d does not match type bit(%d)", length, mod)
	}
}
