package jsonpath

import (
	"strings"
	"testing"
	"unicode/utf8"

	"yisql/internal/base/pgerr"
)

func TestHeightIsBounded(t *testing.T) {
	for name, nest := range map[string]func(n int) string{
		"sums":       func(n int) string { return "$" + strings.Repeat("+1", n) },
		"signs":      func(n int) string { return strings.Repeat("-", n) + "$" },
		"members":    func(n int) string { return "$" + strings.Repeat(".a", n) },
		"subscripts": func(n int) string { return strings.Repeat("$[", n) + "0" + strings.Repeat("]", n) },
		"negations":  func(n int) string { return strings.Repeat("!(", n-1) + "$==1" + strings.Repeat(")", n-1) },
	} {
		if !roundTrip(t, nest(maxHeight)) {
			t.Errorf("%s were refused within the limit", name)
		}
		for _, n := range []int{maxHeight + 1, 50_000} {
			if _, err := Parse(nest(n)); !pgerr.Is(err, pgerr.StatementTooComplex) {
				t.Errorf("%d %s: got %v", n, name, err)
			}
		}
	}
}

// roundTrip checks that a path's canonical text, which is what is stored, reads back.
func roundTrip(t *testing.T, text string) (parsed bool) {
	t.Helper()
	path, err := Parse(text)
	if err != nil {
		return false
	}
	again, err := Parse(path.String())
	if err != nil || again.String() != path.String() {
		t.Fatalf("%.200q prints as %.200q, which does not read back: %v", text, path, err)
	}
	return true
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{
		`strict $.a[1 to last, $i].**{2}."b\u00e9" ? (@ > -1.5e3 && !exists(@.*) || (@ like_regex "a" flag "i") is unknown).size()`,
		`(1).abs() - -(2 % $"x")`, `($ starts with "a").type()`, `(exists($)).a`,
	} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if utf8.ValidString(text) && !strings.Contains(text, "\x00") {
			roundTrip(t, text)
		}
	})
}
