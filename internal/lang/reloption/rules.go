package reloption

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// Rules gives, for each WITH option of some kind of relation, the check
// of its value.
type Rules map[string]func(plan.Option) error

// Checks that several kinds of relation share.
var (
	FillFactor = Integer(10, 100)
	AnyInteger = Integer(-1, math.MaxInt32)
)

// Integer accepts a whole number within bounds.
func Integer(least, greatest int) func(plan.Option) error {
	return func(o plan.Option) error {
		n, err := strconv.Atoi(o.Value)
		if err != nil {
			return pgerr.New(pgerr.InvalidParameterValue, `invalid value for integer option "%s": %s`, o.Name, o.Value)
		}
		if n < least || n > greatest {
			return pgerr.New(pgerr.InvalidParameterValue, `value %s out of bounds for option "%s"`, o.Value, o.Name).
				WithDetail(`Valid values are between "%d" and "%d".`, least, greatest)
		}
		return nil
	}
}

// Real accepts any number.
func Real(o plan.Option) error {
	if _, err := strconv.ParseFloat(o.Value, 64); err != nil {
		return pgerr.New(pgerr.InvalidParameterValue, `invalid value for floating point option "%s": %s`, o.Name, o.Value)
	}
	return nil
}

// Boolean accepts what the type does.
func Boolean(o plan.Option) error {
	if _, err := types.Bool.ParseText(nil, o.Value); err != nil {
		return pgerr.New(pgerr.InvalidParameterValue, `invalid value for boolean option "%s": %s`, o.Name, o.Value)
	}
	return nil
}

// Choice accepts one of some words, in any case.
func Choice(choices ...string) func(plan.Option) error {
	return func(o plan.Option) error {
		if !slices.Contains(choices, strings.ToLower(o.Value)) {
			return pgerr.New(pgerr.InvalidParameterValue, `invalid value for enum option "%s": %s`, o.Name, o.Value).
				WithDetail(`Valid values are "%s".`, strings.Join(choices, `", "`))
		}
		return nil
	}
}

// Value returns a stored option's value, or "".
func Value(stored []string, name string) string {
	for _, entry := range stored {
		if value, ok := strings.CutPrefix(entry, name+"="); ok {
			return value
		}
	}
	return ""
}
