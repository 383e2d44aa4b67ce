package textsearch

import (
	"encoding/binary"
	"strconv"
	"strings"
	"unicode/utf8"

	"yisql/internal/base/pgerr"
)

// ParseVector reads the text format, such as 'fat':2,4A rat.
func ParseVector(text string, spend Spend) (Vector, error) {
	var b Builder
	l := lexer{text: source(text), typeName: "tsvector"}
	for l.skipSpace(); !l.atEnd() && b.err == nil; l.skipSpace() {
		lexeme, err := l.word("")
		if err != nil {
			return "", err
		}
		b.Add(lexeme, 0)
		for more := l.accept(':'); more; more = l.accept(',') {
			position, err := l.position()
			if err != nil {
				return "", err
			}
			b.Add(lexeme, position)
			if err := spend(32 + len(lexeme)); err != nil {
				return "", err
			}
		}
		if err := spend(32 + len(lexeme)); err != nil {
			return "", err
		}
	}
	return b.Vector()
}

func (l *lexer) position() (Position, error) {
	if !l.text.is(l.next, digit) {
		return 0, l.syntaxError()
	}
	place := l.number(MaxPosition)
	if place == 0 {
		return 0, l.fail("wrong position info in tsvector")
	}
	var weight Weight
	for ; !l.atEnd() && l.peek() != ',' && !l.text.is(l.next, space); l.next++ {
		w, isWeight := ParseWeight(l.peek())
		if l.peek() == '*' { // an old spelling of A
			w, isWeight = ParseWeight('A')
		}
		switch {
		case isWeight && weight == 0:
			weight = w
		case !l.text.is(l.next, digit):
			return 0, l.syntaxError()
		}
	}
	return positionAt(place, weight), nil
}

// AppendText appends the text format.
func (v Vector) AppendText(dst []byte) []byte {
	for i := range v.Len() {
		if i > 0 {
			dst = append(dst, ' ')
		}
		dst = appendQuoted(dst, v.Lexeme(i))
		positions, separator := v.Positions(i), byte(':')
		for j := range positions.Len() {
			p := positions.At(j)
			dst = strconv.AppendInt(append(dst, separator), int64(p.Place()), 10)
			if p.Weight() != 0 {
				dst = append(dst, p.Weight().Letter())
			}
			separator = ','
		}
	}
	return dst
}

// AppendBinary appends the binary format.
func (v Vector) AppendBinary(dst []byte) []byte {
	dst = binary.BigEndian.AppendUint32(dst, uint32(v.Len()))
	for i := range v.Len() {
		dst = append(append(dst, v.Lexeme(i)...), 0)
		dst = binary.BigEndian.AppendUint16(dst, uint16(v.Positions(i).Len()))
		dst = append(dst, v.Positions(i)...)
	}
	return dst
}

// ReceiveVector reads the binary format.
func ReceiveVector(data []byte) (Vector, error) {
	var b Builder
	r := wireReader{rest: string(data), typeName: "tsvector"}
	for count := r.unsigned(4); count > 0 && r.err == nil && b.err == nil; count-- {
		lexeme, positions := r.lexeme(), r.unsigned(2)
		r.require(positions <= maxPositions, "too many positions")
		if r.err == nil {
			b.Add(lexeme, 0)
		}
		for last := 0; positions > 0 && r.err == nil; positions-- {
			p := Position(r.unsigned(2))
			r.require(p.Place() > last, "positions are out of order")
			b.again(p)
			last = p.Place()
		}
	}
	if err := r.finish(); err != nil && b.err == nil {
		return "", err
	}
	return b.Vector()
}

// wireReader takes fields off a binary value, and keeps the first error.
type wireReader struct {
	rest, typeName string
	err            error
}

func (r *wireReader) require(condition bool, problem string) {
	if !condition && r.err == nil {
		r.err = pgerr.New(pgerr.InvalidBinaryRepresentation, "invalid %s: %s", r.typeName, problem)
	}
}

func (r *wireReader) take(size int) string {
	if (size < 0 || size > len(r.rest)) && r.err == nil {
		r.err = pgerr.New(pgerr.ProtocolViolation, "insufficient data left in message")
	}
	if r.err != nil {
		return ""
	}
	taken := r.rest[:size]
	r.rest = r.rest[size:]
	return taken
}

func (r *wireReader) unsigned(size int) (n int) {
	for _, b := range []byte(r.take(size)) {
		n = n<<8 | int(b)
	}
	return n
}

func (r *wireReader) lexeme() string {
	lexeme := r.take(strings.IndexByte(r.rest, 0))
	r.take(1)
	r.require(lexeme != "" && len(lexeme) <= MaxLexeme, "a lexeme is empty or too long")
	r.require(utf8.ValidString(lexeme), "a lexeme is not UTF-8")
	return lexeme
}

func (r *wireReader) finish() error {
	r.require(r.rest == "", "data follows its end")
	return r.err
}
