package textsearch

import (
	"unicode"
	"unicode/utf8"
)

// Kind is a kind of token. The numbers are those of ts_token_type.
type Kind uint8

const (
	asciiWord Kind = iota + 1
	word
	numWord
	email
	url
	host
	scientific
	version
	numPart
	part
	asciiPart
	blank
	tag
	protocol
	numCompound
	asciiCompound
	compound
	urlPath
	file
	decimal
	signed
	unsigned
	entity
)

// Kinds has the name and the description of each Kind. There is no kind 0.
var Kinds = [...]struct{ Alias, Description string }{
	asciiWord:     {"asciiword", "Word, all ASCII"},
	word:          {"word", "Word, all letters"},
	numWord:       {"numword", "Word, letters and digits"},
	email:         {"email", "Email address"},
	url:           {"url", "URL"},
	host:          {"host", "Host"},
	scientific:    {"sfloat", "Scientific notation"},
	version:       {"version", "Version number"},
	numPart:       {"hword_numpart", "Hyphenated word part, letters and digits"},
	part:          {"hword_part", "Hyphenated word part, all letters"},
	asciiPart:     {"hword_asciipart", "Hyphenated word part, all ASCII"},
	blank:         {"blank", "Space symbols"},
	tag:           {"tag", "XML tag"},
	protocol:      {"protocol", "Protocol head"},
	numCompound:   {"numhword", "Hyphenated word, letters and digits"},
	asciiCompound: {"asciihword", "Hyphenated word, all ASCII"},
	compound:      {"hword", "Hyphenated word, all letters"},
	urlPath:       {"url_path", "URL path"},
	file:          {"file", "File or path name"},
	decimal:       {"float", "Decimal notation"},
	signed:        {"int", "Signed integer"},
	unsigned:      {"uint", "Unsigned integer"},
	entity:        {"entity", "XML entity"},
}

// repeated reports whether the tokens that follow spell this one out again in parts.
func (k Kind) repeated() bool {
	return k == url || k == numCompound || k == asciiCompound || k == compound
}

// Token is a piece of a text.
type Token struct {
	Kind Kind
	Text string
}

// class is a set of kinds of character.
type class uint8

const (
	asciiLetter class = 1 << iota
	otherLetter
	digit
	// mark is an accent or the like, which goes on a word but cannot begin one.
	mark
	space

	letter       = asciiLetter | otherLetter
	alphanumeric = letter | digit
)

var asciiClasses = func() (classes [utf8.RuneSelf]class) {
	for c := 'a'; c <= 'z'; c++ {
		classes[c] = asciiLetter
		classes[unicode.ToUpper(c)] = asciiLetter
	}
	for c := '0'; c <= '9'; c++ {
		classes[c] = digit
	}
	for _, c := range " \t\n\v\f\r" {
		classes[c] = space
	}
	return classes
}()

// classify follows the C library's UTF-8 locales, where other scripts' digits are
// letters, and a no-break space is no space.
func classify(r rune) class {
	switch {
	case r < utf8.RuneSelf:
		return asciiClasses[r]
	case unicode.IsLetter(r), unicode.In(r, unicode.Nd, unicode.Nl, unicode.Other_Alphabetic):
		return otherLetter
	case unicode.IsMark(r):
		return mark
	case unicode.IsSpace(r) && r != 0x85 && r != 0xa0 && r != 0x2007 && r != 0x202f:
		return space
	}
	return 0
}

// source is a text that can be read past its end, where it has no class and zero bytes.
type source string

func (s source) at(i int) byte {
	if i < len(s) {
		return s[i]
	}
	return 0
}

// class returns the class and the width of the character at i.
func (s source) class(i int) (class, int) {
	if i >= len(s) {
		return 0, 0
	}
	if s[i] < utf8.RuneSelf {
		return asciiClasses[s[i]], 1
	}
	r, width := utf8.DecodeRuneInString(string(s[i:]))
	return classify(r), width
}

func (s source) is(i int, set class) bool {
	c, _ := s.class(i)
	return c&set != 0
}

// run returns the end of the characters of a set that begin at i, and the classes among them.
func (s source) run(i int, set class) (end int, seen class) {
	for i < len(s) {
		var c class
		width := 1
		if s[i] < utf8.RuneSelf {
			c = asciiClasses[s[i]]
		} else {
			c, width = s.class(i)
		}
		if c&set == 0 {
			break
		}
		seen |= c
		i += width
	}
	return i, seen
}

func (s source) skip(i int, set class) int {
	end, _ := s.run(i, set)
	return end
}

// IsAlphanumeric reports whether r is a letter or a digit.
func IsAlphanumeric(r rune) bool { return classify(r)&alphanumeric != 0 }
