package types

import (
	"fmt"
	"math/bits"
	"strconv"
	"strings"
	"unicode/utf8"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/sqlname"
)

const (
	// MaxNameLength is the most bytes in an identifier.
	MaxNameLength = sqlname.MaxLength

	maxDeclaredLength = 10 << 20
	// modifierBias is added to the modifiers of varchar, char and numeric.
	modifierBias = 4
)

// CheckText refuses a string that is not UTF-8 or that holds a NUL.
func CheckText(s string) error {
	if utf8.ValidString(s) && strings.IndexByte(s, 0) < 0 {
		return nil
	}
	for {
		r, size := utf8.DecodeRuneInString(s)
		if r == 0 || r == utf8.RuneError && size == 1 {
			break
		}
		s = s[size:]
	}
	size := bits.LeadingZeros8(^s[0])
	if size < 1 || size > utf8.UTFMax {
		size = 1
	}
	return pgerr.New(pgerr.CharacterNotInRepertoire, "invalid byte sequence for encoding \"UTF8\": % #x", s[:min(size, len(s))])
}

type textCodec struct{}

func (textCodec) parse(_ *Env, text string) (Value, error) { return TextValue(text), nil }

func (textCodec) print(_ *Env, dst []byte, v Value) []byte { return append(dst, v.bytes...) }

func (textCodec) receive(data []byte) (Value, error) {
	text := string(data)
	return TextValue(text), CheckText(text)
}

func (textCodec) send(dst []byte, v Value) []byte { return append(dst, v.bytes...) }

type nameCodec struct{ textCodec }

func (nameCodec) parse(_ *Env, text string) (Value, error) {
	if len(text) > MaxNameLength {
		end := MaxNameLength
		for end > 0 && !utf8.RuneStart(text[end]) {
			end--
		}
		text = text[:end]
	}
	return TextValue(text), nil
}

func (c nameCodec) receive(data []byte) (Value, error) {
	if len(data) > MaxNameLength {
		return Null, pgerr.New(pgerr.NameTooLong, "identifier too long").
			WithDetail("Identifier must be less than %d characters.", MaxNameLength+1)
	}
	return c.textCodec.receive(data)
}

// charCodec serves "char", one byte held as a word from 0 to 255.
type charCodec struct{}

func (charCodec) parse(_ *Env, text string) (Value, error) {
	if text == "" {
		return IntValue(0), nil
	}
	if b, ok := octalEscape(text); ok && len(text) == 4 {
		return IntValue(int64(b)), nil
	}
	return IntValue(int64(text[0])), nil
}

func (charCodec) print(_ *Env, dst []byte, v Value) []byte {
	switch b := byte(v.word); {
	case b == 0:
		return dst
	case b >= utf8.RuneSelf:
		return fmt.Appendf(dst, `\%03o`, b)
	default:
		return append(dst, b)
	}
}

func (charCodec) receive(data []byte) (Value, error) { return receiveUnsigned(data, 1) }

func (charCodec) send(dst []byte, v Value) []byte { return append(dst, byte(v.word)) }

// paddedOrder ignores the blanks that fill a char(n).
type paddedOrder struct{}

func (paddedOrder) compare(a, b Value) int {
	return strings.Compare(strings.TrimRight(a.bytes, " "), strings.TrimRight(b.bytes, " "))
}

func (paddedOrder) key(dst []byte, v Value) []byte {
	return appendStringKey(dst, strings.TrimRight(v.bytes, " "))
}

// textLength is the n of varchar(n) or, if padded, of char(n).
type textLength struct{ padded bool }

func (m textLength) encode(args []int32) (int32, error) {
	name := "varchar"
	if m.padded {
		name = "char"
	}
	length, err := singleModifier(args, "length", name, maxDeclaredLength)
	return length + modifierBias, err
}

func (textLength) format(mod int32) string { return parenthesize(mod - modifierBias) }

func (m textLength) fit(v Value, mod int32, explicit bool) (Value, error) {
	limit, count := int(mod-modifierBias), 0
	if limit < 0 || !m.padded && len(v.bytes) <= limit {
		return v, nil
	}
	for end := range v.bytes {
		count++
		if count <= limit {
			continue
		}
		if explicit || strings.TrimLeft(v.bytes[end:], " ") == "" {
			return TextValue(v.bytes[:end]), nil
		}
		t := Varchar
		if m.padded {
			t = Bpchar
		}
		return Null, pgerr.New(pgerr.StringDataRightTruncation, "value too long for type %s", t.Format(mod))
	}
	if m.padded {
		return TextValue(v.bytes + strings.Repeat(" ", limit-count)), nil
	}
	return v, nil
}

// singleModifier checks the one positive argument of a type's name.
func singleModifier(args []int32, what, typeName string, limit int32) (int32, error) {
	switch {
	case len(args) != 1:
		return 0, errParameter("invalid type modifier")
	case args[0] < 1:
		return 0, errParameter("%s for type %s must be at least 1", what, typeName)
	case args[0] > limit:
		return 0, errParameter("%s for type %s cannot exceed %d", what, typeName, limit)
	}
	return args[0], nil
}

func parenthesize(n int32) string { return "(" + strconv.Itoa(int(n)) + ")" }
