package sql

import (
	"math/rand/v2"
	"strings"
	"testing"

	pg "github.com/pganalyze/pg_query_go/v5"
)

func TestCountTokensNeverUndercounts(t *testing.T) {
	pieces := []string{
		"'", "'", "'", `"`, "E'", `\`, "$$", "$a$", "$1", "$", "/*", "*/", "--", "\n", "\t", " ", "U&", "b", "e", "1", "1e5", ".", "-", "0x", ",a,a,a,a,a,a,",
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 30000 {
		var text string
		for range 1 + random.IntN(9) {
			text += pieces[random.IntN(len(pieces))]
		}
		count := CountTokens(text)
		if scanned, err := pg.Scan(text); err == nil && count < len(scanned.Tokens) {
			t.Fatalf("%q has %d tokens, not %d", text, len(scanned.Tokens), count)
		}
	}
}

func TestCountTokensPassesOverStrings(t *testing.T) {
	list := strings.Repeat("0.5,", 1000)
	for _, form := range []string{"'#'", `E'\'#\\'`, "$x$#$$#$x$", "/* /* # */ # */", "-- #\n", `"#"`} {
		if count := CountTokens("SELECT " + strings.ReplaceAll(form, "#", list) + ", $1, 1e-5"); count > 8 {
			t.Errorf("%s counts as %d tokens", form, count)
		}
	}
}
