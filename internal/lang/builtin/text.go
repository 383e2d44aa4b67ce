package builtin

import (
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

func init() {
	operator("||(text, text) text", with2(concatenate)).alias("textcat")
	operator("||(text, anynonarray) text", concatenateAsText).stable()
	operator("||(anynonarray, text) text", concatenateAsText).stable()
	operator("^@(text, text) bool", pure2(strings.HasPrefix)).alias("starts_with")

	function("length(text) int4", pure1(utf8.RuneCountInString)).alias("char_length", "character_length")
	function("length(bpchar) int4", pure1(func(s string) int { return utf8.RuneCountInString(unpadded(s)) })).
		alias("char_length", "character_length")
	for _, t := range []*types.Type{types.Text, types.Bpchar, types.Bytea} {
		function(over(t, "octet_length(T) int4"), pure1(func(s string) int { return len(s) }))
	}
	for _, t := range []*types.Type{types.Text, types.Bytea} {
		function(over(t, "bit_length(T) int4"), pure1(func(s string) int { return 8 * len(s) }))
	}

	function("lower(text) text", recasing((*Call).lower))
	function("upper(text) text", recasing((*Call).upper))
	function("initcap(text) text", recasing((*Call).initcap))
	function("reverse(text) text", pure1(reverse))
	function("normalize(text, text = NFC) text", try2(normalize))
	function("is_normalized(text, text = NFC) bool", try2(func(s, form string) (bool, error) {
		normal, err := normalize(s, form)
		return normal == s, err
	}))
	function("ascii(text) int4", pure1(firstCodePoint))
	function("chr(int4) text", try1(chr))

	function("strpos(text, text) int4", pure2(characters.position)).alias("position")
	function("substring(text, int4) text", characters.substring).alias("substr")
	function("substring(text, int4, int4) text", characters.substring).alias("substr")
	function("overlay(text, text, int4) text", characters.overlay)
	function("overlay(text, text, int4, int4) text", characters.overlay)
	function("left(text, int4) text", pure2(left))
	function("right(text, int4) text", pure2(right))
	function("split_part(text, text, int4) text", try3(splitPart))

	for name, trim := range map[string]func(s, set string) string{
		"btrim": trimmer(strings.Trim, strings.TrimFunc),
		"ltrim": trimmer(strings.TrimLeft, strings.TrimLeftFunc),
		"rtrim": trimmer(strings.TrimRight, strings.TrimRightFunc),
	} {
		function(name+"(text) text", pure1(func(s string) string { return trim(s, " ") }))
		function(name+"(text, text) text", pure2(trim))
	}
	function("lpad(text, int4) text", padder(true))
	function("lpad(text, int4, text) text", padder(true))
	function("rpad(text, int4) text", padder(false))
	function("rpad(text, int4, text) text", padder(false))
	function("repeat(text, int4) text", with2(repeat))
	function("replace(text, text, text) text", with3(replace))
	function("translate(text, text, text) text", pure3(translate))
}

func concatenate(c *Call, a, b string) (string, error) {
	if err := c.reserve(len(a) + len(b)); err != nil {
		return "", err
	}
	return a + b, nil
}

func concatenateAsText(c *Call, args []types.Value) (types.Value, error) {
	var parts [2]string
	for i, v := range args {
		if declared, ok := castByPair[typePair{c.Args[i], types.Text}]; ok && declared.Function != nil {
			text, err := declared.Function.Eval(c, args[i:i+1])
			if err != nil {
				return types.Null, err
			}
			parts[i] = text.Text()
		} else {
			parts[i] = textOf(c, c.Args[i], v)
		}
	}
	s, err := concatenate(c, parts[0], parts[1])
	return types.TextValue(s), err
}

// unit is what positions in a string count: characters or bytes.
type unit struct {
	count func(s string) int
	// offset returns the bytes that the first n units take, or all there are.
	offset func(s string, n int) int
}

var characters = unit{utf8.RuneCountInString, func(s string, n int) int {
	for i := range s {
		if n <= 0 {
			return i
		}
		n--
	}
	return len(s)
}}

func (u unit) position(s, part string) int {
	i := index(s, part)
	if i < 0 {
		return 0
	}
	return u.count(s[:i]) + 1
}

func negativeSubstring() error {
	return pgerr.New(pgerr.SubstringError, "negative substring length not allowed")
}

func (u unit) substring(_ *Call, args []types.Value) (types.Value, error) {
	s, start := args[0].Text(), int(args[1].Int())
	s = s[u.offset(s, start-1):]
	if len(args) == 3 {
		length := int(args[2].Int())
		if length < 0 {
			return types.Null, negativeSubstring()
		}
		s = s[:u.offset(s, start+length-max(start, 1))]
	}
	return types.TextValue(s), nil
}

func (u unit) overlay(c *Call, args []types.Value) (types.Value, error) {
	s, insert, start := args[0].Text(), args[1].Text(), int(args[2].Int())
	end := start + int(optional(args, 3, types.IntValue(int64(u.count(insert)))).Int())
	if start < 1 {
		return types.Null, negativeSubstring()
	}
	if end > math.MaxInt32 {
		return types.Null, outOfRange("integer out of range")
	}
	s, err := concatenate(c, s[:u.offset(s, start-1)]+insert, s[u.offset(s, end-1):])
	return types.TextValue(s), err
}

func left(s string, n int) string {
	if n < 0 {
		n += characters.count(s)
	}
	return s[:characters.offset(s, n)]
}

func right(s string, n int) string {
	if n >= 0 {
		n -= characters.count(s)
	}
	return s[characters.offset(s, -n):]
}

var normalForms = map[string]norm.Form{"NFC": norm.NFC, "NFD": norm.NFD, "NFKC": norm.NFKC, "NFKD": norm.NFKD}

func normalize(s, name string) (string, error) {
	form, ok := normalForms[strings.ToUpper(name)]
	if !ok {
		return "", invalidParameter("invalid normalization form: %s", name)
	}
	s = form.String(s)
	return s, checkSize(len(s))
}

func reverse(s string) string {
	reversed := make([]byte, 0, len(s))
	for s != "" {
		_, size := utf8.DecodeLastRuneInString(s)
		reversed, s = append(reversed, s[len(s)-size:]...), s[:len(s)-size]
	}
	return string(reversed)
}

func firstCodePoint(s string) int {
	for _, r := range s {
		return int(r)
	}
	return 0
}

func chr(n int) (string, error) {
	switch {
	case n < 0:
		return "", invalidParameter("character number must be positive")
	case n == 0:
		return "", pgerr.New(pgerr.ProgramLimitExceeded, "null character not permitted")
	case n > unicode.MaxRune:
		return "", pgerr.New(pgerr.ProgramLimitExceeded, "requested character too large for encoding: %d", n)
	case !utf8.ValidRune(rune(n)):
		return "", pgerr.New(pgerr.ProgramLimitExceeded, "requested character not valid for encoding: %d", n)
	}
	return string(rune(n)), nil
}

func splitPart(s, delimiter string, n int) (string, error) {
	switch {
	case n == 0:
		return "", invalidParameter("field position must not be zero")
	case delimiter == "" && (n == 1 || n == -1):
		return s, nil
	case delimiter == "":
		return "", nil
	case n < 0:
		n += occurrences(s, delimiter) + 2
	}
	for part := range split(s, delimiter) {
		n--
		if n == 0 {
			return part, nil
		}
	}
	return "", nil
}

func padder(before bool) evaluator {
	return func(c *Call, args []types.Value) (types.Value, error) {
		s, width, fill := args[0].Text(), int(args[1].Int()), optional(args, 2, types.TextValue(" ")).Text()
		missing := width - characters.count(s)
		if missing <= 0 || fill == "" {
			return types.TextValue(left(s, max(width, 0))), nil
		}
		period := characters.count(fill)
		rest := left(fill, missing%period)
		prefix, suffix := s, rest
		if before {
			prefix, suffix = "", rest+s
		}
		padded, err := repeatBetween(c, prefix, fill, missing/period, suffix)
		return types.TextValue(padded), err
	}
}

func repeat(c *Call, s string, n int) (string, error) { return repeatBetween(c, "", s, n, "") }

func repeatBetween(c *Call, prefix, s string, n int, suffix string) (string, error) {
	const chunk = 32 << 10
	missing := len(s) * max(n, 0)
	size := len(prefix) + missing + len(suffix)
	if err := c.reserve(size); err != nil {
		return "", err
	}
	var out strings.Builder
	out.Grow(size)
	out.WriteString(prefix)
	for missing > 0 {
		piece := s[:min(len(s), missing)]
		out.WriteString(piece)
		missing -= len(piece)
		if len(s) < chunk {
			s = out.String()[len(prefix):]
		}
		if err := c.spend(len(piece)); err != nil {
			return "", err
		}
	}
	out.WriteString(suffix)
	return out.String(), nil
}

func replace(c *Call, s, from, to string) (string, error) {
	if from == "" {
		return s, nil
	}
	n := occurrences(s, from)
	if n == 0 {
		return s, nil
	}
	size := len(s) + n*(len(to)-len(from))
	if err := c.reserve(size); err != nil {
		return "", err
	}
	var out strings.Builder
	out.Grow(size)
	for range n {
		i := index(s, from)
		out.WriteString(s[:i])
		out.WriteString(to)
		s = s[i+len(from):]
		if err := c.spend(8 + i + len(to)); err != nil {
			return "", err
		}
	}
	out.WriteString(s)
	return out.String(), nil
}

func translate(s, from, to string) string {
	const dropped = -1
	sources, targets := []rune(from), []rune(to)
	mapping := make(map[rune]rune)
	for i, r := range slices.Backward(sources) {
		mapping[r] = dropped
		if i < len(targets) {
			mapping[r] = targets[i]
		}
	}
	return strings.Map(func(r rune) rune {
		if target, ok := mapping[r]; ok {
			return target
		}
		return r
	}, s)
}
