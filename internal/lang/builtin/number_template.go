package builtin

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/cockroachdb/apd/v3"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

func init() {
	function("to_char(numeric, text) text", try2(formatNumber)).stable()
	function("pg_size_pretty(int8) text", pure1(prettySize))
	function("pg_size_pretty(numeric) text", try1(func(d decimal) (string, error) {
		if d.Form == apd.Finite && new(apd.Decimal).Abs(d).Cmp(apd.New(10<<10, 0)) < 0 {
			return d.Text('f') + " bytes", nil
		}
		n, err := decimalToInteger(types.Int8, d)
		return prettySize(n), err
	}))
	for _, t := range integerTypes[1:] {
		function(over(t, "to_char(T, text) text"), try2(func(n int64, template string) (string, error) {
			return formatNumber(types.NumericFromInt(n).Numeric(), template)
		})).stable()
	}
	function("to_char(float8, text) text", try2(func(x float64, template string) (string, error) {
		parts := numberTemplate.FindStringSubmatch(template)
		if parts == nil || !isFinite(x) || max(x, -x) >= math.Pow10(15-len(parts[4])) {
			return "", unsupportedTemplate()
		}
		d, _, _ := apd.NewFromString(strconv.FormatFloat(x, 'f', len(parts[4]), 64))
		return layOutNumber(d, parts), nil
	})).stable()
}

// prettySize moves to the next unit once that gives five digits or fewer.
func prettySize(bytes int64) string {
	if bytes > -10<<10 && bytes < 10<<10 {
		return fmt.Sprint(bytes, " bytes")
	}
	halves, units := bytes/512, []string{"kB", "MB", "GB", "TB", "PB"}
	for len(units) > 1 && max(halves, -halves) >= 20<<10-1 {
		halves, units = halves/1024, units[1:]
	}
	return fmt.Sprint(halves/2+halves%2, " ", units[0])
}

// numberTemplate is the part of to_char's language that is supported: fill
// mode, digits with group separators, a fraction, and a per cent sign.
var numberTemplate = regexp.MustCompile(`^(?i)(FM)?((?:[09][09,G]*)?[09])(?:([.D])([09]{1,100}))?(%?)$`)

func unsupportedTemplate() error {
	return pgerr.Unsupported("this use of to_char on a number").
		WithHint("The number must be finite, a float may show 15 digits, and the template must be made of FM, 9, 0, G, D, commas and a point.")
}

func formatNumber(d decimal, template string) (string, error) {
	parts := numberTemplate.FindStringSubmatch(template)
	if parts == nil || d.Form != apd.Finite {
		return "", unsupportedTemplate()
	}
	types.RoundNumeric(d, int32(len(parts[4])))
	d.Negative = d.Sign() < 0
	return layOutNumber(d, parts), nil
}

// layOutNumber takes a number that has the scale of the template's fraction.
func layOutNumber(d decimal, parts []string) string {
	fill, whole, fraction := parts[1] != "", parts[2], parts[4]
	digits := d.Coeff.String()
	digits = strings.Repeat("0", max(len(fraction)-len(digits), 0)) + digits
	before, after := digits[:len(digits)-len(fraction)], digits[len(digits)-len(fraction):]
	places := strings.Count(whole, "9") + strings.Count(whole, "0")
	if len(before) > places {
		before, after = strings.Repeat("#", places), strings.Repeat("#", len(after))
	}
	if fill {
		after = after[:max(len(strings.TrimRight(after, "0")), strings.LastIndexByte(fraction, '0')+1)]
	}
	if before == "" && fill && after == "" {
		before = "0"
	}
	text := groupDigitsAs(whole, before, places)
	if d.Negative {
		text = "-" + text
	}
	if !fill {
		text = fmt.Sprintf("%*s", len(whole)+1, text)
	}
	if fraction != "" {
		text += "." + after
	}
	return text + parts[5]
}

// groupDigitsAs lays digits into the last places of a template. Those before
// them are left out, unless the template has begun to ask for zeros.
func groupDigitsAs(template, digits string, places int) string {
	var out []byte
	for _, symbol := range template {
		switch isPlace := symbol == '0' || symbol == '9'; {
		case !isPlace:
			if len(out) > 0 {
				out = append(out, ',')
			}
			continue
		case places <= len(digits):
			out = append(out, digits[len(digits)-places])
		case symbol == '0' || len(out) > 0:
			out = append(out, '0')
		}
		places--
	}
	return string(out)
}
