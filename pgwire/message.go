package pgwire

import (
	"bytes"
	"encoding/binary"
	"unsafe"

	"yisql/internal/lang/charset"
	"yisql/internal/lang/types"
)

// A message is the unread part of a body. The first mistake in it sticks, and
// later reads return zeros, so a decoder asks only once, at the end.
type message struct {
	rest []byte
	err  error
	// encoding is that of its strings, or nil for UTF-8.
	encoding *charset.Encoding
}

func (m *message) fail(err error) {
	if m.err == nil {
		m.rest, m.err = nil, err
	}
}

// end returns the first mistake, of which leaving bytes unread is one.
func (m *message) end() error {
	if len(m.rest) > 0 {
		m.fail(errProtocol("invalid message format"))
	}
	return m.err
}

func (m *message) bytes(n int) []byte {
	if n < 0 || n > len(m.rest) {
		m.fail(errProtocol("insufficient data left in message"))
		return nil
	}
	taken := m.rest[:n]
	m.rest = m.rest[n:]
	return taken
}

func (m *message) byte() byte {
	if b := m.bytes(1); b != nil {
		return b[0]
	}
	return 0
}

func (m *message) uint16() int {
	if b := m.bytes(2); b != nil {
		return int(binary.BigEndian.Uint16(b))
	}
	return 0
}

func (m *message) int32() int {
	if b := m.bytes(4); b != nil {
		return int(int32(binary.BigEndian.Uint32(b)))
	}
	return 0
}

// string reads a NUL-terminated string, and returns it in UTF-8.
func (m *message) string() string { return m.stringLike("") }

// stringLike is string, but allocates nothing if the result equals likely.
func (m *message) stringLike(likely string) string {
	text, rest, ok := bytes.Cut(m.rest, []byte{0})
	if !ok {
		m.fail(errProtocol("invalid string in message"))
		return ""
	}
	m.rest = rest
	if m.encoding != nil {
		var err error
		if text, err = m.encoding.AppendDecoded(nil, text); err != nil {
			m.fail(err)
			return ""
		}
	}
	if string(text) == likely {
		return likely
	}
	if err := types.CheckText(view(text)); err != nil {
		m.fail(err)
		return ""
	}
	return string(text)
}

// formats appends a list of format codes to dst.
func (m *message) formats(dst []int16) []int16 {
	for n := m.uint16(); n > 0 && m.err == nil; n-- {
		dst = append(dst, int16(m.uint16()))
	}
	return dst
}

// view is b as a string, for a callee that does not keep it.
func view(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }
