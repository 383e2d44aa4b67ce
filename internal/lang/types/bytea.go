package types

import (
	"encoding/hex"
	"strconv"
	"strings"
	"unicode/utf8"

	"yisql/internal/base/pgerr"
)

type byteaCodec struct{ textCodec }

func (byteaCodec) parse(_ *Env, text string) (Value, error) {
	if digits, ok := strings.CutPrefix(text, `\x`); ok {
		return parseHex(digits)
	}
	data := make([]byte, 0, len(text))
	for text != "" {
		b, size := text[0], 1
		if strings.HasPrefix(text, `\\`) {
			size = 2
		} else if b == '\\' {
			var ok bool
			b, ok = octalEscape(text)
			if !ok {
				return Null, pgerr.New(pgerr.InvalidTextRepresentation, "invalid input syntax for type bytea")
			}
			size = 4
		}
		data, text = append(data, b), text[size:]
	}
	return BytesValue(data), nil
}

func (byteaCodec) print(_ *Env, dst []byte, v Value) []byte {
	return hex.AppendEncode(append(dst, `\x`...), v.Bytes())
}

func (byteaCodec) receive(data []byte) (Value, error) { return TextValue(string(data)), nil }

func parseHex(digits string) (Value, error) {
	data := make([]byte, 0, len(digits)/2)
	for i := skipSpace(digits, 0); i < len(digits); i = skipSpace(digits, i+2) {
		var b byte
		for at := i; at < i+2; at++ {
			if at == len(digits) {
				return Null, errParameter("invalid hexadecimal data: odd number of digits")
			}
			nibble, ok := hexDigit(digits[at])
			if !ok {
				return Null, errParameter("invalid hexadecimal digit: \"%s\"", firstChar(digits[at:]))
			}
			b = b<<4 | nibble
		}
		data = append(data, b)
	}
	return BytesValue(data), nil
}

func hexDigit(c byte) (byte, bool) {
	if isDigit(c) {
		return c - '0', true
	}
	letter := c | 0x20 - 'a'
	return letter + 10, letter < 6
}

// octalEscape reads a backslash and three octal digits at the start of s.
func octalEscape(s string) (byte, bool) {
	if len(s) < 4 || s[0] != '\\' {
		return 0, false
	}
	b, err := strconv.ParseUint(s[1:4], 8, 8)
	return byte(b), err == nil
}

func firstChar(s string) string {
	_, size := utf8.DecodeRuneInString(s)
	return s[:size]
}

// uuidCodec serves UUIDs, held as their sixteen bytes.
type uuidCodec struct{ textCodec }

// parse allows braces, and a hyphen after any group of four digits.
func (uuidCodec) parse(_ *Env, text string) (Value, error) {
	rest, id := text, make([]byte, 16)
	if len(rest) > 2 && rest[0] == '{' && rest[len(rest)-1] == '}' {
		rest = rest[1 : len(rest)-1]
	}
	for i := range id {
		if i > 0 && i%2 == 0 {
			rest = strings.TrimPrefix(rest, "-")
		}
		if len(rest) < 2 {
			return Null, errSyntax("uuid", text)
		}
		high, highOK := hexDigit(rest[0])
		low, lowOK := hexDigit(rest[1])
		if !highOK || !lowOK {
			return Null, errSyntax("uuid", text)
		}
		id[i], rest = high<<4|low, rest[2:]
	}
	if rest != "" {
		return Null, errSyntax("uuid", text)
	}
	return BytesValue(id), nil
}

func (uuidCodec) print(_ *Env, dst []byte, v Value) []byte {
	id := v.Bytes()
	for _, size := range [...]int{4, 2, 2, 2} {
		dst, id = append(hex.AppendEncode(dst, id[:size]), '-'), id[size:]
	}
	return hex.AppendEncode(dst, id)
}

func (uuidCodec) receive(data []byte) (Value, error) {
	return TextValue(string(data)), checkSize(data, 16)
}
