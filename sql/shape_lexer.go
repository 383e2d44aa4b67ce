package sql

import "strings"

// shapeLexer splits the common spellings of SQL into tokens, many times faster
// than the parser's own scanner, and gives up on the rest.
type shapeLexer struct {
	text string
	at   int
}

type shapeKind uint8

const (
	shapeEnd shapeKind = iota
	shapeUnknown
	shapeWord
	shapeSymbol
	shapeString
	shapeNumber
	// shapeOpaque is a quoted name, or a string with a prefix such as E.
	shapeOpaque
)

type shapeToken struct {
	kind shapeKind
	// escaped means that a string has a doubled quote in it.
	escaped bool
	text    string
}

func (t shapeToken) isWord(word string) bool {
	return t.kind == shapeWord && len(t.text) == len(word) && strings.EqualFold(t.text, word)
}

func (t shapeToken) opensItem() bool { return t.text == "(" || t.text == "," }

func (t shapeToken) closesItem() bool { return t.text == ")" || t.text == "," }

func (t shapeToken) isDistance() bool {
	return t.text == "<->" || t.text == "<=>" || t.text == "<#>" || t.text == "<+>"
}

func (t shapeToken) isComparison() bool {
	switch t.text {
	case "=", "<>", "!=", "<", "<=", ">", ">=":
		return true
	}
	return false
}

func (l shapeLexer) peek() shapeToken { return l.next() }

func (l *shapeLexer) next() shapeToken {
	if !l.skipBlanks() {
		return shapeToken{kind: shapeUnknown}
	}
	start, token := l.at, shapeToken{kind: shapeSymbol}
	switch c := l.byteAt(0); {
	case l.at == len(l.text):
		token.kind = shapeEnd
	case c == '$':
		token.kind = shapeUnknown
	case c == '\'':
		token.kind, token.escaped = l.quoted(c, shapeString)
	case c == '"':
		token.kind, _ = l.quoted(c, shapeOpaque)
	case c-'0' <= 9 || c == '-' && l.byteAt(1)-'0' <= 9:
		token.kind = l.number()
	case isShapeLetter(c):
		token.kind = l.word()
	case c == ':' && l.byteAt(1) == ':':
		l.at += 2
	case isOperatorByte(c):
		l.operator()
	default:
		l.at++
	}
	token.text = l.text[start:l.at]
	if (token.kind == shapeString || token.kind == shapeNumber) && l.atIndirection() {
		token.kind = shapeUnknown
	}
	return token
}

// atIndirection reports whether a field or a subscript follows. A parameter may
// have those, but a constant may not.
func (l shapeLexer) atIndirection() bool {
	return l.skipBlanks() && (l.byteAt(0) == '.' || l.byteAt(0) == '[')
}

func isShapeLetter(c byte) bool { return (c|0x20)-'a' < 26 || c == '_' || c >= 0x80 }

func isOperatorByte(c byte) bool { return strings.IndexByte("+-*/<>=~!@#%^&|`?", c) >= 0 }

// operator stops before a comment, and before the sign of a number that follows
// one of SQL's own comparisons.
func (l *shapeLexer) operator() {
	start := l.at
	for l.at++; isOperatorByte(l.byteAt(0)); l.at++ {
		rest := l.text[l.at:]
		if strings.HasPrefix(rest, "--") || strings.HasPrefix(rest, "/*") ||
			rest[0] == '-' && l.byteAt(1)-'0' <= 9 && strings.Trim(l.text[start:l.at], "<=>") == "" {
			return
		}
	}
}

// byteAt looks ahead, and gives 0 past the end.
func (l *shapeLexer) byteAt(offset int) byte {
	if l.at+offset < len(l.text) {
		return l.text[l.at+offset]
	}
	return 0
}

// skipBlanks passes white space and comments. It gives up on a nested comment.
func (l *shapeLexer) skipBlanks() bool {
	for {
		switch c, rest := l.byteAt(0), l.text[l.at:]; {
		case c == ' ' || c == '\n' || c == '\t' || c == '\r':
			l.at++
		case strings.HasPrefix(rest, "--"):
			end := strings.IndexAny(rest, "\n\r")
			if end < 0 {
				end = len(rest)
			}
			l.at += end
		case strings.HasPrefix(rest, "/*"):
			end := strings.Index(rest[2:], "*/")
			if end < 0 || strings.Contains(rest[2:end+3], "/*") {
				return false
			}
			l.at += end + 4
		default:
			return true
		}
	}
}

func (l *shapeLexer) quoted(quote byte, kind shapeKind) (_ shapeKind, escaped bool) {
	for {
		end := strings.IndexByte(l.text[l.at+1:], quote)
		if end < 0 {
			return shapeUnknown, false
		}
		l.at += end + 2
		if l.byteAt(0) != quote {
			break
		}
		escaped = true
	}
	// A string may go on in another, on the next line.
	if after := *l; quote == '\'' && after.skipBlanks() && after.byteAt(0) == quote {
		return shapeUnknown, false
	}
	return kind, escaped
}

func (l *shapeLexer) word() shapeKind {
	start := l.at
	for c := l.byteAt(0); isShapeLetter(c) || c-'0' <= 9 || c == '$'; c = l.byteAt(0) {
		l.at++
	}
	if l.at-start > 1 || l.byteAt(0) != '\'' && l.byteAt(0) != '&' {
		return shapeWord
	}
	if l.byteAt(0) == '&' {
		return shapeUnknown
	}
	// A letter before a string changes its meaning, and may let \' stand in it.
	kind, _ := l.quoted('\'', shapeOpaque)
	if strings.Contains(l.text[start:l.at], `\'`) {
		return shapeUnknown
	}
	return kind
}

func (l *shapeLexer) number() shapeKind {
	digits := func() {
		for l.at++; l.byteAt(0)-'0' <= 9; l.at++ {
		}
	}
	digits()
	if l.byteAt(0) == '.' {
		digits()
	}
	if l.byteAt(0)|0x20 == 'e' {
		if sign := l.byteAt(1); sign == '-' || sign == '+' {
			l.at++
		}
		if l.byteAt(1)-'0' > 9 {
			return shapeUnknown
		}
		digits()
	}
	if isShapeLetter(l.byteAt(0)) {
		return shapeUnknown
	}
	return shapeNumber
}
