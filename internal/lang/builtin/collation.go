package builtin

import (
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"yisql/internal/lang/types"
)

// IsRegexp reports whether f takes a regular expression.
func (f *Function) IsRegexp() bool {
	if len(f.Args) < 2 || f.Args[1] != types.Text || f.Definition != nil {
		return false
	}
	return strings.HasPrefix(f.Name, "regexp_") || slices.Contains([]string{"~", "~*", "!~", "!~*", "substring"}, f.Name)
}

// UnderC returns f as it works under the C collation, where only ASCII has case
// and classes of characters. It returns nil if collations make no difference to f.
func UnderC(f *Function) *Function { return variantsUnderC()[f] }

var variantsUnderC = sync.OnceValue(func() map[*Function]*Function {
	variants := map[*Function]*Function{}
	for _, f := range slices.Concat(functions.all, operators.all) {
		if f.IsRegexp() || slices.Contains([]string{"lower", "upper", "initcap", "~~*", "!~~*"}, f.Name) {
			variants[f] = asciiVariant(f)
		}
	}
	return variants
})

func asciiVariant(f *Function) *Function {
	variant := *f
	variant.ASCII = true
	if f.Rows != nil {
		variant.Rows = func(c *Call, args []types.Value) rowSet {
			c.ascii = true
			return f.Rows(c, args)
		}
		return &variant
	}
	variant.Eval = func(c *Call, args []types.Value) (types.Value, error) {
		c.ascii = true
		return f.Eval(c, args)
	}
	return &variant
}

// knows reports whether the call's collation gives r a case or a class.
func (c *Call) knows(r rune) bool { return !c.ascii || r < utf8.RuneSelf }

func (c *Call) recase(convert func(rune) rune, s string) string {
	return strings.Map(func(r rune) rune {
		if c.knows(r) {
			return convert(r)
		}
		return r
	}, s)
}

func (c *Call) lower(s string) string {
	if c.ascii {
		return c.recase(unicode.ToLower, s)
	}
	return strings.ToLower(s)
}

func (c *Call) upper(s string) string {
	if c.ascii {
		return c.recase(unicode.ToUpper, s)
	}
	return strings.ToUpper(s)
}

func (c *Call) initcap(s string) string {
	inWord := false
	return strings.Map(func(r rune) rune {
		convert := unicode.ToUpper
		if inWord {
			convert = unicode.ToLower
		}
		inWord = c.knows(r) && (unicode.IsLetter(r) || unicode.IsDigit(r))
		if !c.knows(r) {
			return r
		}
		return convert(r)
	}, s)
}

func recasing(recase func(*Call, string) string) evaluator {
	return func(c *Call, args []types.Value) (types.Value, error) {
		return types.TextValue(recase(c, args[0].Text())), nil
	}
}
