package types

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"yisql/internal/base/pgerr"
)

// maxJSONBBytes bounds a parsed jsonb, in which 1e100000 takes 100,000 digits.
const maxJSONBBytes = 256 << 20

// jsonParser checks JSON text. If decode is set it also writes it as a Doc,
// which is stricter: numbers must fit a numeric, and escapes must fit text.
type jsonParser struct {
	env    *Env
	text   string
	at     int
	decode bool
	out    []byte
	// ends is a stack of the offsets of entries in the containers being read.
	ends []int
}

func errJSON(detail string, args ...any) error {
	return pgerr.New(pgerr.InvalidTextRepresentation, "invalid input syntax for type json").WithDetail(detail, args...)
}

func (p *jsonParser) document() error {
	if err := p.value(0); err != nil {
		return err
	}
	p.peek()
	if p.at < len(p.text) {
		return p.expected("end of input")
	}
	return nil
}

// peek skips space and returns the next byte, or 0 at the end.
func (p *jsonParser) peek() byte {
	for ; p.at < len(p.text); p.at++ {
		if c := p.text[p.at]; c != ' ' && c != '\n' && c != '\t' && c != '\r' {
			return c
		}
	}
	return 0
}

func (p *jsonParser) accept(c byte) bool {
	if p.peek() != c {
		return false
	}
	p.at++
	return true
}

// word returns the next token, if that is not a string.
func (p *jsonParser) word() string {
	end := p.at
	for end < len(p.text) && strings.IndexByte(" \n\t\r,:[]{}\"", p.text[end]) < 0 {
		end++
	}
	return p.text[p.at:min(max(end, p.at+1), len(p.text))]
}

func (p *jsonParser) expected(what string) error {
	if p.at == len(p.text) {
		return errJSON("The input string ended unexpectedly.")
	}
	return errJSON(`Expected %s, but found "%.100s".`, what, p.word())
}

func (p *jsonParser) emit(d Doc) {
	if p.decode {
		p.out = append(p.out, d...)
	}
}

func (p *jsonParser) value(depth int) error {
	switch p.peek() {
	case '"':
		err := p.string()
		p.emit(StringDoc(""))
		return err
	case '[':
		return p.container(KindArray, ']', depth)
	case '{':
		return p.container(KindObject, '}', depth)
	case 0, ',', ':', ']', '}':
		return p.expected("JSON value")
	}
	word := p.word()
	p.at += len(word)
	switch {
	case word == "null":
		p.emit(NullDoc)
	case word == "true" || word == "false":
		p.emit(BoolDoc(word == "true"))
	case !IsJSONNumber(word):
		return errJSON(`Token "%.100s" is invalid.`, word)
	case p.decode:
		return p.number(word)
	}
	return nil
}

func (p *jsonParser) number(word string) error {
	n, err := numericCodec{}.parse(nil, word)
	p.out = append(append(p.out, n.bytes...), byte(KindNumber))
	if len(p.out) > maxJSONBBytes {
		return pgerr.New(pgerr.ProgramLimitExceeded, "total size of jsonb elements exceeds the maximum of %d bytes", maxJSONBBytes)
	}
	if err != nil {
		return err
	}
	return p.env.progress(len(p.out), len(n.bytes))
}

// IsJSONNumber reports whether JSON's grammar takes s for a number.
func IsJSONNumber(s string) bool {
	s = strings.TrimPrefix(s, "-")
	end := skipDigits(s, 0)
	if end == 0 || s[0] == '0' && end > 1 {
		return false
	}
	s = s[end:]
	if len(s) > 1 && s[0] == '.' && isDigit(s[1]) {
		s = s[skipDigits(s, 1):]
	}
	if len(s) < 2 || s[0]|0x20 != 'e' {
		return s == ""
	}
	s = s[1:]
	if s[0] == '+' || s[0] == '-' {
		s = s[1:]
	}
	return s != "" && skipDigits(s, 0) == len(s)
}

