package pgregexp

import (
	"context"
	"errors"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func randomPattern(r *rand.Rand, depth int) string {
	pick := func(choices ...string) string { return choices[r.IntN(len(choices))] }
	if depth == 0 {
		return pick("a", "b", "ab", "c", ".", "[ab]", "[^a]", " ", `\w`, `\s`, "^", "$", `\y`, `\Y`, "")
	}
	left, right := randomPattern(r, depth-1), randomPattern(r, r.IntN(depth))
	quantifier := pick("", "*", "+", "?", "{2}", "{0,2}", "{1,}", "*?", "+?")
	return pick(left+right, left+right, left+"|"+right, "("+left+")"+quantifier+right, right+"(?:"+left+")"+quantifier)
}

func randomText(r *rand.Rand, letters string, length int) string {
	text := make([]byte, length)
	for i := range text {
		text[i] = letters[r.IntN(len(letters))]
	}
	return string(text)
}

// On ASCII, Go's engine means the same by these patterns.
func TestAgainstGo(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	inGo := strings.NewReplacer(`\y`, `\b`, `\Y`, `\B`)
	for i := range 10000 {
		pattern := randomPattern(r, 1+i%4)
		re, err := Compile(pattern, []string{"", "i", "w"}[i%3])
		if err != nil {
			t.Fatalf("%s: %v", pattern, err)
		}
		twin := regexp.MustCompile([]string{"(?s)", "(?si)", "(?sm)"}[i%3] + inGo.Replace(pattern))
		if re.longest {
			twin.Longest()
		}
		for range 8 {
			text := randomText(r, "aaabbcA \n", r.IntN(10))
			want := twin.FindStringSubmatchIndex(text)
			got, err := re.FindAt(t.Context(), text, 0)
			found, matchErr := re.Match(t.Context(), text)
			if err != nil || matchErr != nil || !slices.Equal(got, want) || found != (want != nil) {
				t.Fatalf("%q in %q: got %v and %v (%v, %v), want %v", pattern, text, got, found, err, matchErr, want)
			}
			// A text this short was backtracked over.
			got, err = re.machine.locate(t.Context(), text, 0)
			if err != nil || !slices.Equal(got, want) {
				t.Fatalf("%q in %q: the Pike machine gave %v (%v), want %v", pattern, text, got, err, want)
			}
		}
	}
}

// lookCounter counts the looks at cancellation, of which there is one for a fixed amount of work.
type lookCounter struct {
	context.Context
	looks int
}

func (c *lookCounter) Err() error {
	c.looks++
	return nil
}

func TestKnownStatesCostOneStepAByte(t *testing.T) {
	for pattern, text := range map[string]string{
		`(\w+\s+){1,20}refund`: strings.Repeat("some words here ", 400000),
		`(a{1,30}){1,30}b`:     strings.Repeat("a", 6400000),
	} {
		re, err := Compile(pattern, "i")
		if err != nil {
			t.Fatal(err)
		}
		ctx := &lookCounter{Context: t.Context()}
		found, err := re.Match(ctx, text)
		if least := len(text) >> 17; found || err != nil || ctx.looks < least || ctx.looks > 4*least {
			t.Errorf("%s: %v, %v after %d looks", pattern, found, err, ctx.looks)
		}
	}
}

func TestTheCacheIsBounded(t *testing.T) {
	re, err := Compile(`[ab]*a[ab]{20}c`, "")
	if err != nil {
		t.Fatal(err)
	}
	text := randomText(rand.New(rand.NewPCG(1, 2)), "ab", 50000) + "a" + strings.Repeat("b", 20) + "c"
	got, err := re.FindAt(t.Context(), text, 0)
	if err != nil || !slices.Equal(got, []int{0, len(text)}) {
		t.Errorf("got %v, %v", got, err)
	}
	if n := len(re.machine.states); n > maxCacheBytes/entryBytes {
		t.Errorf("%d states are kept", n)
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	text := strings.Repeat("a", 300000)
	// These stop in the DFA, in the Pike machine, and as the program is laid out.
	for _, pattern := range []string{`(a{1,30}){1,30}b`, `a*`, strings.Repeat(`b{1000}`, 900)} {
		re, err := Compile(pattern, "")
		if err != nil {
			t.Fatal(err)
		}
		if _, err := re.FindAt(ctx, text, 0); !errors.Is(err, context.Canceled) {
			t.Errorf("%.20s: got %v", pattern, err)
		}
	}
}
