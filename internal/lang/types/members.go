package types

import "encoding/binary"

// Within an array or a record, each value is stored behind one of these tags.
const (
	memberNull   byte = iota
	memberVarint      // a small word, as a signed varint
	memberWord        // any other word, in eight little-endian bytes
	memberBytes       // an unsigned varint length, then the bytes
)

func appendMember(dst []byte, v Value) []byte {
	switch {
	case v.form == FormNull:
		return append(dst, memberNull)
	case v.form == FormBytes:
		return append(binary.AppendUvarint(append(dst, memberBytes), uint64(len(v.bytes))), v.bytes...)
	case v.word>>48 == v.word>>63:
		return binary.AppendVarint(append(dst, memberVarint), v.word)
	}
	return binary.LittleEndian.AppendUint64(append(dst, memberWord), uint64(v.word))
}

// memberReader walks what appendMember wrote. Its values share its bytes.
type memberReader []byte

func (r *memberReader) next() Value {
	tag, rest := (*r)[0], (*r)[1:]
	v, size := Null, 0
	switch tag {
	case memberVarint:
		v.form = FormWord
		v.word, size = binary.Varint(rest)
	case memberWord:
		v, size = IntValue(int64(binary.LittleEndian.Uint64(rest))), 8
	case memberBytes:
		length, start := binary.Uvarint(rest)
		size = start + int(length)
		v = BytesValue(rest[start:size])
	}
	*r = rest[size:]
	return v
}

func (r *memberReader) nextInt() int { return int(r.next().word) }
