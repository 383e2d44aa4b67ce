package builtin

import (
	"context"
	"math"
	"strings"

	"yisql/internal/base/tasklet"
	"yisql/internal/lang/pgregexp"
	"yisql/internal/lang/types"
)

func init() {
	for _, t := range matchableTypes {
		for symbol, flags := range map[string]string{"~": "", "~*": "i"} {
			matches := with2(func(c *Call, s, pattern string) (bool, error) {
				re, err := compileRegexp(c, pattern, flags)
				if err != nil {
					return false, err
				}
				return re.Match(c.Context, s)
			})
			operator(infix(t, symbol, types.Text, types.Bool), matches)
			operator(infix(t, "!"+symbol, types.Text, types.Bool), negated(matches))
		}
	}
	function("substring(text, text) text", with2(regexpSubstring))
	function("regexp_like(text, text, text = ) bool", with3(regexpLike))
	function("regexp_match(text, text, text = ) text[]", with3(regexpMatch))
	setFunction("regexp_matches(text, text, text = ) text[]", column(regexpMatches))
	function("regexp_split_to_array(text, text, text = ) text[]", func(c *Call, args []types.Value) (types.Value, error) {
		parts, err := regexpSplit(c, args)
		return types.ArrayValue(parts), err
	})
	setFunction("regexp_split_to_table(text, text, text = ) text", column(regexpSplit))
	function("regexp_count(text, text, int4 = 1, text = ) int4", regexpCount)
	function("regexp_substr(text, text, int4 = 1, int4 = 1, text = , int4 = 0) text", regexpSubstr)
	function("regexp_instr(text, text, int4 = 1, int4 = 1, int4 = 0, text = , int4 = 0) int4", regexpInstr)
	function("regexp_replace(text, text, text, text = ) text", regexpReplace)
	function("regexp_replace(text, text, text, int4) text", regexpReplaceFrom)
	function("regexp_replace(text, text, text, int4, int4, text = ) text", regexpReplaceFrom)
}

func compileRegexp(c *Call, pattern, flags string) (*pgregexp.Regexp, error) {
	return cached(c, [2]string{pattern, flags}, func(key [2]string) (*pgregexp.Regexp, error) {
		compile := func(context.Context) (*pgregexp.Regexp, error) {
			re, err := pgregexp.Compile(key[0], key[1])
			if err == nil {
				re.ASCIIOnly = c.ascii
			}
			return re, err
		}
		if len(pattern) < LargeArguments {
			return compile(c.Context)
		}
		return tasklet.Detach(c.Context, compile)
	})
}

// search is a pattern, and the text that it is to be found in.
type search struct {
	call   *Call
	re     *pgregexp.Regexp
	text   string
	global bool
	// start is the byte at which the search begins.
	start int
}

// match holds the byte offsets of a match and then of each of its groups.
type match []int

func newSearch(c *Call, text, pattern, flags string) (search, error) {
	re, err := compileRegexp(c, pattern, strings.ReplaceAll(flags, "g", ""))
	return search{call: c, re: re, text: text, global: strings.Contains(flags, "g")}, err
}

// newSingleSearch is for the functions that have no use for the flag g.
func newSingleSearch(c *Call, name, text, pattern, flags string) (search, error) {
	s, err := newSearch(c, text, pattern, flags)
	if s.global {
		return s, invalidParameter(`%s() does not support the "global" option`, name)
	}
	return s, err
}

func checkAtLeast(name string, v types.Value, least int64) error {
	if v.Int() < least {
		return invalidParameter(`invalid value for parameter "%s": %d`, name, v.Int())
	}
	return nil
}

func firstError(errs ...error) error {
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}

func (s search) startingAt(position types.Value) search {
	s.start = characters.offset(s.text, int(position.Int())-1)
	if int(position.Int())-1 > characters.count(s.text) {
		s.start++
	}
	return s
}

