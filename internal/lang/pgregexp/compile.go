package pgregexp

import (
	"errors"
	"regexp"
	"regexp/syntax"
	"strings"

	"yisql/internal/base/pgerr"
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

func (o options) syntaxFlags() syntax.Flags {
	if o.lineAnchors {
		return syntax.Perl &^ syntax.OneLine
	}
	return syntax.Perl
}

var embeddedOptions = regexp.MustCompile(`^(?:\*\*\*:)?(?:\(\?([a-z]+)\))?`)

// Compile compiles a pattern under flags such as regexp_match takes.
func Compile(pattern, flags string) (*Regexp, error) {
	if len(pattern) > maxPatternBytes {
		return nil, tooComplex()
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
	tree, err := syntax.Parse(translated, t.syntaxFlags())
	if err != nil {
		return nil, explain(err)
	}
	size := instructions(tree)
	if size > maxInstructions {
		return nil, tooComplex()
	}
	return &Regexp{tree: tree, sets: t.sets, groups: numberGroups(tree, 0), size: size, longest: !t.lazy}, nil
}

func tooComplex() error { return invalid("regular expression is too complex") }

func invalid(reason string) error {
	return pgerr.New(pgerr.InvalidRegularExpression, "invalid regular expression: %s", reason)
}

var reasons = map[syntax.ErrorCode]string{
	syntax.ErrMissingParen:          "parentheses () not balanced",
	syntax.ErrUnexpectedParen:       "parentheses () not balanced",
	syntax.ErrLarge:                 "regular expression is too complex",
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
