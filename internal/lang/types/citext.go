package types

import (
	"cmp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// caselessOrder sorts citext, which is stored as it was written. Its key is that of
// the text in lower case.
type caselessOrder struct{}

func (caselessOrder) compare(a, b Value) int {
	x, y := a.bytes, b.bytes
	for x != "" && y != "" {
		r, i := utf8.DecodeRuneInString(x)
		s, j := utf8.DecodeRuneInString(y)
		if order := cmp.Compare(unicode.ToLower(r), unicode.ToLower(s)); order != 0 {
			return order
		}
		x, y = x[i:], y[j:]
	}
	return cmp.Compare(len(x), len(y))
}

func (caselessOrder) key(dst []byte, v Value) []byte {
	return appendStringKey(dst, strings.ToLower(v.bytes))
}
