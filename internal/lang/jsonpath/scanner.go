package jsonpath

import (
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/cockroachdb/apd/v3"

	"yisql/internal/base/pgerr"
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	symbolToken
	wordToken
	stringToken
	numberToken
	variableToken
)

type token struct {
	kind tokenKind
	text string
}

// scanner yields tokens. After its first error it yields only the end, which
// unwinds the parser without a check at every step.
type scanner struct {
	rest  string
	token token
	err   error
	// digits counts what numbers have grown to, as 1e9999 does when written out.
	digits int
}

const (
	space      = " \t\n\r\f"
	delimiters = `?%$.[]{}()|&!=<>@#,*:-+/"` + space
)

// numberLength measures the number at the start of s, such as 0, 1., .5 or 2e-3.
func numberLength(s string) int {
	skipDigits := func(s string) string { return strings.TrimLeft(s, "0123456789") }
	rest, zero := strings.CutPrefix(s, "0")
	if !zero {
		rest = skipDigits(s)
	}
	if fraction, ok := strings.CutPrefix(rest, "."); ok && (len(rest) < len(s) || skipDigits(fraction) != fraction) {
		rest = skipDigits(fraction)
	}
	if len(rest) < len(s) && len(rest) > 1 && rest[0]|0x20 == 'e' {
		exponent := rest[1:]
		if exponent[0] == '+' || exponent[0] == '-' {
			exponent = exponent[1:]
		}
		if skipDigits(exponent) != exponent {
			rest = skipDigits(exponent)
		}
	}
	return len(s) - len(rest)
}

func (s *scanner) fail(err error) {
	if s.err == nil {
		s.err = err
	}
	s.rest, s.token = "", token{}
}

func syntaxError(format string, args ...any) *pgerr.Error {
	return pgerr.New(pgerr.SyntaxError, format, args...)
}

func (s *scanner) unexpected() {
	if s.token.kind == endToken {
		s.fail(syntaxError("syntax error at end of jsonpath input"))
		return
	}
	s.fail(syntaxError(`syntax error at or near "%.100s" of jsonpath input`, s.token.text))
}

// next moves on by one token, and returns the one that it leaves.
func (s *scanner) next() token {
	previous := s.token
	s.skipSpace()
	s.token = s.scan()
	if s.err != nil {
		s.token = token{}
	}
	return previous
}

func (s *scanner) skipSpace() {
	for s.rest = strings.TrimLeft(s.rest, space); strings.HasPrefix(s.rest, "/*"); s.rest = strings.TrimLeft(s.rest, space) {
		var closed bool
		_, s.rest, closed = strings.Cut(s.rest[2:], "*/")
		if !closed {
			s.fail(syntaxError("unexpected end of comment in jsonpath input"))
		}
	}
}

func (s *scanner) skip(prefix string) (found bool) {
	s.rest, found = strings.CutPrefix(s.rest, prefix)
	return found
}

func (s *scanner) inWord(i int) bool {
	return i < len(s.rest) && strings.IndexByte(delimiters, s.rest[i]) < 0
}

func (s *scanner) scan() token {
	switch {
	case s.rest == "":
		return token{}
	case s.skip(`"`):
		return token{stringToken, s.quoted()}
	case s.skip(`$"`):
		return token{variableToken, s.quoted()}
	case s.inWord(1) && s.skip("$"):
		return token{variableToken, s.unescapeUntil(delimiters)}
	}
	if length := numberLength(s.rest); length > 0 {
		return token{numberToken, s.number(s.rest[:length])}
	}
	if s.inWord(0) {
		return token{wordToken, s.unescapeUntil(delimiters)}
	}
	for _, symbol := range [...]string{"&&", "||", "**", "<=", ">=", "==", "<>", "!="} {
		if s.skip(symbol) {
			return token{symbolToken, symbol}
		}
	}
	symbol := s.rest[:1]
	s.rest = s.rest[1:]
	return token{symbolToken, symbol}
}

// number consumes a number, and returns it without an exponent.
func (s *scanner) number(text string) string {
	const maxScale, maxDigits = 16383, 16 << 20
	s.rest = s.rest[len(text):]
	if s.inWord(0) {
		s.fail(syntaxError(`trailing junk after numeric literal at or near "%.100s%.1s" of jsonpath input`, text, s.rest))
		return ""
	}
	if len(text) <= apd.MaxExponent {
		if d, _, err := apd.NewFromString(text); err == nil && -d.Exponent <= maxScale && s.digits < maxDigits {
			if d.IsZero() {
				d.Exponent = min(d.Exponent, 0)
			}
			plain := d.Text('f')
			s.digits += len(plain)
			return plain
		}
	}
	s.fail(pgerr.New(pgerr.NumericValueOutOfRange, "value overflows numeric format"))
	return ""
}

func (s *scanner) quoted() string {
	text := s.unescapeUntil(`"`)
	if !s.skip(`"`) {
		s.fail(syntaxError("unexpected end of quoted string at end of jsonpath input"))
	}
	return text
}

func (s *scanner) unescapeUntil(stops string) string {
	var text []byte
	for s.rest != "" && strings.IndexByte(stops, s.rest[0]) < 0 {
		if s.skip(`\`) {
			text = utf8.AppendRune(text, s.escape())
		} else {
			text, s.rest = append(text, s.rest[0]), s.rest[1:]
		}
	}
	return string(text)
}

var codePattern = regexp.MustCompile(`^(?:x[[:xdigit:]]{2}|u[[:xdigit:]]{4}|u\{[[:xdigit:]]{1,6}\})`)

func (s *scanner) escape() rune {
	r, size := utf8.DecodeRuneInString(s.rest)
	if r != 'x' && r != 'u' {
		s.rest = s.rest[size:]
		if size == 0 {
			s.fail(syntaxError("unexpected end after backslash at end of jsonpath input"))
		}
		if i := strings.IndexRune("bfnrtv", r); i >= 0 {
			return rune("\b\f\n\r\t\v"[i])
		}
		return r
	}
	r = s.codePoint()
	if utf16.IsSurrogate(r) {
		var low rune
		if strings.HasPrefix(s.rest, `\u`) && s.skip(`\`) {
			low = s.codePoint()
		}
		r = utf16.DecodeRune(r, low)
		if r == utf8.RuneError {
			s.fail(pgerr.New(pgerr.InvalidTextRepresentation, "invalid input syntax for type jsonpath").
				WithDetail("Unicode low surrogate must follow a high surrogate."))
		}
	}
	return r
}

func (s *scanner) codePoint() rune {
	escape := codePattern.FindString(s.rest[:min(len(s.rest), len("u{10ffff}"))])
	s.rest = s.rest[len(escape):]
	code, err := strconv.ParseInt(strings.Trim(escape, "xu{}"), 16, 32)
	switch {
	case err != nil || code > utf8.MaxRune:
		s.fail(syntaxError("invalid Unicode escape sequence in jsonpath input"))
	case code == 0:
		s.fail(pgerr.New(pgerr.UntranslatableCharacter, "unsupported Unicode escape sequence").
			WithDetail(`\u0000 cannot be converted to text.`))
	}
	return rune(code)
}
