package pgregexp

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"yisql/internal/base/pgerr"
)

const (
	// firstSet stands for set 0. No character from here on has another case.
	firstSet = 0xf0000
	maxSets  = unicode.MaxRune - firstSet

	// regexp/syntax has no assertions for the ends of a word. Named groups, which
	// PostgreSQL lacks, carry them through it.
	wordStartName, wordEndName = "start", "end"
	wordStartGroup             = "(?P<" + wordStartName + ">)"
	wordEndGroup               = "(?P<" + wordEndName + ">)"
)

// translator rewrites a pattern, one token at a time.
type translator struct {
	options
	rest string
	// lazy is set once a non-greedy quantifier has been seen.
	lazy bool

	sets []set
	// numbers finds a set by its spelling.
	numbers map[string]int
}

var (
	bounds      = regexp.MustCompile(`^0*(\d+)(?:(,)(?:0*(\d+))?)?\}`)
	constraints = map[rune]string{'A': `\A`, 'Z': `\z`, 'm': wordStartGroup, 'M': wordEndGroup, 'y': `\b`, 'Y': `\B`}
	escapes     = map[rune]rune{
		'a': '\a', 'b': '\b', 'B': '\\', 'e': 0x1b, 'f': '\f', 'n': '\n', 'r': '\r', 't': '\t', 'v': '\v', '0': 0,
	}
	classEscapes = map[rune]string{'d': "digit", 's': "space", 'w': "word"}
	hexDigits    = map[rune]int{'x': 255, 'u': 4, 'U': 8}
)

func (t *translator) translate(pattern string) (string, error) {
	var out strings.Builder
	t.numbers = map[string]int{}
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
	start := t.rest
	switch {
	case t.literal:
		return t.atom(start, single(t.next()))
	case t.skip("[[:<:]]"):
		return wordStartGroup, nil
	case t.skip("[[:>:]]"):
		return wordEndGroup, nil
	}
	r := t.next()
	switch {
	case t.expanded && unicode.IsSpace(r):
		return "", nil
	case t.expanded && r == '#':
		_, t.rest, _ = strings.Cut(t.rest, "\n")
		return "", nil
	case r == '\\':
		return t.escapeOutsideBrackets(start)
	case r == '[':
		return t.brackets(start)
	case r == '.':
		return t.atom(start, t.anyCharacter())
	case r == '(' && t.skip("?"):
		return t.specialGroup()
	case r == '{' && t.rest != "" && isDigit(rune(t.rest[0])):
		return t.bound()
	case strings.ContainsRune("*+?}", r) && strings.HasPrefix(t.rest, "?"):
		t.lazy = true
	}
	if strings.ContainsRune("()|*+?^$", r) {
		return string(r), nil
	}
	return t.atom(start, single(r))
}

// atom returns the character that stands for s, whose spelling began at start.
func (t *translator) atom(start string, s set) (string, error) {
	spelling := start[:len(start)-len(t.rest)]
	number, ok := t.numbers[spelling]
	if !ok {
		number = len(t.sets)
		s.ignoreCase = t.ignoreCase
		s.normalize()
		t.sets = append(t.sets, s)
		t.numbers[spelling] = number
	}
	if number >= maxSets {
		return "", tooComplex()
	}
	return string(rune(firstSet + number)), nil
}

// anyCharacter is a dot, and what negated brackets begin with.
func (t *translator) anyCharacter() set {
	var s set
	if t.lineStops {
		s = single('\n')
	}
	s.negated = true
	return s
}

// bound reads what follows a brace. Go would take a malformed bound, or one with
// leading zeros, for plain text.
func (t *translator) bound() (string, error) {
	parts := bounds.FindStringSubmatch(t.rest[:strings.IndexByte(t.rest, '}')+1])
	if parts == nil {
		return "", invalid("invalid repetition count(s)")
	}
	t.rest = t.rest[len(parts[0]):]
	t.lazy = t.lazy || strings.HasPrefix(t.rest, "?")
	return "{" + parts[1] + parts[2] + parts[3] + "}", nil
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

func (t *translator) escapeOutsideBrackets(start string) (string, error) {
	r, _ := utf8.DecodeRuneInString(t.rest)
	if constraint, ok := constraints[r]; ok {
		t.next()
		return constraint, nil
	}
	s, err := t.escape()
	if err != nil {
		return "", err
	}
	return t.atom(start, s)
}

// escape reads what follows a backslash.
func (t *translator) escape() (set, error) {
	if t.rest == "" {
		return set{}, invalid(`invalid escape \ sequence`)
	}
	r := t.next()
	if escaped, ok := escapes[r]; ok {
		return single(escaped), nil
	}
	switch {
	case classEscapes[r] != "":
		return set{classes: []string{classEscapes[r]}}, nil
	case r == 'D' || r == 'S' || r == 'W':
		return set{complements: []string{classEscapes[unicode.ToLower(r)]}}, nil
	case '1' <= r && r <= '9':
		return set{}, pgerr.Unsupported("a back reference in a regular expression")
	case hexDigits[r] > 0:
		digits := min(hexDigits[r], len(t.rest)-len(strings.TrimLeft(t.rest, "0123456789abcdefABCDEF")))
		code, err := strconv.ParseUint(t.rest[:digits], 16, 21)
		if err == nil && code <= unicode.MaxRune && (r == 'x' || digits == hexDigits[r]) {
			t.rest = t.rest[digits:]
			return single(rune(code)), nil
		}
	case r >= utf8.RuneSelf || !unicode.IsLetter(r):
		return single(r), nil
	}
	return set{}, invalid(`invalid escape \ sequence`)
}

func (t *translator) brackets(start string) (string, error) {
	var s set
	if t.skip("^") {
		s = t.anyCharacter()
	}
	for first := true; first || !t.skip("]"); first = false {
		member, err := t.bracketRange()
		if err != nil {
			return "", err
		}
		s.add(member)
	}
	return t.atom(start, s)
}

// bracketRange reads a member, or two with a hyphen between them.
func (t *translator) bracketRange() (set, error) {
	from, err := t.bracketMember()
	low, ok := from.only()
	if err != nil || !ok || strings.HasPrefix(t.rest, "-]") || !t.skip("-") {
		return from, err
	}
	to, err := t.bracketMember()
	if err != nil {
		return set{}, err
	}
	high, ok := to.only()
	if !ok || high < low {
		return set{}, invalid("invalid character range")
	}
	return set{ranges: []runeRange{{low, high}}}, nil
}

func (t *translator) bracketMember() (set, error) {
	switch {
	case t.rest == "":
		return set{}, invalid("brackets [] not balanced")
	case t.skip(`\`):
		return t.escape()
	case t.skip("[.") || t.skip("[="):
		return set{}, pgerr.Unsupported("a collating element in a regular expression")
	case t.skip("[:"):
		return t.namedClass()
	}
	return single(t.next()), nil
}

func (t *translator) namedClass() (set, error) {
	name, rest, closed := strings.Cut(t.rest, ":]")
	t.rest = rest
	switch {
	case !closed:
		return set{}, invalid("brackets [] not balanced")
	case classes[name] == nil:
		return set{}, invalid("invalid character class")
	case t.ignoreCase && (name == "upper" || name == "lower"):
		name = "alpha"
	}
	return set{classes: []string{name}}, nil
}
