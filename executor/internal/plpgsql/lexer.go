package plpgsql

import (
	"strings"
	"unicode/utf8"
)

// maxNameBytes is the length to which PostgreSQL cuts a name.
const maxNameBytes = 63

type tokenKind uint8

const (
	endToken tokenKind = iota
	// wordToken is a keyword, a name without quotes, or a parameter such as $1.
	wordToken
	quotedToken
	stringToken
	numberToken
	symbolToken
	// brokenToken is a string, a name or a comment that never ends. Its text says which.
	brokenToken
)

type token struct {
	kind tokenKind
	// text is a name as the catalog would have it, and anything else as it was written.
	text             string
	start, end, line int
}

// is reports whether the token is that keyword or symbol.
func (t token) is(text string) bool {
	return t.text == text && (t.kind == wordToken || t.kind == symbolToken)
}

func (t token) isName() bool { return t.kind == wordToken || t.kind == quotedToken }

// lexer splits a body into tokens. A copy of it is a place to come back to. It need
// agree with PostgreSQL's scanner only on where strings and comments end.
type lexer struct {
	source   string
	at, line int
}

func (l *lexer) next() token {
	from := l.at
	closed := l.skipBlanks()
	l.line += strings.Count(l.source[from:l.at], "\n")
	t := token{kind: brokenToken, text: "/* comment", start: l.at, line: l.line}
	if closed {
		t.kind, t.text = l.scan()
	}
	t.end = l.at
	l.line += strings.Count(l.source[t.start:t.end], "\n")
	return t
}

func (l *lexer) scan() (tokenKind, string) {
	start := l.at
	kind := symbolToken
	switch c := l.byteAt(0); {
	case l.at == len(l.source):
		kind = endToken
	case c == '\'', c|0x20 == 'e' && l.byteAt(1) == '\'':
		if !l.skipString() {
			return brokenToken, "quoted string"
		}
		kind = stringToken
	case c == '"':
		if !l.skipQuoted('"', false) {
			return brokenToken, "quoted identifier"
		}
		return quotedToken, clipName(strings.ReplaceAll(l.source[start+1:l.at-1], `""`, `"`))
	case c == '$':
		kind = l.dollar()
		if kind == brokenToken {
			return kind, "dollar-quoted string"
		}
	case isDigit(c), c == '.' && isDigit(l.byteAt(1)):
		l.skipNumber()
		kind = numberToken
	case isLetter(c):
		for isLetter(l.byteAt(0)) || isDigit(l.byteAt(0)) || l.byteAt(0) == '$' {
			l.at++
		}
		return wordToken, clipName(strings.Map(lowerASCII, l.source[start:l.at]))
	case c == ':' && l.byteAt(1) == '=', c == l.byteAt(1) && strings.IndexByte(":.<>", c) >= 0:
		l.at += 2
	default:
		l.at++
	}
	return kind, l.source[start:l.at]
}

// byteAt looks ahead, and gives 0 past the end.
func (l *lexer) byteAt(offset int) byte {
	if l.at+offset < len(l.source) {
		return l.source[l.at+offset]
	}
	return 0
}

// skipBlanks passes white space and comments. It is false if a comment never ends.
func (l *lexer) skipBlanks() bool {
	for {
		l.skipSpace()
		if l.byteAt(0) != '/' || l.byteAt(1) != '*' {
			return true
		}
		l.at += 2
		for depth := 1; depth > 0; {
			switch rest := l.source[l.at:]; {
			case rest == "":
				return false
			case strings.HasPrefix(rest, "/*"):
				l.at, depth = l.at+2, depth+1
			case strings.HasPrefix(rest, "*/"):
				l.at, depth = l.at+2, depth-1
			default:
				l.at++
			}
		}
	}
}

// skipSpace passes white space, and the comments that end with their line.
func (l *lexer) skipSpace() {
	for {
		switch c := l.byteAt(0); {
		case c == ' ', c == '\n', c == '\t', c == '\r', c == '\f':
			l.at++
		case c == '-' && l.byteAt(1) == '-':
			for l.at < len(l.source) && l.byteAt(0) != '\n' && l.byteAt(0) != '\r' {
				l.at++
			}
		default:
			return
		}
	}
}

// skipString passes a string, which may go on in another on a later line.
func (l *lexer) skipString() bool {
	escapes := l.byteAt(0) != '\''
	if escapes {
		l.at++
	}
	for l.skipQuoted('\'', escapes) {
		end := l.at
		l.skipSpace()
		if l.byteAt(0) != '\'' || !strings.ContainsAny(l.source[end:l.at], "\n\r") {
			l.at = end
			return true
		}
	}
	return false
}

func (l *lexer) skipQuoted(quote byte, escapes bool) bool {
	for l.at++; l.at < len(l.source); l.at++ {
		switch c := l.byteAt(0); {
		case c == '\\' && escapes, c == quote && l.byteAt(1) == quote:
			l.at++
		case c == quote:
			l.at++
			return true
		}
	}
	l.at = len(l.source)
	return false
}

// dollar passes a parameter, a string in dollar quotes, or a lone dollar.
func (l *lexer) dollar() tokenKind {
	n := 1
	if isDigit(l.byteAt(n)) {
		for isDigit(l.byteAt(n)) {
			n++
		}
		l.at += n
		return wordToken
	}
	for isLetter(l.byteAt(n)) || isDigit(l.byteAt(n)) {
		n++
	}
	if l.byteAt(n) != '$' {
		l.at++
		return symbolToken
	}
	_, rest, closed := strings.Cut(l.source[l.at+n+1:], l.source[l.at:l.at+n+1])
	l.at = len(l.source) - len(rest)
	if !closed {
		return brokenToken
	}
	return stringToken
}

// skipNumber stops before the dots of 1..10.
func (l *lexer) skipNumber() {
	l.skipDigits()
	if l.byteAt(0) == '.' && l.byteAt(1) != '.' {
		l.at++
		l.skipDigits()
	}
	if l.byteAt(0)|0x20 == 'e' && isDigit(l.byteAt(1)) {
		l.at++
		l.skipDigits()
	}
}

func (l *lexer) skipDigits() {
	for isDigit(l.byteAt(0)) {
		l.at++
	}
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' || c >= utf8.RuneSelf }

func lowerASCII(r rune) rune {
	if 'A' <= r && r <= 'Z' {
		return r - 'A' + 'a'
	}
	return r
}

func clipName(name string) string {
	if len(name) <= maxNameBytes {
		return name
	}
	return strings.ToValidUTF8(name[:maxNameBytes], "")
}
