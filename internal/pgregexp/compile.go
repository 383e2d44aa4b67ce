package pgregexp

import (
	"errors"
	"regexp"
	"regexp/syntax"
	"strings"
	"sync"

	"yisql/internal/pgerr"
)

const maxPatternBytes = 1 << 20

// options are the flags that change what a pattern means.
type options struct {
	ignoreCase, literal, expanded bool
	// lineAnchors lets ^ and $ match at newlines; lineStops keeps . and
	// negated brackets from matching one.
	lineAnchors, lineStops bool
}

func (o *options) apply(flags string) error {
	for _, flag := range flags {
		switch flag {
		case 'i', 'c':
			o.ignoreCase = flag == 'i'
		case 'x', 't':
			o.expanded = flag == 'x'
		case 'q':
			o.literal = true
		case 'n', 'm', 'p', 'w', 's':
			o.lineAnchors, o.lineStops = flag != 'p' && flag != 's', flag != 'w' && flag != 's'
		case 'b', 'e':
			return pgerr.Unsupported(`regular expression option "%c"`, flag)
		default:
			return pgerr.New(pgerr.InvalidParameterValue, `invalid regular expression option: "%c"`, flag)
		}
	}
	return nil
}

func (o options) goFlags() string {
	flags := ""
	if o.ignoreCase {
		flags += "(?i)"
	}
	if o.lineAnchors {
		flags += "(?m)"
	}
	if !o.lineStops {
		flags += "(?s)"
	}
	return flags
}

var embeddedOptions = regexp.MustCompile(`^(?:\*\*\*:)?(?:\(\?([a-z]+)\))?`)

// Compile compiles a pattern under flags such as regexp_match takes.
func Compile(pattern, flags string) (*Regexp, error) {
	if len(pattern) > maxPatternBytes {
		return nil, invalid("regular expression is too complex")
	}
	var t translator
	if err := t.apply(flags); err != nil {
		return nil, err
	}
	if !t.literal {
		pattern, t.literal = strings.CutPrefix(pattern, "***=")
	}
	if !t.literal {
		prefix := embeddedOptions.FindStringSubmatch(pattern)
		if t.apply(prefix[1]) != nil {
			return nil, invalid("invalid embedded option")
		}
		pattern = pattern[len(prefix[0]):]
	}
	translated, err := t.translate(pattern)
	if err != nil {
		return nil, err
	}
	compile := func(prefix string) (*regexp.Regexp, error) {
		re, err := regexp.Compile(prefix + "(?:" + t.goFlags() + translated + ")")
		if err != nil {
			return nil, explain(err)
		}
		// POSIX prefers the longest match, where Go would take the first.
		if !t.lazy {
			re.Longest()
		}
		return re, nil
	}
	if _, err := syntax.Parse(translated, syntax.Perl); err != nil { // ")(" would pass once enclosed
		return nil, explain(err)
	}
	re, err := compile("")
	if err != nil {
		return nil, err
	}
	return &Regexp{re, sync.OnceValues(func() (*regexp.Regexp, error) { return compile("(?s:.)") })}, nil
}

func invalid(reason string) error {
	return pgerr.New(pgerr.InvalidRegularExpression, "invalid regular expression: %s", reason)
}

var reasons = map[syntax.ErrorCode]string{
	syntax.ErrMissingParen:          "parentheses () not balanced",
	syntax.ErrUnexpectedParen:       "parentheses () not balanced",
	syntax.ErrInvalidCharRange:      "invalid character range",
	syntax.ErrInvalidRepeatOp:       "quantifier operand invalid",
	syntax.ErrMissingRepeatArgument: "quantifier operand invalid",
	syntax.ErrInvalidRepeatSize:     "invalid repetition count(s)",
}

func explain(err error) error {
	e, ok := errors.AsType[*syntax.Error](err)
	if !ok {
		return err
	}
	if reason, ok := reasons[e.Code]; ok {
		return invalid(reason)
	}
	return invalid(e.Code.String())
}
