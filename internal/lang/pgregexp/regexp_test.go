package pgregexp

import (
	"testing"

	"yisql/internal/base/pgerr"
)

func TestFindAt(t *testing.T) {
	for _, c := range []struct {
		pattern, flags, text string
		offset               int
		want                 string
	}{
		{`a|ab`, "", "ab", 0, "ab"},
		{`a+?`, "", "aaa", 0, "a"},
		{`a.b`, "", "a\nb", 0, "a\nb"},
		{`a.b`, "n", "a\nb", 0, "none"},
		{`^b`, "", "ab", 1, "none"},
		{`^b`, "n", "a\nb", 2, "b"},
		{`\y\w+`, "", "one two", 1, "two"},
		{`É+`, "i", "xéé", 1, "éé"},
		{`[[:digit:]]{2}`, "", "a123", 2, "23"},
		{`***=a.`, "", "ab a.", 0, "a."},
		{`(?x) a b # note`, "", "ab", 0, "ab"},
		{`x*`, "", "a", 1, ""},
		{`x*`, "", "a", 2, "none"},
	} {
		re, err := Compile(c.pattern, c.flags)
		if err != nil {
			t.Fatalf("%s: %v", c.pattern, err)
		}
		got := "none"
		if m, err := re.FindAt(t.Context(), c.text, c.offset); m != nil && err == nil {
			got = c.text[m[0]:m[1]]
		}
		if got != c.want {
			t.Errorf("%s in %q from %d: got %q, want %q", c.pattern, c.text, c.offset, got, c.want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for pattern, code := range map[string]pgerr.Code{
		`(`: pgerr.InvalidRegularExpression, `)(`: pgerr.InvalidRegularExpression, `[a`: pgerr.InvalidRegularExpression,
		`*`: pgerr.InvalidRegularExpression, `\`: pgerr.InvalidRegularExpression, `[z-a]`: pgerr.InvalidRegularExpression,
		`(a)\1`: pgerr.FeatureNotSupported, `a(?=b)`: pgerr.FeatureNotSupported,
	} {
		if _, err := Compile(pattern, ""); !pgerr.Is(err, code) {
			t.Errorf("%s: got %v, want %s", pattern, err, code)
		}
	}
}

func FuzzCompile(f *testing.F) {
	for _, pattern := range []string{`(?i)a[^[:alpha:]\d-]{1,2}?`, `\u00e9\x41\mx\M`, `***:(?:a|)$`} {
		f.Add(pattern, "n")
	}
	f.Fuzz(func(t *testing.T, pattern, flags string) {
		re, err := Compile(pattern, flags)
		if err == nil {
			_, err = re.FindAt(t.Context(), "some text", 2)
		}
		if err != nil && pgerr.From(err).Code == pgerr.InternalError {
			t.Errorf("an error without a SQLSTATE: %v", err)
		}
	})
}
