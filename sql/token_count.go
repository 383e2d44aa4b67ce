package sql

import "strings"

// CountTokens returns at least the number of tokens and comments in text. It
// allocates nothing, where the parser's scanner takes hundreds of bytes for
// each, so it can tell beforehand what a statement would cost.
func CountTokens(text string) (count int) {
	afterEscapes := false
	for l := (shapeLexer{text: text}); l.at < len(text); count++ {
		for l.byteAt(0) == ' ' || l.byteAt(0) == '\n' {
			l.at++
		}
		switch c, start := l.byteAt(0), l.at; {
		case c == '\'' && afterEscapes:
			// It may continue the E'' before it, and then we cannot tell where it ends.
			return count + len(text) - start
		case c|0x20 == 'e' && l.byteAt(1) == '\'':
			l.skipEscapedString()
			afterEscapes = true
		case c == '-' && l.byteAt(1) == '-':
			for l.at < len(text) && text[l.at] != '\n' && text[l.at] != '\r' {
				l.at++
			}
		case c <= ' ':
			l.at++
		default:
			afterEscapes = false
			if !l.skipToken() {
				return count + len(text) - start
			}
		}
	}
	return count
}

// skipToken reports false if the scanner might see the token differently.
func (l *shapeLexer) skipToken() bool {
	switch c := l.byteAt(0); {
	case c == '\'' || c == '"':
		l.skipPast(1, l.text[l.at:l.at+1])
	case c == '/' && l.byteAt(1) == '*':
		l.skipComment()
	case c == '$':
		l.skipDollar()
	case c-'0' <= 9:
		return l.number() == shapeNumber
	case isShapeLetter(c):
		for c := l.byteAt(0); isShapeLetter(c) || c-'0' <= 9 || c == '$'; c = l.byteAt(0) {
			l.at++
		}
	default:
		l.at++
	}
	return true
}

// skipPast passes n bytes, and then all up to and including end.
func (l *shapeLexer) skipPast(n int, end string) {
	_, rest, _ := strings.Cut(l.text[l.at+n:], end)
	l.at = len(l.text) - len(rest)
}

func (l *shapeLexer) skipEscapedString() {
	for l.at += 2; l.at < len(l.text); l.at++ {
		if c := l.byteAt(0); c == '\\' || c == '\'' && l.byteAt(1) == '\'' {
			l.at++
		} else if c == '\'' {
			break
		}
	}
	l.at++
}

func (l *shapeLexer) skipComment() {
	l.at += 2
	for depth := 1; depth > 0 && l.at < len(l.text); l.at++ {
		switch rest := l.text[l.at:]; {
		case strings.HasPrefix(rest, "/*"):
			l.at, depth = l.at+1, depth+1
		case strings.HasPrefix(rest, "*/"):
			l.at, depth = l.at+1, depth-1
		}
	}
}

// skipDollar passes a parameter, a string in dollar quotes, or a lone dollar.
func (l *shapeLexer) skipDollar() {
	n := 1
	if l.byteAt(1)-'0' <= 9 {
		for l.byteAt(n)-'0' <= 9 {
			n++
		}
		l.at += n
		return
	}
	for isShapeLetter(l.byteAt(n)) || l.byteAt(n)-'0' <= 9 {
		n++
	}
	if l.byteAt(n) != '$' {
		l.at++
		return
	}
	l.skipPast(n+1, l.text[l.at:l.at+n+1])
}
