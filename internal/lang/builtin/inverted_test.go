package builtin

import (
	"bytes"
	"context"
	"encoding/hex"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

// grammar expands a capital letter to one of its productions, and when deep to
// one of the first two.
type grammar map[rune][]string

var documents = grammar{
	'D': {"S", "S", "[]", "[D]", "[D,D]", `{"K":D}`, `{"K":D}`, `{"K":D,"K":D}`},
	'S': {"1", `"K"`, "1.0", "2", "null", "true"},
	'K': {"a", "b"},
	'L': {"{K}", "{}", "{K,c}", "{K,null}", "{" + strings.Repeat("long", 40) + "}"},
	'J': {"MP", "MB"},
	'M': {"", "strict "},
	'P': {"$", "$.K", "P.K", "P[*]", "P[0]", "P.*", "P.**", "P ? (F)", "P.size()"},
	'B': {"P == S", "S == P", "P != S", "exists(P)", "(B && B)", "(B || B)", "!(B)"},
	'F': {"@ == S", "@.K == S", "B", "(F && F)", "(F || F)", "!(F)", "exists(@.K ? (F))"},
}

func (g grammar) expand(r *rand.Rand, form string, depth int) string {
	var out strings.Builder
	for _, symbol := range form {
		productions := g[symbol]
		if productions == nil {
			out.WriteRune(symbol)
			continue
		}
		if depth > 3 {
			productions = productions[:2]
		}
		out.WriteString(g.expand(r, productions[r.IntN(len(productions))], depth+1))
	}
	return out.String()
}

func parse(t *testing.T, typ *types.Type, text string) types.Value {
	t.Helper()
	v, err := typ.ParseText(nil, text)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return v
}

func TestInvertedIndexMissesNoRow(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	forms := map[*types.Type]string{types.JSONB: "D", types.JSONPath: "J", types.Text: "K", types.Text.Array: "L"}
	for _, c := range [][3]string{
		{"jsonb", "@>", "jsonb"}, {"jsonb", "?", "text"}, {"jsonb", "?|", "text[]"}, {"jsonb", "?&", "text[]"},
		{"jsonb", "@@", "jsonpath"}, {"jsonb", "@?", "jsonpath"}, {"text[]", "@>", "text[]"}, {"text[]", "&&", "text[]"}, {"text[]", "=", "text[]"},
	} {
		left, symbol, right := types.Declared(c[0]), c[1], types.Declared(c[2])
		excluded := 0
		for i := range 1500 {
			rowText, queryText, pathOps := documents.expand(r, forms[left], 0), documents.expand(r, forms[right], 0), i%2 == 0
			row, query := parse(t, left, rowText), parse(t, right, queryText)
			keys := InvertedKeys(left, pathOps, row)
			terms, all, usable := InvertedQuery(symbol, left, pathOps, query)
			found := 0
			for _, term := range terms {
				if _, ok := slices.BinarySearchFunc(keys, term, bytes.Compare); ok {
					found++
				}
			}
			if !usable || found > 0 && (!all || found == len(terms)) {
				continue
			}
			excluded++
			if holds, err := apply(t, symbol, left, right, row, query); holds.Bool() || err != nil {
				t.Fatalf("the index misses %s %s %s (%v)", rowText, symbol, queryText, err)
			}
		}
		if excluded < 15 {
			t.Errorf("%s: the index excluded only %d rows", c, excluded)
		}
	}
}

func TestInvertedTermsAreStable(t *testing.T) {
	got := hex.EncodeToString(bytes.Join(InvertedKeys(types.JSONB, false, parse(t, types.JSONB, `{"a": [1]}`)), nil))
	if want := "016103e7c644844fc40768"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestExplodingPathCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	path := parse(t, types.JSONPath, "$"+strings.Repeat("[0,0]", 60)+".a")
	if _, err := pathExists(&Call{Context: ctx}, []types.Value{types.NullDoc.Value(), path}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func FuzzJSONPath(f *testing.F) {
	f.Add(`{"a": [1, {"b": "2"}]}`, `$.**{1 to 2} ? (@.b.double() > $.a[last - 1] * -2).keyvalue()`)
	f.Add(`[[1], 2]`, `strict exists(-$[*].size()) || $[0] like_regex "a"`)
	f.Fuzz(func(t *testing.T, document, path string) {
		d, errDocument := types.JSONB.ParseText(nil, document)
		p, errPath := types.JSONPath.ParseText(nil, path)
		if firstError(errDocument, errPath, types.CheckText(document+" "+path)) != nil || len(path) > 100 {
			return
		}
		_, _, err := runPath(&Call{}, []types.Value{d, p, types.ObjectDoc(nil).Value(), types.BoolValue(false)}, false)
		if err != nil && pgerr.From(err).Code == pgerr.InternalError {
			t.Errorf("an error without a SQLSTATE: %v", err)
		}
	})
}