// each visits up to n matches. Unlike Go's, they include an empty one that
// directly follows another.
func (s search) each(n int, visit func(match) error) error {
	for offset := s.start; n > 0; n-- {
		m, err := s.re.FindAt(s.call.Context, s.text, offset)
		if m == nil || err != nil {
			return err
		}
		if err := visit(m); err != nil {
			return err
		}
		offset = m[1]
		if m[0] == m[1] {
			offset += max(characters.offset(s.text[offset:], 1), 1)
		}
	}
	return nil
}

func (s search) first(n int) (matches []match, err error) {
	err = s.each(n, func(m match) error {
		matches = append(matches, m)
		return s.call.reserveElements(len(matches) * len(m) / 2)
	})
	return matches, err
}

func (s search) all() ([]match, error) { return s.first(math.MaxInt) }

// nth counts from 1. The result is empty if there are fewer matches.
func (s search) nth(n int) ([]match, error) {
	matches, err := s.first(n)
	return matches[min(n-1, len(matches)):], err
}

// wanted returns all matches under the flag g, and otherwise the first.
func (s search) wanted() ([]match, error) {
	if s.global {
		return s.all()
	}
	return s.nth(1)
}

func (s search) group(m match, n int) types.Value {
	if 2*n >= len(m) || m[2*n] < 0 {
		return types.Null
	}
	return types.TextValue(s.text[m[2*n]:m[2*n+1]])
}

// groups returns the groups of m as an array, or all of m if it has none. The
// call has made so many bytes already.
func (s search) groups(m match, made int) (types.Value, error) {
	var groups []types.Value
	size := 0
	for n := min(1, s.re.Groups()); n <= s.re.Groups(); n++ {
		groups = append(groups, s.group(m, n))
		size += len(s.group(m, n).Text())
	}
	if err := firstError(checkSize(size), s.call.hold(made+size), s.call.spend(size)); err != nil {
		return types.Null, err
	}
	return types.ArrayValue(groups), nil
}

func regexpSubstring(c *Call, text, pattern string) (types.Value, error) {
	s, err := newSearch(c, text, pattern, "")
	if err != nil {
		return types.Null, err
	}
	m, err := s.re.FindAt(c.Context, text, 0)
	return s.group(m, min(1, s.re.Groups())), err
}

func regexpLike(c *Call, text, pattern, flags string) (bool, error) {
	s, err := newSingleSearch(c, "regexp_like", text, pattern, flags)
	if err != nil {
		return false, err
	}
	return s.re.Match(c.Context, text)
}

func regexpMatch(c *Call, text, pattern, flags string) (types.Value, error) {
	s, err := newSingleSearch(c, "regexp_match", text, pattern, flags)
	if err != nil {
		return types.Null, err
	}
	m, err := s.re.FindAt(c.Context, text, 0)
	if m == nil {
		return types.Null, err
	}
	return s.groups(m, 0)
}

func regexpMatches(c *Call, args []types.Value) ([]types.Value, error) {
	s, err := newSearch(c, args[0].Text(), args[1].Text(), args[2].Text())
	if err != nil {
		return nil, err
	}
	matches, err := s.wanted()
	if err != nil {
		return nil, err
	}
	rows, made := make([]types.Value, len(matches)), 0
	for i, m := range matches {
		if rows[i], err = s.groups(m, made); err != nil {
			return nil, err
		}
		made += rows[i].Size()
	}
	return rows, nil
}

func regexpSplit(c *Call, args []types.Value) ([]types.Value, error) {
	s, err := newSingleSearch(c, "regexp_split_to_array", args[0].Text(), args[1].Text(), args[2].Text())
	if err != nil {
		return nil, err
	}
	matches, err := s.all()
	var parts []types.Value
	start := 0
	for _, m := range matches {
		// An empty match at either end, or right after another, splits nothing.
		if m[1] > start && m[0] < len(s.text) {
			parts, start = append(parts, types.TextValue(s.text[start:m[0]])), m[1]
		}
	}
	return append(parts, types.TextValue(s.text[start:])), err
}

