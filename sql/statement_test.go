package sql

import (
	"fmt"
	"strings"
	"testing"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

func emptyDatabase() *Environment {
	return &Environment{Path: catalog.New(catalog.Bootstrap("")).Path("postgres", "postgres", "public")}
}

func planText(text string) (Planned, error) {
	statements, err := Parse(text)
	if err != nil || len(statements) == 0 {
		return Planned{}, err
	}
	return statements[0].Plan(emptyDatabase(), nil)
}

// Each of these builds a tall tree out of tokens that might pass for a flat list.
func TestTallTreesAreRefused(t *testing.T) {
	for _, link := range []string{
		"+1", "::int", " ISNULL", " COLLATE x", " AT TIME ZONE x", " BETWEEN 1 AND 2 IS TRUE", "+t.and", "+t. /**/ or",
		"+f(1,2)", "+ARRAY[1,2]", "+CASE WHEN a AND b THEN 1 END", " UNION SELECT 1,2", " case UNION SELECT 1 end UNION SELECT 1",
	} {
		if _, err := Parse("SELECT 1" + strings.Repeat(link, maxDepth+1)); !pgerr.Is(err, pgerr.StatementTooComplex) {
			t.Errorf("%q: got %v", link, err)
		}
	}
	chain := strings.Repeat("+1", maxDepth/2)
	for _, text := range []string{
		"SELECT " + strings.Repeat("(", 9) + "1" + strings.Repeat(chain+")", 9),
		"SELECT FROM t" + strings.Repeat(" JOIN t ON a AND b", maxDepth+1),
		"SELECT " + strings.Repeat("NOT ", maxDepth+1) + "true",
		strings.Repeat("SELECT (", maxDepth-10) + "1" + strings.Repeat(")", maxDepth-10),
	} {
		if _, err := Parse(text); !pgerr.Is(err, pgerr.StatementTooComplex) {
			t.Errorf("%.40q: got %v", text, err)
		}
	}
}

// Each layer uses the one below twice, so writing them out would never end.
func TestPlansStaySmall(t *testing.T) {
	doubling, between := "SELECT x FROM generate_series(1, 2) x", "true"
	for range 80 {
		doubling = "SELECT x + x AS x FROM (" + doubling + ") s WHERE x + x > x ORDER BY 1"
		between = "(" + between + " AND $1) BETWEEN SYMMETRIC true AND $1"
	}
	for _, text := range []string{
		doubling, "SELECT " + between, "SELECT 1" + strings.Repeat("+1", maxDepth-10),
		"SELECT 1" + strings.Repeat(" UNION SELECT 1", 1000), "SELECT CASE $1::int" + strings.Repeat(" WHEN 1 THEN 2", 2*maxDepth) + " END",
	} {
		if _, err := planText(text); err != nil {
			t.Errorf("%.40q: %v", text, err)
		}
	}
}

func TestLongListsThatPlanSlowlyAreRefused(t *testing.T) {
	var tables []string
	for i := range maxCommonTables + 1 {
		tables = append(tables, fmt.Sprintf("t%d AS (SELECT)", i))
	}
	for text, want := range map[string]pgerr.Code{
		"WITH " + strings.Join(tables, ",") + " SELECT":                   pgerr.StatementTooComplex,
		"SELECT FROM (SELECT)" + strings.Repeat(", (SELECT)", maxSources): pgerr.StatementTooComplex,
		"SELECT 1 ORDER BY 1" + strings.Repeat(", 1", maxColumns):         pgerr.TooManyColumns,
	} {
		if _, err := planText(text); !pgerr.Is(err, want) {
			t.Errorf("%.40q: got %v, want %s", text, err, want)
		}
	}
}

// The positions are those that PostgreSQL 15 gives, where it refuses too.
func TestErrorPositions(t *testing.T) {
	for text, want := range map[string]string{
		"SELECT 'é', FROM x":                                     "42601 at 13",
		"SELECT 'é', nothing":                                    "42703 at 13",
		"SELECT * FROM nowhere":                                  "42P01 at 15",
		"SELECT 1 + true":                                        "42883 at 10",
		"SELECT 1 + 'x'":                                         "22P02 at 12",
		"SELECT 1 WHERE 1 + 2":                                   "42804 at 16",
		"SELECT true::date":                                      "42846 at 12",
		"SELECT coalesce(1, NULL, true)":                         "42804 at 26",
		"SELECT count(x), x FROM generate_series(1, 2) AS x":     "42803 at 18",
		"SELECT 1 ORDER BY 2":                                    "42P10 at 19",
		"SELECT 1 UNION SELECT 1, 2":                             "42601 at 23",
		"SELECT x FROM generate_series(1, 2) AS x LIMIT x":       "42P10 at 48",
		"SELECT 1 FROM generate_series(1, 2) x WHERE max(x)":     "42803 at 45",
		"SELECT $2::int":                                         "42P18 at 0",
		"SELECT x FROM unnest('{1}'::int[]) x GROUP BY CUBE (x)": "0A000 at 47",
	} {
		_, err := planText(text)
		if err == nil {
			t.Errorf("%s: no error", text)
		} else if e := pgerr.From(err); fmt.Sprintf("%s at %d", e.Code, e.Position) != want {
			t.Errorf("%s: got %s at %d (%v), want %s", text, e.Code, e.Position, err, want)
		}
	}
}

func TestParameterTypes(t *testing.T) {
	for text, want := range map[string][]*types.Type{
		"SELECT $1":                          {types.Text},
		"SELECT $1::varchar(3), $2 + 1.5":    {types.Varchar, types.Numeric},
		"SELECT WHERE $1 LIMIT $2":           {types.Bool, types.Int8},
		"SELECT 1 = ANY ($1), 2 IN ($2, $3)": {types.Int4.Array, types.Int4, types.Int4},
		"SELECT $1 UNION SELECT 1::int2":     {types.Int2},
		"SELECT coalesce($1, now()), $1":     {types.TimestampTZ},
	} {
		if planned, err := planText(text); err != nil || fmt.Sprint(planned.Params) != fmt.Sprint(want) {
			t.Errorf("%s: got %v, %v; want %v", text, planned.Params, err, want)
		}
	}
}

func TestRedacted(t *testing.T) {
	statements, err := Parse(`SELECT 1; ALTER ROLE "x" /* old */ PASSWORD E'se\'cret'; SELECT $q$a$q$, U&'b', 1.5, $1 -- c`)
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []string{"SELECT ?", `ALTER ROLE "x" PASSWORD ?`, "SELECT ?, ?, ?, $1"} {
		if got := statements[i].Redacted(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func FuzzPlan(f *testing.F) {
	for _, seed := range []string{
		"SELECT DISTINCT ON (a) a, rank() OVER (ORDER BY b), sum(b) FROM (VALUES (1, 2)) v (a, b) GROUP BY a, b ORDER BY a LIMIT 1",
		"WITH RECURSIVE r (n) AS (SELECT 1 UNION SELECT n + 1 FROM r WHERE n < 5) SELECT r, (SELECT max(n) FROM r) FROM r FULL JOIN r q USING (n)",
		"SELECT (ROW(1, 2)).*, (ARRAY[1, 2])[1:], (1, 2) < (3, $1), unnest('{a}'::text[]) FROM json_each('{}') WITH ORDINALITY j WHERE key IN (SELECT 'a')",
		"SELECT FROM (SELECT) a, LATERAL (SELECT a.*) b WHERE EXISTS (SELECT UNION SELECT) AND ROW() IS NULL",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := planText(text); err != nil && pgerr.From(err).Code == pgerr.InternalError {
			t.Errorf("%q: %v", text, err)
		}
	})
}
