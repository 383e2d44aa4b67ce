package types

import (
	"encoding/binary"

	"yisql/internal/base/pgerr"
)

// wireReader takes big-endian fields off a binary value. Past the end it
// yields zeros, and finish reports it.
type wireReader struct {
	rest  []byte
	short bool
}

func (r *wireReader) take(n int) []byte {
	if n < 0 || n > len(r.rest) {
		r.rest, r.short = nil, true
		return nil
	}
	taken := r.rest[:n]
	r.rest = r.rest[n:]
	return taken
}

// unsigned reads an integer of up to eight bytes.
func (r *wireReader) unsigned(size int) uint64 {
	var u uint64
	for _, b := range r.take(size) {
		u = u<<8 | uint64(b)
	}
	return u
}

func (r *wireReader) signed(size int) int64 {
	spare := 64 - 8*size
	return int64(r.unsigned(size)<<spare) >> spare
}

func (r *wireReader) int32() int { return int(r.signed(4)) }

func (r *wireReader) finish() error {
	if r.short {
		return errShort()
	}
	return checkSize(r.rest, 0)
}

func errShort() error {
	return pgerr.New(pgerr.ProtocolViolation, "insufficient data left in message")
}

func errBinary(format string, args ...any) *pgerr.Error {
	return pgerr.New(pgerr.InvalidBinaryRepresentation, format, args...)
}

func checkSize(data []byte, size int) error {
	switch {
	case len(data) < size:
		return errShort()
	case len(data) > size:
		return errBinary("incorrect binary data format")
	}
	return nil
}

func receiveSigned(data []byte, size int) (Value, error) {
	r := wireReader{rest: data}
	return IntValue(r.signed(size)), r.finish()
}

func receiveUnsigned(data []byte, size int) (Value, error) {
	r := wireReader{rest: data}
	return IntValue(int64(r.unsigned(size))), r.finish()
}

// appendInt appends the low size bytes of i, big-endian.
func appendInt(dst []byte, i int64, size int) []byte {
	var word [8]byte
	binary.BigEndian.PutUint64(word[:], uint64(i))
	return append(dst, word[8-size:]...)
}

// appendSized appends a member of an array or a record: its length, then itself.
func appendSized(dst []byte, t *Type, v Value) []byte {
	dst = appendInt(dst, -1, 4)
	if v.IsNull() {
		return dst
	}
	start := len(dst)
	dst = t.AppendBinary(dst, v)
	binary.BigEndian.PutUint32(dst[start-4:], uint32(len(dst)-start))
	return dst
}
