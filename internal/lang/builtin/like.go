package builtin

import (
	"strings"
	"unicode/utf8"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

// matchableTypes may stand left of a pattern operator as they are.
var matchableTypes = []*types.Type{types.Text, types.Name, types.Bpchar}

func init() {
	like := with2(characters.like)
	ilike := with2(caselessLike)
	for _, t := range matchableTypes {
		operator(over(t, "~~(T, text) bool"), like)
		operator(over(t, "!~~(T, text) bool"), negated(like))
		operator(over(t, "~~*(T, text) bool"), ilike)
		operator(over(t, "!~~*(T, text) bool"), negated(ilike))
	}
	operator("~~(bytea, bytea) bool", with2(octets.like))
	operator("!~~(bytea, bytea) bool", negated(with2(octets.like)))
	function("like_escape(text, text) text", try2(characters.likeEscape))
	function("like_escape(bytea, bytea) bytea", try2(octets.likeEscape))

	function("similar_to_escape(text) text", try1(func(pattern string) (string, error) { return similarToRegexp(pattern, `\`) }))
	function("similar_to_escape(text, text) text", try2(similarToRegexp))
	function("substring(text, text, text) text", with3(func(c *Call, s, pattern, escape string) (types.Value, error) {
		pattern, err := similarToRegexp(pattern, escape)
		if err != nil {
			return types.Null, err
		}
		return regexpSubstring(c, s, pattern)
	}))
}

func caselessLike(c *Call, s, pattern string) (bool, error) {
	return characters.like(c, c.lower(s), c.lower(pattern))
}

// like matches without recursion: only the latest per cent sign ever needs to
// take more of s, since what the earlier ones matched can stay as it is.
func (u unit) like(c *Call, s, pattern string) (bool, error) {
	var retryText, retryPattern string
	for s != "" {
		literal, escaped := strings.CutPrefix(pattern, `\`)
		switch {
		case escaped && literal == "":
			return false, pgerr.New(pgerr.InvalidEscapeSequence, "LIKE pattern must not end with escape character")
		case pattern == "%":
			return true, nil
		case pattern != "" && pattern[0] == '%':
			pattern = pattern[1:]
			retryText, retryPattern = s, pattern
		case pattern != "" && pattern[0] == '_':
			s, pattern = s[u.offset(s, 1):], pattern[1:]
		case literal != "" && literal[0] == s[0]:
			s, pattern = s[1:], literal[1:]
		case retryPattern == "":
			return false, nil
		default:
			if err := c.spend(1 + len(retryPattern) - len(pattern)); err != nil {
				return false, err
			}
			retryText = retryText[u.offset(retryText, 1):]
			s, pattern = retryText, retryPattern
		}
	}
	return strings.TrimLeft(pattern, "%") == "", nil
}

func invalidEscapeString() error {
	return pgerr.New(pgerr.InvalidEscapeSequence, "invalid escape string").
		WithHint("Escape string must be empty or one character.")
}

// likeEscape rewrites a pattern to use the backslash as its escape.
func (u unit) likeEscape(pattern, escape string) (string, error) {
	if u.count(escape) > 1 {
		return "", invalidEscapeString()
	}
	var out strings.Builder
	for escaped := false; pattern != ""; {
		next := pattern[:u.offset(pattern, 1)]
		pattern = pattern[len(next):]
		switch {
		case escaped:
			escaped = false
		case next == escape:
			next, escaped = `\`, true
		case next == `\`:
			next = `\\`
		}
		out.WriteString(next)
	}
	return out.String(), nil
}

var (
	similarOperators = map[rune]string{'%': ".*", '_': ".", '(': "(?:", '\\': `\\`, '.': `\.`, '^': `\^`, '$': `\$`}
	// similarSeparators stand for the two escaped quotes that mark what
	// substring() returns. The part before them matches as little as it can.
	similarSeparators = []string{"){1,1}?(", "){1,1}(?:"}
)

// similarToRegexp translates a SIMILAR TO pattern.
func similarToRegexp(pattern, escape string) (string, error) {
	if utf8.RuneCountInString(escape) > 1 {
		return "", invalidEscapeString()
	}
	var out strings.Builder
	separators, escaped, inClass := similarSeparators, false, false
	for _, r := range pattern {
		next := string(r)
		switch {
		case escaped && r == '"' && !inClass:
			if len(separators) == 0 {
				return "", pgerr.New(pgerr.InvalidUseOfEscapeCharacter,
					"SQL regular expression may not contain more than two escape-double-quote separators")
			}
			next, separators, escaped = separators[0], separators[1:], false
		case escaped:
			next, escaped = `\`+next, false
		case next == escape:
			next, escaped = "", true
		case r == '[' || r == ']':
			inClass = r == '['
		case similarOperators[r] != "" && (!inClass || r == '\\'):
			next = similarOperators[r]
		}
		out.WriteString(next)
	}
	return "^(?:" + out.String() + ")$", nil
}