func regexpCount(c *Call, args []types.Value) (types.Value, error) {
	s, err := newSingleSearch(c, "regexp_count", args[0].Text(), args[1].Text(), args[3].Text())
	if err = firstError(checkAtLeast("start", args[2], 1), err); err != nil {
		return types.Null, err
	}
	var count int64
	err = s.startingAt(args[2]).each(math.MaxInt, func(match) error {
		count++
		return nil
	})
	return types.IntValue(count), err
}

// locate finds the group that regexp_substr and regexp_instr ask about, as
// offsets into the whole text. They are nil if there is no such group.
func locate(c *Call, name string, args []types.Value, flags, group types.Value) (match, error) {
	s, err := newSingleSearch(c, name, args[0].Text(), args[1].Text(), flags.Text())
	err = firstError(checkAtLeast("start", args[2], 1), checkAtLeast("n", args[3], 1), checkAtLeast("subexpr", group, 0), err)
	if err != nil {
		return nil, err
	}
	s = s.startingAt(args[2])
	matches, err := s.nth(int(args[3].Int()))
	n := int(group.Int())
	if n == 1 && s.re.Groups() == 0 {
		n = 0
	}
	if len(matches) == 0 || s.group(matches[0], n).IsNull() {
		return nil, err
	}
	return matches[0][2*n : 2*n+2], nil
}

func regexpSubstr(c *Call, args []types.Value) (types.Value, error) {
	m, err := locate(c, "regexp_substr", args, args[4], args[5])
	return search{text: args[0].Text()}.group(m, 0), err
}

func regexpInstr(c *Call, args []types.Value) (types.Value, error) {
	end := args[4].Int()
	if end != 0 && end != 1 {
		return types.Null, invalidParameter(`invalid value for parameter "endoption": %d`, end)
	}
	m, err := locate(c, "regexp_instr", args, args[5], args[6])
	if m == nil {
		return types.IntValue(0), err
	}
	return types.IntValue(int64(characters.count(args[0].Text()[:m[end]]) + 1)), nil
}

func regexpReplace(c *Call, args []types.Value) (types.Value, error) {
	s, err := newSearch(c, args[0].Text(), args[1].Text(), args[3].Text())
	if err != nil {
		return types.Null, err
	}
	matches, err := s.wanted()
	if err != nil {
		return types.Null, err
	}
	return s.replace(matches, args[2].Text())
}

func regexpReplaceFrom(c *Call, args []types.Value) (types.Value, error) {
	n := optional(args, 4, types.IntValue(1))
	s, err := newSearch(c, args[0].Text(), args[1].Text(), optional(args, 5, types.Null).Text())
	if err = firstError(checkAtLeast("start", args[3], 1), checkAtLeast("n", n, 0), err); err != nil {
		return types.Null, err
	}
	s = s.startingAt(args[3])
	var matches []match
	if n.Int() == 0 {
		matches, err = s.all()
	} else {
		matches, err = s.nth(int(n.Int()))
	}
	if err != nil {
		return types.Null, err
	}
	return s.replace(matches, args[2].Text())
}

func (s search) replace(matches []match, template string) (types.Value, error) {
	out, copied := []byte(nil), 0
	for _, m := range matches {
		out, copied = append(out, s.text[copied:m[0]]...), m[1]
		for rest := template; rest != ""; {
			var piece string
			piece, rest = s.expand(m, rest)
			if err := firstError(s.call.reserve(len(out)+len(piece)), s.call.spend(4+len(piece))); err != nil {
				return types.Null, err
			}
			out = append(out, piece...)
		}
	}
	return types.BytesValue(append(out, s.text[copied:]...)), nil
}

// expand returns what the start of a replacement stands for, and the rest of it.
func (s search) expand(m match, template string) (piece, rest string) {
	if len(template) > 1 && template[0] == '\\' {
		switch code := template[1]; {
		case code == '\\':
			return `\`, template[2:]
		case code == '&':
			return s.group(m, 0).Text(), template[2:]
		case '1' <= code && code <= '9':
			return s.group(m, int(code-'0')).Text(), template[2:]
		}
	}
	return template[:1], template[1:]
}
