package textsearch

import (
	"strings"
	"testing"
	"unicode/utf8"

	"yisql/internal/base/pgerr"
)

func free(int) error { return nil }

// isText reports whether SQL could pass s as text.
func isText(s string) bool { return utf8.ValidString(s) && !strings.Contains(s, "\x00") }

func vectorOf(t testing.TB, c *Config, text string) Vector {
	t.Helper()
	var b Builder
	if _, err := b.AddText(c, text, free); err != nil {
		t.Fatal(err)
	}
	v, err := b.Vector()
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func FuzzTokenizer(f *testing.F) {
	f.Add("The up-to-date x2-é at https://a.example.com:80/p?q=1 me@b.org ~/a/../b.c -1.5e3 1.2.3 &amp; <a href='x'>", uint8(4))
	f.Add("<script>a<b</script><!-- c --> İstanbul'da ́a a-́b", uint8(18))
	f.Fuzz(func(t *testing.T, text string, language uint8) {
		if !isText(text) || len(text) > 1<<16 {
			return
		}
		var spelled strings.Builder
		for token := range Tokens(text) {
			if token.Text == "" || !utf8.ValidString(token.Text) {
				t.Fatalf("a token is %q", token.Text)
			}
			if !token.Kind.repeated() {
				spelled.WriteString(token.Text)
			}
		}
		if spelled.String() != text {
			t.Errorf("the tokens spell %q", spelled.String())
		}
		checkVector(t, vectorOf(t, Configs[int(language)%len(Configs)], text))
	})
}

func checkVector(t *testing.T, v Vector) {
	t.Helper()
	if again, err := ParseVector(string(v.AppendText(nil)), free); again != v {
		t.Errorf("%s does not read back as text: %v", v.AppendText(nil), err)
	}
	if again, err := ReceiveVector(v.AppendBinary(nil)); again != v {
		t.Errorf("%s does not read back as binary: %v", v.AppendText(nil), err)
	}
}

func FuzzFormats(f *testing.F) {
	f.Add(`'it''s':1A,2 b\ c`)
	f.Add("\x00\x00\x00\x01a\x00\x00\x02\x00\x01\xc0\x02")
	f.Add("\x00\x00\x00\x03\x02\x04\x00\x02\x01\x08\x01b\x00\x01\x00\x00a\x00")
	f.Fuzz(func(t *testing.T, data string) {
		if v, err := ParseVector(data, free); isText(data) && err == nil {
			checkVector(t, v)
		}
		if v, err := ReceiveVector([]byte(data)); err == nil {
			checkVector(t, v)
		}
		if q, err := ReceiveQuery([]byte(data)); err == nil {
			checkQuery(t, q, "a b a")
		}
	})
}

func FuzzQueryParsers(f *testing.F) {
	f.Add(`fat:*AB & !(rats | 'the cat') <2> well-known`, "A fat cat is a well-known rat.")
	f.Add(`"sad cat" or -"fat rat" (x`, "sad cat <b>x</b>")
	f.Fuzz(func(t *testing.T, text, document string) {
		if !isText(text+" "+document) || len(text+document) > 1000 {
			return
		}
		for _, syntax := range []Syntax{Operators, AllWords, WholePhrase, WebSearch} {
			q, err := ParseQuery(englishConfig, syntax, text, free)
			switch {
			case err == nil:
				checkQuery(t, q, document)
			case syntax != Operators || !pgerr.Is(err, pgerr.SyntaxError) && !pgerr.Is(err, pgerr.InvalidParameterValue):
				t.Errorf("syntax %d: %v", syntax, err)
			}
		}
	})
}

// checkQuery reads a query back, and puts it to every use.
func checkQuery(t *testing.T, q Query, document string) {
	t.Helper()
	text := string(q.Tree().AppendText(nil))
	if again, err := ParseQuery(nil, Operators, text, free); err != nil || string(again.Tree().AppendText(nil)) != text {
		t.Fatalf("%s does not read back as text: %v", text, err)
	}
	if again, err := ReceiveQuery([]byte(q)); again != q {
		t.Fatalf("%s does not read back as binary: %v", text, err)
	}
	m, v := NewMatcher(q, free), vectorOf(t, englishConfig, document)
	for _, rank := range []func(Vector, *Worth, int) (float32, error){m.Rank, m.RankCovers} {
		if r, err := rank(v, &DefaultWorth, bySelfPlusOne); err != nil || !(r >= 0 && r < 1) {
			t.Errorf("%s has the rank %v: %v", text, r, err)
		}
	}
	for _, list := range []string{"HighlightAll=on, MaxFragments=1, MaxWords=0", "MinWords=1, MaxWords=2", "MaxFragments=2, MinWords=1, MaxWords=3"} {
		options, err := ParseHeadlineOptions(list)
		if err != nil {
			t.Fatal(err)
		}
		if headline, err := m.Headline(englishConfig, document, options, free); err != nil || !utf8.ValidString(headline) {
			t.Errorf("%s has the headline %q: %v", text, headline, err)
		}
	}
}

func TestMatchingAndRankingAllocateNothing(t *testing.T) {
	q, err := ParseQuery(englishConfig, Operators, "fat <-> (rat | cat:*) & !dog", free)
	if err != nil {
		t.Fatal(err)
	}
	m, v := NewMatcher(q, free), vectorOf(t, englishConfig, "The fat cats sat on fat rats")
	allocations := testing.AllocsPerRun(10, func() {
		matches, _ := m.Matches(v)
		rank, _ := m.Rank(v, &DefaultWorth, 0)
		density, _ := m.RankCovers(v, &DefaultWorth, 0)
		if !matches || rank == 0 || density == 0 {
			t.Error(matches, rank, density)
		}
	})
	if allocations > 0 {
		t.Errorf("%v allocations for each document", allocations)
	}
}

func TestALongTextIsMergedAsItIsRead(t *testing.T) {
	var b Builder
	if _, err := b.AddText(englishConfig, strings.Repeat("x"+strings.Repeat("y", 1500)+" ", 6000)+"end", free); err != nil {
		t.Fatal(err)
	}
	if len(b.lexemes) > mergeAtBytes+MaxLexeme {
		t.Errorf("the builder holds %d bytes", len(b.lexemes))
	}
	v, err := b.Vector()
	if err != nil || v.Len() != 2 || v.Positions(0).At(0).Place() != 6001 || v.Positions(1).Len() != maxPositions-1 {
		t.Errorf("got %.40s: %v", v.AppendText(nil), err)
	}
}
