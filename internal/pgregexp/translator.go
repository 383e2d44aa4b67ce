package pgregexp

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"yisql/internal/pgerr"
)

// translator rewrites a pattern, one token at a time.
type translator struct {
	options
	rest string
	// lazy is set once a non-greedy quantifier has been seen.
	lazy bool
}

const wordCharacters = `\pL\p{Nd}_`

var (
	bounds      = regexp.MustCompile(`^\d+(,\d*)?$`)
	constraints = map[rune]string{'A': `\A`, 'Z': `\z`, 'm': `\b`, 'M': `\b`, 'y': `\b`, 'Y': `\B`}
	escapes     = map[rune]string{
		'a': `\a`, 'b': `\x08`, 'B': `\\`, 'e': `\x1b`, 'f': `\f`, 'n': `\n`, 'r': `\r`, 't': `\t`, 'v': `\v`,
		'd': `\d`, 'D': `\D`, 's': `[:space:]`, 'S': `[:^space:]`, 'w': wordCharacters, 'W': `\W`, '0': `\x00`,
	}
	hexDigits = map[rune]int{'x': 255, 'u': 4, 'U': 8}
	// unicodeClasses are those that Go would limit to ASCII.
	unicodeClasses = map[string]string{
		"alpha": `\pL`, "alnum": `\pL\p{Nd}`, "upper": `\p{Lu}`, "lower": `\p{Ll}`, "word": wordCharacters,
	}
)

func (t *translator) translate(pattern string) (string, error) {
	if t.literal {
		return regexp.QuoteMeta(pattern), nil
	}
	var out strings.Builder
	for t.rest = pattern; t.rest != ""; {
		token, err := t.token()
		if err != nil {
			return "", err
		}
		out.WriteString(token)
	}
	return out.String(), nil
}

func (t *translator) next() rune {
	r, size := utf8.DecodeRuneInString(t.rest)
	t.rest = t.rest[size:]
	return r
}

func (t *translator) skip(prefix string) (found bool) {
	t.rest, found = strings.CutPrefix(t.rest, prefix)
	return found
}

func (t *translator) token() (string, error) {
	if t.skip("[[:<:]]") || t.skip("[[:>:]]") {
		return `\b`, nil
	}
	r := t.next()
	switch {
	case t.expanded && unicode.IsSpace(r):
		return "", nil
	case t.expanded && r == '#':
		_, t.rest, _ = strings.Cut(t.rest, "\n")
		return "", nil
	case r == '\\':
		return t.escapeOutsideBrackets()
	case r == '[':
		return t.brackets()
	case r == '(' && t.skip("?"):
		return t.specialGroup()
	case r == '{' && t.rest != "" && '0' <= t.rest[0] && t.rest[0] <= '9':
		// Go would take a malformed bound for plain text.
		if bound, _, closed := strings.Cut(t.rest, "}"); !closed || !bounds.MatchString(bound) {
			return "", invalid("invalid repetition count(s)")
		}
	case strings.ContainsRune("*+?}", r) && strings.HasPrefix(t.rest, "?"):
		t.lazy = true
	}
	return string(r), nil
}

func (t *translator) specialGroup() (string, error) {
	switch {
	case t.skip(":"):
		return "(?:", nil
	case t.skip("#"):
		_, t.rest, _ = strings.Cut(t.rest, ")")
		return "", nil
	case t.skip("=") || t.skip("!") || t.skip("<=") || t.skip("<!"):
		return "", pgerr.Unsupported("lookaround in a regular expression")
	}
	return "", invalid("quantifier operand invalid")
}

func (t *translator) escapeOutsideBrackets() (string, error) {
	r, _ := utf8.DecodeRuneInString(t.rest)
	if constraint, ok := constraints[r]; ok {
		t.next()
		return constraint, nil
	}
	if t.skip("W") {
		return "[^" + wordCharacters + "]", nil
	}
	members, err := t.escape()
	return "[" + members + "]", err
}

// escape returns what follows a backslash in a form that suits brackets.
func (t *translator) escape() (string, error) {
	if t.rest == "" {
		return "", invalid(`invalid escape \ sequence`)
	}
	r := t.next()
	switch {
	case escapes[r] != "":
		return escapes[r], nil
	case '1' <= r && r <= '9':
		return "", pgerr.Unsupported("a back reference in a regular expression")
	case hexDigits[r] > 0:
		digits := min(hexDigits[r], len(t.rest)-len(strings.TrimLeft(t.rest, "0123456789abcdefABCDEF")))
		if code, err := strconv.ParseUint(t.rest[:digits], 16, 21); err == nil && (r == 'x' || digits == hexDigits[r]) {
			t.rest = t.rest[digits:]
			return quote(rune(code)), nil
		}
	case r >= utf8.RuneSelf || !unicode.IsLetter(r):
		return quote(r), nil
	}
	return "", invalid(`invalid escape \ sequence`)
}

func quote(r rune) string { return fmt.Sprintf(`\x{%x}`, r) }

func (t *translator) brackets() (string, error) {
	var out strings.Builder
	out.WriteByte('[')
	if t.skip("^") {
		out.WriteByte('^')
		if t.lineStops {
			out.WriteString(`\n`)
		}
	}
	for first := true; first || !t.skip("]"); first = false {
		member, err := t.bracketMember(first)
		if err != nil {
			return "", err
		}
		out.WriteString(member)
	}
	return out.String() + "]", nil
}

func (t *translator) bracketMember(first bool) (string, error) {
	switch {
	case t.rest == "":
		return "", invalid("brackets [] not balanced")
	case t.skip(`\`):
		return t.escape()
	case t.skip("[.") || t.skip("[="):
		return "", pgerr.Unsupported("a collating element in a regular expression")
	case t.skip("[:"):
		var name string
		name, t.rest, _ = strings.Cut(t.rest, ":]")
		if class, ok := unicodeClasses[name]; ok {
			return class, nil
		}
		return "[:" + name + ":]", nil
	case !first && t.skip("-"):
		return "-", nil
	}
	return quote(t.next()), nil
}