func (p *jsonParser) container(kind JSONKind, closer byte, depth int) error {
	if depth == MaxJSONDepth {
		return errJSONDepth()
	}
	p.at++
	start, first := len(p.out), len(p.ends)
	for more := !p.accept(closer); more; more = !p.accept(closer) {
		if len(p.ends) > first && !p.accept(',') {
			return p.expected(`"," or "` + string(closer) + `"`)
		}
		if !p.decode {
			p.ends = p.ends[:first]
		}
		if kind == KindObject {
			if err := p.key(); err != nil {
				return err
			}
			p.ends = append(p.ends, len(p.out)-start)
		}
		if err := p.value(depth + 1); err != nil {
			return err
		}
		p.ends = append(p.ends, len(p.out)-start)
	}
	if p.decode {
		p.out = appendTable(p.out, kind, p.ends[first:])
		if kind == KindObject {
			p.sortMembers(start)
		}
	}
	p.ends = p.ends[:first]
	// Sorting copies a member once for each object around it.
	return p.env.progress(len(p.out), len(p.out)-start)
}

func (p *jsonParser) key() error {
	if p.peek() != '"' {
		return p.expected("string")
	}
	if err := p.string(); err != nil {
		return err
	}
	if !p.accept(':') {
		return p.expected(`":"`)
	}
	return nil
}

// sortMembers rewrites the object just written, unless its keys came in order.
func (p *jsonParser) sortMembers(start int) {
	object, sorted := BytesValue(p.out[start:]).Doc(), true
	for i := 1; sorted && i < object.Len(); i++ {
		sorted = compareKeys(string(object.entry(2*i-2)), string(object.entry(2*i))) < 0
	}
	if sorted {
		return
	}
	members := make([]Member, 0, object.Len())
	for key, value := range object.All() {
		members = append(members, Member{key, value})
	}
	p.out = append(p.out[:start], ObjectDoc(members)...)
}

// string reads a quoted string, and writes its bare contents.
func (p *jsonParser) string() error {
	for p.at++; ; {
		start := p.at
		for p.at < len(p.text) && p.text[p.at] >= ' ' && p.text[p.at] != '"' && p.text[p.at] != '\\' {
			p.at++
		}
		p.emit(Doc(p.text[start:p.at]))
		switch rest := p.text[p.at:]; {
		case rest == "" || rest == `\`:
			return errJSON("The input string ended unexpectedly.")
		case rest[0] == '"':
			p.at++
			return nil
		case rest[0] < ' ':
			return errJSON("Character with value 0x%02x must be escaped.", rest[0])
		}
		if err := p.escape(); err != nil {
			return err
		}
	}
}

const (
	jsonEscapes = `"\bfnrt/`
	jsonEscaped = "\"\\\b\f\n\r\t/"
)

func (p *jsonParser) escape() error {
	letter := p.text[p.at+1]
	if i := strings.IndexByte(jsonEscapes, letter); i >= 0 {
		p.emit(Doc(jsonEscaped[i : i+1]))
		p.at += 2
		return nil
	}
	if letter != 'u' {
		return errJSON(`Escape sequence "\%.1s" is invalid.`, p.text[p.at+1:])
	}
	r, ok := p.codeUnit()
	switch {
	case !ok:
		return errJSON(`"\u" must be followed by four hexadecimal digits.`)
	case !p.decode:
		return nil
	case r == 0:
		return pgerr.New(pgerr.UntranslatableCharacter, "unsupported Unicode escape sequence").
			WithDetail(`\u0000 cannot be converted to text.`)
	case utf16.IsSurrogate(r):
		low, _ := p.codeUnit()
		r = utf16.DecodeRune(r, low)
		if r == utf8.RuneError {
			return errJSON("Unicode low surrogate must follow a high surrogate.")
		}
	}
	p.out = utf8.AppendRune(p.out, r)
	return nil
}

func (p *jsonParser) codeUnit() (rune, bool) {
	digits, ok := strings.CutPrefix(p.text[p.at:], `\u`)
	if !ok || len(digits) < 4 {
		return 0, false
	}
	unit, err := strconv.ParseUint(digits[:4], 16, 16)
	p.at += len(`\u0000`)
	return rune(unit), err == nil
}

// AppendJSONString appends s in quotes, with JSON's escapes.
func AppendJSONString(dst []byte, s string) []byte {
	const hex = "0123456789abcdef"
	dst = append(dst, '"')
	start := 0
	for i := range len(s) {
		c := s[i]
		if c >= ' ' && c != '"' && c != '\\' {
			continue
		}
		dst, start = append(dst, s[start:i]...), i+1
		if j := strings.IndexByte(jsonEscaped, c); j >= 0 {
			dst = append(dst, '\\', jsonEscapes[j])
		} else {
			dst = append(dst, '\\', 'u', '0', '0', hex[c>>4], hex[c&0xf])
		}
	}
	return append(append(dst, s[start:]...), '"')
}
