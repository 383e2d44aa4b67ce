package textsearch

import (
	"iter"
	"strings"
)

// tokenizer cuts a text into tokens. At each place it tries the kinds that can begin
// there, in a fixed order. Each attempt returns the token's end, or 0 if it fails.
type tokenizer struct {
	text source
	next int
	// inCompound is set while the parts of a hyphenated word are being repeated.
	inCompound bool
	// pathStart and pathEnd are set while the host and the path of a URL are.
	pathStart, pathEnd int
	// inScript is set within <script> and <style>, whose content is blank.
	inScript bool

	// These keep the time linear, by remembering how far failed attempts have read.
	noHostBefore, noFileBefore int
	readForTags                int
}

// Tokens returns the tokens of a text. A URL or a hyphenated word is followed by its parts.
func Tokens(text string) iter.Seq[Token] {
	return func(yield func(Token) bool) {
		t := tokenizer{text: source(text)}
		for t.more() {
			if !yield(t.token()) {
				return
			}
		}
	}
}

func (t *tokenizer) more() bool { return t.next < len(t.text) }

func (t *tokenizer) token() Token {
	start := t.next
	kind, end := t.match(start)
	switch {
	case kind == url:
		t.pathEnd = end
	case kind.repeated():
		t.inCompound = true
	default:
		t.next = end
	}
	return Token{kind, string(t.text[start:end])}
}

func (t *tokenizer) match(i int) (Kind, int) {
	s := t.text
	if i < t.pathEnd {
		if i < t.pathStart {
			return host, t.pathStart
		}
		return urlPath, t.pathEnd
	}
	if t.inCompound {
		if s[i] == '-' && s.is(i+1, alphanumeric|mark) {
			return blank, i + 1
		}
		if end, seen := s.part(i); end > 0 {
			return byContent(seen, asciiPart, part, numPart), end
		}
		t.inCompound = false
	}
	first, width := s.class(i)
	var kind Kind
	end := 0
	switch c := s[i]; {
	case c == '<':
		kind, end = tag, t.tag(i)
	case t.inScript:
	case first&letter != 0:
		return t.word(i)
	case first == digit:
		return t.number(i)
	case c == '-' || c == '+':
		kind, end = s.signedNumber(i)
	case c == '&':
		kind, end = entity, s.entity(i)
	case c == '/' || c == '~' || c == '.':
		kind, end = file, t.path(i)
	}
	if end > 0 {
		return kind, end
	}
	return blank, t.blank(i + width)
}

func (t *tokenizer) blank(i int) int {
	s := t.text
	for i < len(s) && s[i] != '<' {
		c, width := s.class(i)
		if !t.inScript && (c&alphanumeric != 0 || s[i] == '-' || s[i] == '+' || s[i] == '&' || s[i] == '/') {
			break
		}
		i += width
	}
	return i
}

// byContent chooses among the kinds for ASCII letters, any letters, and letters with digits.
func byContent(seen class, ascii, letters, mixed Kind) Kind {
	switch {
	case seen&digit != 0:
		return mixed
	case seen == asciiLetter:
		return ascii
	}
	return letters
}

// word matches whatever begins with a letter, or with digits and then a letter.
func (t *tokenizer) word(start int) (Kind, int) {
	s := t.text
	end, seen := s.run(start, alphanumeric|mark)
	kind := byContent(seen, asciiWord, word, numWord)
	after := s.at(end)
	if after == ' ' {
		return kind, end
	}
	if kind, end := t.address(start); end > 0 {
		return kind, end
	}
	switch {
	case after == '-':
		if kind, end := s.compound(end, seen); end > 0 {
			return kind, end
		}
	case kind == word:
	case after == '@':
		if end := s.domain(end+1, 0); end > 0 {
			return email, end
		}
	case after == '/' || after == '.':
		if end := t.fileAfterName(end); end > 0 {
			return file, end
		}
	case kind == asciiWord && strings.HasPrefix(string(s[end:]), "://"):
		return protocol, end + len("://")
	}
	return kind, end
}

// part matches one part of a hyphenated word, which digits alone cannot be.
func (s source) part(i int) (end int, seen class) {
	if !s.is(i, alphanumeric) {
		return 0, 0
	}
	end, seen = s.run(i, alphanumeric|mark)
	if seen == digit {
		return 0, 0
	}
	return end, seen
}

// compound matches the rest of a hyphenated word, from its first hyphen.
func (s source) compound(hyphen int, seen class) (Kind, int) {
	last := 0
	for s.at(hyphen) == '-' {
		end, more := s.part(hyphen + 1)
		if end == 0 {
			break
		}
		seen |= more
		hyphen, last = end, end
	}
	return byContent(seen, asciiCompound, compound, numCompound), last
}

// number matches whatever begins with a digit.
func (t *tokenizer) number(start int) (Kind, int) {
	s := t.text
	digits := s.skip(start, digit)
	if end := s.exponent(digits); end > 0 {
		return scientific, end
	}
	if s.is(digits, letter|mark) {
		return t.word(start)
	}
	if kind, end := t.address(start); end > 0 {
		return kind, end
	}
	if s.at(digits) == '/' {
		if end := t.fileAfterName(digits); end > 0 {
			return file, end
		}
	}
	return s.fraction(digits, unsigned)
}

func (s source) signedNumber(sign int) (Kind, int) {
	digits := s.skip(sign+1, digit)
	if digits == sign+1 {
		return 0, 0
	}
	if end := s.exponent(digits); end > 0 {
		return scientific, end
	}
	kind, end := s.fraction(digits, signed)
	if kind == version {
		return blank, sign + 1
	}
	return kind, end
}

// fraction matches what follows an integer that ends at i.
func (s source) fraction(i int, integer Kind) (Kind, int) {
	points := 0
	for s.at(i) == '.' && s.is(i+1, digit) {
		i = s.skip(i+1, digit)
		points++
	}
	switch {
	case points == 0:
		return integer, i
	case points > 1:
		return version, i
	}
	if end := s.exponent(i); end > 0 {
		return scientific, end
	}
	return decimal, i
}

func (s source) exponent(i int) int {
	if s.at(i) != 'e' && s.at(i) != 'E' {
		return 0
	}
	i++
	if s.at(i) == '+' || s.at(i) == '-' {
		i++
	}
	if !s.is(i, digit) {
		return 0
	}
	return s.skip(i, digit)
}
