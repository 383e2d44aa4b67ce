package settings

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/charset"
	"yisql/internal/lang/types"
)

// A kind checks a setting's text, stores what it means in v, and returns it as
// SHOW gives it. The zero kind is that of a setting that cannot be set.
type kind struct {
	name  string
	parse func(v *Values, name, text string) (string, error)
}

// A field points at where a value has its effect; nil means that it has none.
type field[T any] func(*Values) *T

func (f field[T]) store(v *Values, value T) {
	if f != nil {
		*f(v) = value
	}
}

func invalid(name, text string) *pgerr.Error {
	return pgerr.New(pgerr.InvalidParameterValue, `invalid value for parameter "%s": "%s"`, name, text)
}

func anyText(f field[string]) kind {
	return kind{"string", func(v *Values, _, text string) (string, error) {
		f.store(v, text)
		return text, nil
	}}
}

// ParseBool reads a boolean setting.
func ParseBool(name, text string) (bool, error) {
	v, err := types.Bool.ParseText(nil, text)
	if err != nil {
		return false, pgerr.New(pgerr.InvalidParameterValue, `parameter "%s" requires a Boolean value`, name)
	}
	return v.Bool(), nil
}

// OnOff writes a boolean setting.
func OnOff(on bool) string {
	if on {
		return "on"
	}
	return "off"
}

func boolean(f field[bool]) kind {
	return kind{"bool", func(v *Values, name, text string) (string, error) {
		on, err := ParseBool(name, text)
		f.store(v, on)
		return OnOff(on), err
	}}
}

// oneOf takes the given words; effect may be nil.
func oneOf(effect func(*Values, string), words ...string) kind {
	return kind{"enum", func(v *Values, name, text string) (string, error) {
		word := strings.ToLower(text)
		if on, err := ParseBool(name, word); err == nil && slices.Contains(words, OnOff(on)) {
			word = OnOff(on)
		}
		if !slices.Contains(words, word) {
			return "", invalid(name, text).WithHint("Available values: %s.", strings.Join(words, ", "))
		}
		if effect != nil {
			effect(v, word)
		}
		return word, nil
	}}
}

// only is for a setting of which one value is implemented, under any of its
// spellings. The first is the one shown.
func only(spellings ...string) kind {
	bare := func(text string) string {
		return strings.ToLower(strings.NewReplacer(" ", "", "'", "", `"`, "").Replace(text))
	}
	return kind{"string", func(_ *Values, name, text string) (string, error) {
		if !slices.ContainsFunc(spellings, func(s string) bool { return bare(s) == bare(text) }) {
			return "", pgerr.Unsupported(`%s = "%s"`, name, text).WithHint(`Only "%s" is.`, spellings[0])
		}
		return spellings[0], nil
	}}
}

// A unit is a multiple of a quantity's base, and they are listed largest first.
type unit struct {
	name string
	size float64
}

var (
	milliseconds = []unit{{"d", 86400e3}, {"h", 3600e3}, {"min", 60e3}, {"s", 1e3}, {"ms", 1}, {"us", 1e-3}}
	kilobytes    = []unit{{"TB", 1 << 30}, {"GB", 1 << 20}, {"MB", 1 << 10}, {"kB", 1}, {"B", 1.0 / 1024}}
)

func parseQuantity(name, text string, units []unit, least, most float64) (float64, error) {
	trimmed := strings.TrimSpace(text)
	digits := strings.TrimRightFunc(trimmed, unicode.IsLetter)
	number, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if suffix := trimmed[len(digits):]; suffix != "" {
		i := slices.IndexFunc(units, func(u unit) bool { return u.name == suffix })
		if i < 0 {
			return 0, invalid(name, text)
		}
		number *= units[i].size
	}
	if err != nil || math.IsNaN(number) {
		return 0, invalid(name, text)
	}
	if number < least || number > most {
		return 0, pgerr.New(pgerr.InvalidParameterValue, `%s is outside the valid range for parameter "%s" (%s .. %s)`,
			formatNumber(number), name, formatNumber(least), formatNumber(most))
	}
	return number, nil
}

func formatNumber(n float64) string { return strconv.FormatFloat(n, 'f', -1, 64) }

func quantity(units []unit, least, most float64, effect func(*Values, float64)) kind {
	return kind{"integer", func(v *Values, name, text string) (string, error) {
		number, err := parseQuantity(name, text, units, least, most)
		number = math.RoundToEven(number)
		if effect != nil {
			effect(v, number)
		}
		for _, u := range units {
			if number > 0 && math.Mod(number, u.size) == 0 {
				return formatNumber(number/u.size) + u.name, err
			}
		}
		return formatNumber(number), err
	}}
}

func integer(least, most float64, f field[int]) kind {
	return quantity(nil, least, most, func(v *Values, n float64) { f.store(v, int(n)) })
}

func duration(f field[time.Duration]) kind {
	return quantity(milliseconds, 0, math.MaxInt32, func(v *Values, n float64) { f.store(v, time.Duration(n)*time.Millisecond) })
}

func decimal(least, most float64) kind {
	return kind{"real", func(_ *Values, name, text string) (string, error) {
		number, err := parseQuantity(name, text, nil, least, most)
		return formatNumber(number), err
	}}
}

var timeZone = kind{"string", func(v *Values, name, text string) (string, error) {
	location, spelling, err := types.LoadZone(text)
	if err != nil {
		return "", invalid(name, text)
	}
	v.Location = location
	return spelling, nil
}}

var intervalStyle = kind{"enum", func(v *Values, name, text string) (string, error) {
	switch style := strings.ToLower(text); style {
	case "postgres", "iso_8601":
		v.ISOIntervals = style == "iso_8601"
		return style, nil
	case "postgres_verbose", "sql_standard":
		return "", pgerr.Unsupported(`%s = "%s"`, name, text).WithHint("Use postgres or iso_8601.")
	}
	return "", invalid(name, text).WithHint("Available values: postgres, iso_8601.")
}}

var encoding = kind{"string", func(v *Values, name, text string) (spelling string, err error) {
	v.Encoding, spelling, err = charset.Find(text)
	if errors.Is(err, charset.ErrUnknown) {
		return "", invalid(name, text)
	}
	return spelling, err
}}

var isolation = kind{"enum", func(v *Values, name, text string) (_ string, err error) {
	v.RepeatableRead, err = ParseIsolation(name, text)
	return strings.ToLower(text), err
}}

// ParseIsolation reads an isolation level.
func ParseIsolation(name, text string) (repeatableRead bool, err error) {
	switch strings.ToLower(text) {
	case "read committed", "read uncommitted":
		return false, nil
	case "repeatable read":
		return true, nil
	case "serializable":
		return false, pgerr.Unsupported("the serializable isolation level").WithHint("Use REPEATABLE READ, with row locks where needed.")
	}
	return false, invalid(name, text).WithHint("Available values: repeatable read, read committed, read uncommitted.")
}
