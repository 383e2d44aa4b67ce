package textsearch

import (
	"strings"

	"yisql/internal/base/pgerr"
)

// operatorBytes end a word of a query that is not in quotes.
const operatorBytes = "!&|()<"

// lexer reads what the text formats of vectors and queries share.
type lexer struct {
	text source
	next int
	// typeName is tsvector or tsquery.
	typeName string
}

func (l *lexer) peek() byte { return l.text.at(l.next) }

func (l *lexer) atEnd() bool { return l.next >= len(l.text) }

func (l *lexer) accept(c byte) bool {
	if l.peek() != c {
		return false
	}
	l.next++
	return true
}

func (l *lexer) skipSpace() { l.next = l.text.skip(l.next, space) }

func (l *lexer) fail(problem string) error {
	return pgerr.New(pgerr.SyntaxError, "%s: \"%s\"", problem, l.text)
}

func (l *lexer) syntaxError() error { return l.fail("syntax error in " + l.typeName) }

// number reads digits. A number above limit is read as limit.
func (l *lexer) number(limit int) (n int) {
	for ; l.text.is(l.next, digit); l.next++ {
		n = min(10*n+int(l.peek()-'0'), limit)
	}
	return n
}

// word reads a word in quotes, or else up to a space, a later colon or one of enders.
func (l *lexer) word(enders string) (string, error) {
	var word []byte
	quoted := l.accept('\'')
	for !l.atEnd() {
		c := l.peek()
		if !quoted && (c == ':' && word != nil || strings.IndexByte(enders, c) >= 0 || l.text.is(l.next, space)) {
			break
		}
		l.next++
		if quoted && c == '\'' && !l.accept('\'') {
			quoted = false
			break
		}
		if c == '\\' {
			if l.atEnd() {
				return "", l.fail("there is no escaped character")
			}
			c = l.peek()
			l.next++
		}
		word = append(word, c)
	}
	if quoted || word == nil {
		return "", l.syntaxError()
	}
	return string(word), nil
}

func appendQuoted(dst []byte, lexeme string) []byte {
	dst = append(dst, '\'')
	for _, c := range []byte(lexeme) {
		if c == '\'' || c == '\\' {
			dst = append(dst, c)
		}
		dst = append(dst, c)
	}
	return append(dst, '\'')
}
