package builtin

import (
	"slices"
	"strconv"
	"strings"

	"yisql/internal/lang/types"
)

// The extension citext: text that compares and matches without regard to case.

func init() {
	extension := types.Citext.Provider
	declare := func(signature string, eval evaluator) *Function { return function(signature, eval).from(extension) }

	for _, t := range []*types.Type{types.Text, types.Varchar} {
		relabel(types.Citext, t, Implicit)
		relabel(t, types.Citext, Assignment)
	}
	relabel(types.Citext, types.Bpchar, Assignment)
	cast(types.Bpchar, types.Citext, Assignment, pure1(unpadded)).from(extension)
	cast(types.Bool, types.Citext, Assignment, pure1(strconv.FormatBool)).from(extension)

	for i, f := range comparisons(types.Citext, types.Citext, orderOf(types.Citext)) {
		f.from(extension)
		declare("citext_"+relations[i].suffix+"(citext, citext) bool", f.Eval)
	}
	for _, r := range relations[2:] {
		operator("~"+r.symbol+"~(citext, citext) bool", pure2(func(a, b types.Value) types.Value {
			return r.holds(types.Citext.Compare(a, b))
		})).from(extension)
	}
	declare("citext_cmp(citext, citext) int4", pure2(func(a, b types.Value) int64 { return int64(types.Citext.Compare(a, b)) }))
	declare("citext_hash(citext) int4", pure1(func(s string) int64 { return int64(int32(lookup3([]byte(strings.ToLower(s)), 0))) }))
	declare("citext_smaller(citext, citext) citext", extremum(-1))
	declare("citext_larger(citext, citext) citext", extremum(+1))
	aggregate("min(citext) citext", folding(extremum(-1))).from(extension)
	aggregate("max(citext) citext", folding(extremum(+1))).from(extension)

	ilike := with2(caselessLike)
	matches := with2(func(c *Call, s, pattern string) (bool, error) { return regexpLike(c, s, pattern, "i") })
	for _, right := range []*types.Type{types.Citext, types.Text} {
		for i, symbol := range []string{"~~", "~~*", "~", "~*"} {
			test := []evaluator{ilike, ilike, matches, matches}[i]
			operator(infix(types.Citext, symbol, right, types.Bool), test).from(extension)
			operator(infix(types.Citext, "!"+symbol, right, types.Bool), negated(test)).from(extension)
		}
	}

	declare("regexp_match(citext, citext, text = ) text[]", caseless(with3(regexpMatch)))
	declare("regexp_replace(citext, citext, text, text = ) text", caseless(regexpReplace))
	declare("regexp_split_to_array(citext, citext, text = ) text[]", caseless(func(c *Call, args []types.Value) (types.Value, error) {
		parts, err := regexpSplit(c, args)
		return types.ArrayValue(parts), err
	}))
	setFunction("regexp_matches(citext, citext, text = ) text[]", column(caseless(regexpMatches))).from(extension)
	setFunction("regexp_split_to_table(citext, citext, text = ) text", column(caseless(regexpSplit))).from(extension)
	declare("strpos(citext, citext) int4", pure2(func(s, part string) int64 {
		return int64(characters.position(strings.ToLower(s), strings.ToLower(part)))
	}))
	declare("replace(citext, citext, citext) text", func(c *Call, args []types.Value) (types.Value, error) {
		return regexpReplace(c, []types.Value{args[0], literalPattern(args[1]), args[2], types.TextValue("gi")})
	})
	declare("split_part(citext, citext, int4) text", func(c *Call, args []types.Value) (types.Value, error) {
		parts, err := regexpSplit(c, []types.Value{args[0], literalPattern(args[1]), types.TextValue("i")})
		if n := args[2].Int(); err == nil && n >= 1 && n <= int64(len(parts)) {
			return parts[n-1], nil
		}
		return types.Null, err
	})
	declare("translate(citext, citext, text) text", pure3(func(s, from, to string) string {
		return translate(translate(s, strings.ToLower(from), to), strings.ToUpper(from), to)
	}))
}

// caseless adds i to the flags, which are a function's last argument, unless they have c.
func caseless[T any](f func(*Call, []types.Value) (T, error)) func(*Call, []types.Value) (T, error) {
	return func(c *Call, args []types.Value) (T, error) {
		last := len(args) - 1
		if flags := args[last].Text(); !strings.Contains(flags, "c") {
			args = slices.Clone(args)
			args[last] = types.TextValue(flags + "i")
		}
		return f(c, args)
	}
}

// literalPattern returns the regular expression that matches only the given text.
func literalPattern(text types.Value) types.Value {
	var pattern strings.Builder
	for _, r := range text.Text() {
		if strings.ContainsRune(`\.+*?()|[]{}^$`, r) {
			pattern.WriteByte('\\')
		}
		pattern.WriteRune(r)
	}
	return types.TextValue(pattern.String())
}
