// Package charset converts text between UTF-8, which is all that the server
// holds, and a client's encoding.
//
// A character is converted exactly or refused: text that is sent and read back in
// one encoding has the same characters. ASCII is the same in every encoding, but
// in some its bytes can also end a longer character, so text must be decoded
// before anything is looked for in it.
package charset

import (
	"slices"
	"unicode/utf8"

	"golang.org/x/text/transform"

	"yisql/internal/base/pgerr"
)

// maxWidth is the most bytes that a character takes in any encoding.
const maxWidth = 4

// An Encoding is one other than UTF-8. Goroutines may share it.
type Encoding struct {
	name string
	// width is the length of the character that starts text, which is not ASCII.
	// It exceeds len(text) if that is cut short, and is 0 for bytes that are illegal.
	width func(text []byte) int
	// The library's converters, which have no state.
	decoder, encoder transform.Transformer
	// amended has the characters on which PostgreSQL and the library differ.
	// One that PostgreSQL lacks is utf8.RuneError.
	amended map[string]rune
	codes   map[rune]string // amended, in reverse
}

// AppendDecoded appends text in UTF-8.
func (e *Encoding) AppendDecoded(dst, text []byte) ([]byte, error) {
	dst, rest, err := e.decode(dst, text)
	if err == nil && len(rest) > 0 {
		err = e.errInvalid(rest)
	}
	return dst, err
}

// decode leaves a character that is cut short in rest. With an error, it has
// appended all that came before.
func (e *Encoding) decode(dst, text []byte) (_, rest []byte, err error) {
	for len(text) > 0 {
		if text[0] == 0 {
			return dst, text, e.errInvalid(text[:1])
		}
		if text[0] < utf8.RuneSelf {
			dst, text = append(dst, text[0]), text[1:]
			continue
		}
		width := e.width(text)
		if width == 0 {
			return dst, text, e.errInvalid(text[:min(2, len(text))])
		}
		if width > len(text) {
			break
		}
		dst = slices.Grow(dst, 2*utf8.UTFMax)
		r, ok := e.decodeRune(text[:width], dst[len(dst):cap(dst)])
		if !ok {
			return dst, text, errUntranslatable(text[:width], e.name, "UTF8")
		}
		dst, text = utf8.AppendRune(dst, r), text[width:]
	}
	return dst, text, nil
}

func (e *Encoding) decodeRune(character, scratch []byte) (rune, bool) {
	if r, ok := e.amended[string(character)]; ok {
		return r, r != utf8.RuneError
	}
	written, _, err := e.decoder.Transform(scratch, character, true)
	r, size := utf8.DecodeRune(scratch[:written])
	return r, err == nil && size == written && r != utf8.RuneError
}

// AppendEncoded appends text, which is UTF-8, in the encoding. With an error, it
// has appended all that came before.
func (e *Encoding) AppendEncoded(dst, text []byte) ([]byte, error) {
	dst, rest := e.encode(dst, text)
	if len(rest) > 0 {
		_, size := utf8.DecodeRune(rest)
		return dst, errUntranslatable(rest[:size], "UTF8", e.name)
	}
	return dst, nil
}

// Approximate encodes a message, with a question mark for each character that
// the encoding lacks.
func (e *Encoding) Approximate(text string) string {
	encoded, rest := e.encode(nil, []byte(text))
	for len(rest) > 0 {
		_, size := utf8.DecodeRune(rest)
		encoded, rest = e.encode(append(encoded, '?'), rest[size:])
	}
	return string(encoded)
}

// encode stops at a character that the encoding lacks.
func (e *Encoding) encode(dst, text []byte) (_, rest []byte) {
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		if r < utf8.RuneSelf {
			dst, text = append(dst, text[0]), text[1:]
			continue
		}
		if code, ok := e.codes[r]; ok {
			dst, text = append(dst, code...), text[size:]
			continue
		}
		dst = slices.Grow(dst, maxWidth+2*utf8.UTFMax)
		room := dst[len(dst):cap(dst)]
		width, _, err := e.encoder.Transform(room, text[:size], true)
		if err != nil || room[0] < utf8.RuneSelf || e.width(room[:width]) != width {
			break
		}
		// The library may choose a character that only looks the same.
		if back, ok := e.decodeRune(room[:width], room[width:]); !ok || back != r {
			break
		}
		dst, text = dst[:len(dst)+width], text[size:]
	}
	return dst, text
}

func (e *Encoding) errInvalid(sequence []byte) error {
	return pgerr.New(pgerr.CharacterNotInRepertoire, `invalid byte sequence for encoding "%s": % #x`, e.name, sequence)
}

func errUntranslatable(character []byte, from, to string) error {
	return pgerr.New(pgerr.UntranslatableCharacter,
		`character with byte sequence % #x in encoding "%s" has no equivalent in encoding "%s"`, character, from, to)
}
