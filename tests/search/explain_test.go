package search

import (
	"encoding/json"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

func TestExplainAsJSON(t *testing.T) {
	data := newClusters(14, 4, dimensions)
	x := newTable(t, start(t), l2, dimensions)
	x.insert(repeat(100, data.any))
	text := x.Text("EXPLAIN (ANALYZE, FORMAT JSON) "+x.sql(topTen.sql), data.any().String())

	type node struct {
		Type  string  `json:"Node Type"`
		Index string  `json:"Index Name"`
		Rows  float64 `json:"Actual Rows"`
		Plans []node
	}
	var statements []struct {
		Plan node
		Time *float64 `json:"Execution Time"`
	}
	if err := json.Unmarshal([]byte(text), &statements); err != nil || len(statements) != 1 {
		t.Fatalf("%v in\n%s", err, text)
	}
	top := statements[0].Plan
	leaf := top
	for len(leaf.Plans) > 0 {
		leaf = leaf.Plans[0]
	}
	if top.Type != "Limit" || top.Rows != 10 || leaf.Type != "Index Scan" || leaf.Index != x.sql("{t}_graph") {
		t.Errorf("want a limit of 10 over a scan of the index, got\n%s", text)
	}
	if statements[0].Time == nil || !strings.Contains(text, "<->") {
		t.Errorf("no time, or no readable operator, in\n%s", text)
	}
}

// What EXPLAIN prints of a filter must be SQL that selects the same rows.
func TestExplainedFiltersMeanTheSame(t *testing.T) {
	conn := start(t).Connect()
	conn.Run(`CREATE TABLE t (id int, a int, b int, list int[]);
		INSERT INTO t SELECT g, nullif(g % 4, 0), g % 3, ARRAY[g, g % 2, 7] FROM generate_series(1, 24) g`)
	for _, filter := range []string{
		"a IS DISTINCT FROM b", "a IS NOT DISTINCT FROM b", "coalesce(a, b) = 2", "greatest(a, b) - least(a, b) = 1",
		"nullif(a, b) IS NULL", "list[2] = 1", "list[2:3] = '{0,7}'", "(list || a)[4] > 1", "list[:2] = '{3,1}'",
		"CASE a WHEN 1 THEN b WHEN 2 THEN -b END = 1", "ROW(a, b) IS NOT NULL", "a BETWEEN SYMMETRIC 2 AND b",
	} {
		const query = "SELECT string_agg(id::text, ',' ORDER BY id) FROM t WHERE "
		plan := conn.Text("EXPLAIN SELECT id FROM t WHERE " + filter)
		_, printed, found := strings.Cut(plan, "Filter: ")
		want := conn.Text(query + filter)
		if !found || want == "" {
			t.Fatalf("%s selects %q, by\n%s", filter, want, plan)
		}
		conn.Expect(want, query+printed)
	}
}

func visited(t *testing.T, plan string) int {
	match := regexp.MustCompile(`Vectors Visited: (\d+)`).FindStringSubmatch(plan)
	if match == nil {
		t.Fatalf("no count of vectors in\n%s", plan)
	}
	n, _ := strconv.Atoi(match[1])
	return n
}
