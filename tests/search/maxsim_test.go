package search

import (
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"yisql/tests/harness"
)

func arrayOf(vectors []vector) string {
	quoted := make([]string, len(vectors))
	for i, v := range vectors {
		quoted[i] = strconv.Quote(v.String())
	}
	return "{" + strings.Join(quoted, ",") + "}"
}

func maxSim(query, document []vector) (sum float64) {
	for _, q := range query {
		best := math.Inf(-1)
		for _, d := range document {
			best = max(best, dot(q, d))
		}
		sum += best
	}
	return sum
}

func TestMaxSim(t *testing.T) {
	conn := start(t).Connect()
	for _, element := range []string{"vector", "halfvec"} {
		call := "SELECT maxsim($1::text::" + element + "[], $2::text::" + element + "[])"
		for _, dimensions := range []int{1, 7, 33, 128} {
			data := newClusters(24, 3, dimensions)
			// Multiples of 1/16 are the same in half precision, and their products add up exactly.
			draw := func() vector {
				v := data.any()
				for i := range v {
					v[i] = float32(int(v[i]*16)) / 16
				}
				return v
			}
			query, document := repeat(5, draw), repeat(1+dimensions%9, draw)
			conn.Expect(strconv.FormatFloat(maxSim(query, document), 'f', -1, 64), call, arrayOf(query), arrayOf(document))
		}
		conn.Expect("t", call+" IS NULL", nil, `{"[1]"}`)
		for bad, code := range map[string]string{
			`{}`: "22000", `{"[1,2]",NULL}`: "22004", `{"[1,2,3]"}`: "22000", `{"[1,2]","[1]"}`: "22000", `{{"[1,2]"},{"[1,2]"}}`: "22000",
		} {
			conn.Fails(code, call, bad, `{"[1,2]"}`)
			conn.Fails(code, call, `{"[1,2]"}`, bad)
		}
	}
	conn.Expect("-1", `SELECT maxsim(document => '{"[-1]","[-2]"}'::vector[], query => '{"[1]"}'::vector[])`)

	// This is ten billion products.
	conn.Run("CREATE TABLE long AS SELECT array_agg(ARRAY[i]::vector) AS tokens FROM generate_series(1, 100000) i")
	conn.Run("SET statement_timeout = 200")
	conn.Fails("57014", "SELECT maxsim(tokens, tokens) FROM long")
	conn.Run("RESET statement_timeout")

	conn.Run("CREATE FUNCTION maxsim(a vector[], b vector[]) RETURNS float8 LANGUAGE sql AS 'SELECT 42::float8'")
	conn.Expect("42", `SELECT maxsim('{"[1]"}', '{"[1]"}')`)
	conn.Expect("42", `SELECT public.maxsim('{"[1]"}'::vector[], '{"[1]"}'::vector[])`)
}

// example returns the block of SQL in docs/searching.md that has the given text.
func example(t *testing.T, text string) string {
	page, err := os.ReadFile(filepath.Join(harness.Root(), "docs", "searching.md"))
	if err != nil {
		t.Fatal(err)
	}
	for _, block := range regexp.MustCompile("(?s)```sql\n(.*?)```").FindAllStringSubmatch(string(page), -1) {
		if strings.Contains(block[1], text) {
			return block[1]
		}
	}
	t.Fatalf("no example has %q", text)
	return ""
}

func TestRerankingRecipe(t *testing.T) {
	const dimensions = 128
	x := &table{Conn: start(t).Connect(), t: t, metric: cosine, rows: map[int64]vector{}}
	x.Run(example(t, "CREATE TABLE passages"))
	data := newClusters(25, 4, dimensions)
	tokens := map[int64][]vector{}
	var rows strings.Builder
	for id := range int64(600) {
		x.rows[id], tokens[id] = data.any(), repeat(3, data.any)
		rows.WriteString(strconv.FormatInt(id, 10) + "\t" + x.rows[id].String() + "\t" + arrayOf(tokens[id]) + "\n")
	}
	if _, err := x.PgConn().CopyFrom(t.Context(), strings.NewReader(rows.String()), "COPY passages FROM STDIN"); err != nil {
		t.Fatal(err)
	}

	// A passage that is only the 30th nearest has the query's very tokens.
	q, recipe := data.any(), example(t, "AS candidates")
	wanted := x.nearestIDs(q, 30)[29]
	queryTokens := tokens[wanted]
	got := x.fetch(recipe, q.String(), arrayOf(queryTokens))
	if len(got) != 10 || got[0] != wanted {
		t.Fatalf("got %v, want %d first", got, wanted)
	}
	scores := make([]float64, len(got))
	for i, id := range got {
		scores[i] = -maxSim(queryTokens, tokens[id])
	}
	if !slices.IsSorted(scores) {
		t.Errorf("the scores do not fall: %v", scores)
	}
	if plan := x.explain(search{sql: recipe, args: []any{arrayOf(queryTokens)}}, q); !strings.Contains(plan, "Strategy: graph walk") {
		t.Errorf("the candidates are not from the index:\n%s", plan)
	}

	const both = `SELECT maxsim('{"[1,0]","[0,2]"}'::halfvec[], '{"[3,1]","[0,2]"}'::halfvec[])`
	x.Expect("7", both)
	x.Run(example(t, "CREATE FUNCTION"))
	x.Expect("7", both)
}
