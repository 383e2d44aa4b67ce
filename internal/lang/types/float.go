package types

import (
	"bytes"
	"errors"
	"math"
	"strconv"
	"strings"

	"yisql/internal/base/pgerr"
)

// floatCodec serves floats of the given width. Both are held as float64.
type floatCodec struct {
	name string
	bits int
}

func (c floatCodec) parse(_ *Env, text string) (Value, error) {
	start := skipSpace(text, 0)
	f, end, status := scanFloat(text, start, c.bits)
	switch {
	case status == floatOverflow || status == floatUnderflow:
		return Null, errFloatRange(text[start:end], c.name)
	case status == floatMissing || skipSpace(text, end) != len(text):
		return Null, errSyntax(c.name, text)
	}
	return FloatValue(f), nil
}

func (c floatCodec) print(env *Env, dst []byte, v Value) []byte {
	f, digits := v.Float(), 15
	if c.bits == 32 {
		digits = 6
	}
	switch {
	case math.IsNaN(f):
		return append(dst, "NaN"...)
	case math.IsInf(f, 1):
		return append(dst, "Infinity"...)
	case math.IsInf(f, -1):
		return append(dst, "-Infinity"...)
	case env != nil && env.ExtraFloatDigits <= 0:
		return strconv.AppendFloat(dst, f, 'g', max(digits+env.ExtraFloatDigits, 1), 64)
	case c.bits == 32:
		return appendFloat32(dst, float32(f))
	}
	return appendShortest(dst, f, 64, digits)
}

func (c floatCodec) receive(data []byte) (Value, error) {
	v, err := receiveUnsigned(data, c.bits/8)
	if c.bits == 32 {
		v = FloatValue(float64(math.Float32frombits(uint32(v.word))))
	}
	return v, err
}

func (c floatCodec) send(dst []byte, v Value) []byte {
	if c.bits == 32 {
		return appendInt(dst, int64(math.Float32bits(float32(v.Float()))), 4)
	}
	if math.IsNaN(v.Float()) {
		return appendInt(dst, 0x7ff8<<48, 8) // C's NaN; Go's has its last bit set
	}
	return appendInt(dst, v.word, 8)
}

func errFloatRange(number, typeName string) error {
	return pgerr.New(pgerr.NumericValueOutOfRange, "\"%s\" is out of range for type %s", number, typeName)
}

type floatStatus uint8

const (
	floatOK floatStatus = iota
	floatMissing
	floatOverflow
	floatUnderflow
)

// scanFloat reads the number at s[start:] as C's strtod would, and returns
// where it ends.
func scanFloat(s string, start, bits int) (float64, int, floatStatus) {
	digits, sign := start, 1
	if digits < len(s) && (s[digits] == '-' || s[digits] == '+') {
		if s[digits] == '-' {
			sign = -1
		}
		digits++
	}
	for _, word := range [...]string{"infinity", "inf", "nan"} {
		if end := digits + len(word); end <= len(s) && strings.EqualFold(s[digits:end], word) {
			if word == "nan" {
				return math.NaN(), end, floatOK
			}
			return math.Inf(sign), end, floatOK
		}
	}
	mantissaEnd, end := scanDecimal(s, digits)
	f, err := strconv.ParseFloat(s[start:end], bits)
	switch {
	case errors.Is(err, strconv.ErrRange):
		return f, end, floatOverflow
	case err != nil:
		return 0, start, floatMissing
	case f == 0 && strings.ContainsAny(s[digits:mantissaEnd], "123456789"):
		return f, end, floatUnderflow
	}
	return f, end, floatOK
}

// scanDecimal finds the ends of the digits at s[i:], and of their exponent.
func scanDecimal(s string, i int) (mantissaEnd, end int) {
	i = skipDigits(s, i)
	if i < len(s) && s[i] == '.' {
		i = skipDigits(s, i+1)
	}
	if i+1 < len(s) && s[i]|0x20 == 'e' {
		digits := i + 1
		if s[digits] == '-' || s[digits] == '+' {
			digits++
		}
		end = skipDigits(s, digits)
		if end > digits {
			return i, end
		}
	}
	return i, i
}

// appendShortest writes the fewest digits that read back as f, which is
// finite. From 10^plainDigits upward it uses an exponent.
func appendShortest(dst []byte, f float64, bits, plainDigits int) []byte {
	if size := math.Abs(f); size == 0 || size > 1e-4 && size < powersOfTen[plainDigits] {
		return strconv.AppendFloat(dst, f, 'f', -1, bits)
	}
	start := len(dst)
	dst = strconv.AppendFloat(dst, f, 'e', -1, bits)
	if bytes.HasSuffix(dst[start:], []byte("e-04")) {
		return strconv.AppendFloat(dst[:start], f, 'f', -1, bits)
	}
	return dst
}
