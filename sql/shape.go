package sql

import (
	"math"
	"strconv"
	"strings"

	"yisql/internal/lang/types"
)

// Literal is a constant that Shape has replaced with a parameter.
type Literal struct {
	Text string
	// Type is nil for a quoted string, whose type comes from its place.
	Type *types.Type
}

// Shape lets statements that differ only in literals share a plan, without
// parsing them. It appends to shape a SELECT, INSERT, UPDATE or DELETE in which
// parameters stand for the vector literals and the constants of an INSERT's
// VALUES, and appends those to literals. With comparisons, they also stand for
// a constant after = or another comparison, which may cost the use of a partial index.
//
// ok is false if there is nothing to replace, or if text is anything but one
// such statement without parameters. A shape may fail to plan where text would
// not, so the caller falls back on text after any error.
func Shape(text string, comparisons bool, shape []byte, literals []Literal) (_ []byte, _ []Literal, ok bool) {
	s := shaper{shapeLexer: shapeLexer{text: text}, comparisons: comparisons, shape: shape, literals: literals, first: len(literals), shared: -1}
	if !s.scan() || len(s.literals) == s.first || len(s.literals)-s.first > math.MaxUint16 || types.CheckText(text) != nil {
		return shape, literals, false
	}
	return append(s.shape, text[s.copied:]...), s.literals, true
}

// ParseShape parses what Shape has made. The statement fails to plan wherever a
// parameter would not have the value of the literal that it stands for.
func ParseShape(shape string) (*Statement, error) {
	statements, err := Parse(shape)
	if err != nil {
		return nil, err
	}
	statements[0].isShape = true
	return statements[0], nil
}

type shaper struct {
	shapeLexer
	comparisons bool
	shape       []byte
	literals    []Literal
	// first is the position in literals of $1, and shared that of the latest
	// literal that is sure to be a vector.
	first, shared int
	// copied is how much of the text is in shape.
	copied int
}

func (s *shaper) scan() bool {
	previous := s.next()
	isInsert := previous.isWord("insert")
	if !isInsert && !previous.isWord("select") && !previous.isWord("with") && !previous.isWord("update") && !previous.isWord("delete") {
		return false
	}
	depth, inValues := 0, false
	for {
		token := s.next()
		switch token.kind {
		case shapeEnd:
			return true
		case shapeUnknown:
			return false
		case shapeWord:
			if depth == 0 {
				inValues = isInsert && token.isWord("values")
			}
		case shapeSymbol:
			switch token.text {
			case "(", "[":
				depth++
			case ")", "]":
				depth--
			case ";":
				return s.next().kind == shapeEnd
			}
		case shapeString:
			s.liftString(token, previous, inValues && depth == 1)
		case shapeNumber:
			// A cast binds tighter than a number's sign.
			if following := s.peek(); inValues && depth == 1 && previous.opensItem() && following.closesItem() ||
				s.comparisons && previous.isComparison() && following.text != "::" {
				s.lift(token, Literal{token.text, shapeNumberType(token.text)})
			}
		}
		previous = token
	}
}

func (s *shaper) liftString(token, previous shapeToken, inRow bool) {
	value := token.text[1 : len(token.text)-1]
	ahead := s.shapeLexer
	following, castTo := ahead.next(), shapeToken{}
	if following.text == "::" {
		castTo = ahead.next()
	}
	// An interval's fields decide how its literal is read.
	plainCast := castTo.kind == shapeWord && !castTo.isWord("interval")
	isItem := inRow && previous.opensItem() && (following.closesItem() || plainCast) ||
		s.comparisons && previous.isComparison() && (following.text != "::" || plainCast)
	// After a word it may be part of a typed literal, where no parameter can stand.
	isOperand := previous.kind != shapeWord || following.text == "::" || following.isDistance()
	if !isItem && (!isOperand || !looksLikeVector(value)) {
		return
	}
	if token.escaped {
		value = strings.ReplaceAll(value, "''", "'")
	}
	// Equal vectors share a parameter, so that the expressions stay equal.
	if castTo.isWord("vector") || castTo.isWord("halfvec") || castTo.text == "" && (previous.isDistance() || following.isDistance()) {
		if s.shared >= 0 && s.literals[s.shared].Text == value {
			s.replace(token, s.shared)
			return
		}
		s.shared = len(s.literals)
	}
	s.lift(token, Literal{Text: value})
}

func (s *shaper) lift(token shapeToken, literal Literal) {
	s.replace(token, len(s.literals))
	s.literals = append(s.literals, literal)
}

func (s *shaper) replace(token shapeToken, literal int) {
	s.shape = append(append(s.shape, s.text[s.copied:s.at-len(token.text)]...), " $"...)
	s.shape = append(strconv.AppendInt(s.shape, int64(literal-s.first+1), 10), ' ')
	s.copied = s.at
}

func looksLikeVector(value string) bool {
	if len(value) < 3 || value[0] != '[' || value[len(value)-1] != ']' {
		return false
	}
	first := strings.TrimLeft(value[1:], " ")[0]
	return first-'0' <= 9 || first == '-' || first == '.'
}

// shapeNumberType is the type that the binder gives a number.
func shapeNumberType(text string) *types.Type {
	if strings.ContainsAny(text, ".eE") {
		return types.Numeric
	}
	switch n, err := strconv.ParseInt(text, 10, 64); {
	case err != nil:
		return types.Numeric
	case n == int64(int32(n)):
		return types.Int4
	}
	return types.Int8
}
