package search

import (
	"strings"
	"testing"
)

func TestWhichSpellingsAreExact(t *testing.T) {
	conn := start(t).Connect()
	conn.Run(`CREATE TABLE t (id int, v vector(2));
		CREATE INDEX ON t USING hnsw (v vector_cosine_ops);
		CREATE INDEX ON t USING hnsw (v vector_ip_ops);
		INSERT INTO t VALUES (1, '[1,0]'), (2, '[1,2]'), (3, NULL), (4, '[0,0]')`)
	for _, c := range []struct {
		rest, rows string
		exact      bool
	}{
		{"ORDER BY {cos} LIMIT 9", "1 2", false},
		{"ORDER BY 1 - {cos} DESC LIMIT 9", "1 2", false},
		{"ORDER BY 0 - {cos} DESC LIMIT 9", "1 2", false},
		{"ORDER BY 1 + (v <#> '[1,-0.25]') LIMIT 9", "1 2 4", false},
		{"GROUP BY id ORDER BY min({cos}) LIMIT 9", "1 2", false},
		{"GROUP BY id ORDER BY max(1 - {cos}) DESC LIMIT 9", "1 2", false},
		{"ORDER BY {cos}", "1 2 4 3", true},
		{"ORDER BY {cos} + 0 LIMIT 9", "1 2 4 3", true},
		{"ORDER BY 0.0 + {cos} LIMIT 9", "1 2 4 3", true},
		{"ORDER BY 1 + (v <#> '[1,-0.25]') + 0 LIMIT 9", "1 2 4 3", true},
		{"ORDER BY 1 - {cos} + 0 DESC LIMIT 9", "3 4 1 2", true},
		{"ORDER BY {cos} NULLS FIRST LIMIT 9", "3 1 2 4", true},
		{"GROUP BY id ORDER BY min({cos} + 0) LIMIT 9", "1 2 4 3", true},
	} {
		sql := "SELECT id FROM t " + strings.ReplaceAll(c.rest, "{cos}", "(v <=> '[1,0]')")
		if rows := strings.Join(strings.Fields(conn.Text(sql)), " "); rows != c.rows {
			t.Errorf("%s: got %s, want %s", sql, rows, c.rows)
		}
		if plan := conn.Text("EXPLAIN " + sql); strings.Contains(plan, "Seq Scan") != c.exact {
			t.Errorf("%s:\n%s", sql, plan)
		}
	}
}
