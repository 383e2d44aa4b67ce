package server

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"yisql/tests/harness"
)

func spillFiles(t *testing.T, server *harness.Server) []string {
	t.Helper()
	names, err := filepath.Glob(filepath.Join(server.Dir, "spill", "*"))
	if err != nil {
		t.Fatal(err)
	}
	return names
}

// digests returns a hash of each row of a query.
func digests(t *testing.T, conn *harness.Conn, sql string) []string {
	t.Helper()
	var rows []string
	result := conn.PgConn().ExecParams(t.Context(), sql, nil, nil, nil, nil)
	for result.NextRow() {
		hash := sha256.New()
		for _, value := range result.Values() {
			hash.Write(fmt.Appendf(nil, "%d %t ", len(value), value == nil))
			hash.Write(value)
		}
		rows = append(rows, string(hash.Sum(nil)))
	}
	if _, err := result.Close(); err != nil {
		t.Fatalf("%s: %v", sql, err)
	}
	return rows
}

// With 64MB, statements share 6. An idle cursor holds 5, and each of these needs more than the rest.
func TestSpillingChangesNoResult(t *testing.T) {
	server := harness.Start(t, "--memory", "64MB")
	small, large := server.Connect(), harness.Start(t, "--memory", "4GB").Connect()
	for _, conn := range []*harness.Conn{small, large} {
		conn.Run(`CREATE TABLE t AS SELECT i, nullif(i * 7919 % 1801, 5) AS k, i % 7 AS few,
				CASE WHEN i % 200 <> 0 THEN repeat(md5((i % 3000)::text), 20) END AS s
			FROM generate_series(1, 4000) i;
			CREATE TABLE indexed AS SELECT s FROM t WHERE i <= 400;
			CREATE INDEX ON indexed (s);
			CREATE EXTENSION IF NOT EXISTS vector;
			CREATE TABLE points AS SELECT i, CASE WHEN i % 400 = 0 THEN ARRAY[-i]::vector END::vector(1) AS v FROM generate_series(1, 12000) i;
			CREATE INDEX ON points USING hnsw (v vector_l2_ops);
			CREATE FUNCTION everything() RETURNS SETOF text LANGUAGE sql AS 'SELECT NULL::text; SELECT s FROM t'`)
	}
	server.Connect().Run("BEGIN; DECLARE hog CURSOR FOR SELECT cardinality(array_agg(i)) FROM generate_series(1, 54000) i; FETCH hog")
	for _, c := range []struct {
		name, sql string
		anyOrder  bool
	}{
		{name: "stable sort", sql: "SELECT * FROM t ORDER BY few DESC"},
		{name: "sort with NULLs", sql: "SELECT i, '' FROM t ORDER BY s NULLS FIRST, k"},
		{name: "large limit", sql: "SELECT i, upper(s) FROM t ORDER BY upper(s) LIMIT 1400 OFFSET 100"},
		{name: "sort of rows longer than a buffer", sql: "SELECT i FROM t WHERE i < 40 ORDER BY repeat(s, 200) DESC"},
		{name: "sort that runs again", sql: "SELECT n, x.i FROM generate_series(1, 2) n, LATERAL (SELECT i FROM t ORDER BY s || n) x"},
		{name: "exact scan", sql: "SELECT i FROM points ORDER BY v <-> '[-9000]' LIMIT (SELECT NULL::int)"},
		{name: "distinct", sql: "SELECT DISTINCT s FROM t"},
		{name: "distinct on", sql: "SELECT DISTINCT ON (s) i FROM t ORDER BY s, i DESC"},
		{name: "groups", sql: "SELECT s, count(*), sum(k) FILTER (WHERE few > 2), min(i) FROM t GROUP BY s", anyOrder: true},
		{
			name: "groups of every kind of call", anyOrder: true,
			sql: "SELECT s, array_agg(i), string_agg(k::text, ',' ORDER BY i DESC), count(DISTINCT few), array_agg(DISTINCT few) FROM t GROUP BY s",
		},
		{name: "groups that grow", sql: "SELECT few, md5(string_agg(s, ',')), md5(array_agg(s ORDER BY k, i)::text) FROM t GROUP BY few"},
		{name: "distinct arguments", sql: "SELECT few, count(DISTINCT s) FROM t GROUP BY few"},
		{name: "hash join", sql: "SELECT a.i, b.i, a.s, b.s FROM t a JOIN t b ON a.k = b.k"},
		{name: "left join", sql: "SELECT a.i, b.i FROM t a LEFT JOIN t b ON a.s = b.s AND a.i < b.i"},
		{name: "full join", sql: "SELECT a.i, b.i, b.s FROM t a FULL JOIN t b ON a.k = b.k + 800 AND a.few <> b.few"},
		{name: "union", sql: "SELECT s FROM t UNION SELECT upper(s) FROM t"},
		{name: "intersect", sql: "SELECT s FROM t INTERSECT SELECT s FROM t WHERE few > 0"},
		{name: "except all", sql: "SELECT s FROM t EXCEPT ALL SELECT s FROM t WHERE few > 0"},
		{name: "in", sql: "SELECT s IN (SELECT s FROM t WHERE few > 1), s NOT IN (SELECT s FROM t WHERE few > 1 AND s > '') FROM t"},
		{name: "in, too long for a lookup", sql: "SELECT s FROM indexed WHERE s IN (SELECT s FROM t WHERE few > 0) ORDER BY s DESC"},
		{name: "all", sql: "SELECT x > ALL (SELECT s FROM t WHERE s > '') FROM unnest('{0,g,h}'::text[]) x"},
		{name: "shared CTE", sql: "WITH c AS MATERIALIZED (SELECT * FROM t) SELECT * FROM c UNION ALL SELECT * FROM c"},
		{
			name: "recursive CTE",
			sql: `WITH RECURSIVE r(n, s) AS (SELECT i, s FROM t WHERE i <= 100 UNION SELECT (n + 100) % 3000, s FROM r)
				SELECT * FROM r`,
		},
		{name: "one group of peers", sql: "SELECT s, count(*) OVER (), row_number() OVER () FROM t"},
		{
			name: "partitions",
			sql: `SELECT i, lag(s, 3) OVER w, lead(s, k) OVER w, first_value(s) OVER w, last_value(i) OVER w, nth_value(i, 1800) OVER w,
				ntile(7) OVER w, cume_dist() OVER w, rank() OVER w, dense_rank() OVER w, sum(i) OVER w
				FROM t WINDOW w AS (PARTITION BY i % 2 ORDER BY k)`,
		},
		{
			name: "frames",
			sql: `SELECT i, sum(i) OVER (w RANGE BETWEEN 9 PRECEDING AND 2 FOLLOWING), max(s) OVER (w GROUPS 1 PRECEDING EXCLUDE TIES),
				last_value(s) OVER (w ROWS BETWEEN CURRENT ROW AND 700 FOLLOWING) FROM t WINDOW w AS (ORDER BY k)`,
		},
		{name: "percentiles", sql: "SELECT few, percentile_disc('{0.1,0.5,1}'::float8[]) WITHIN GROUP (ORDER BY s) FROM t GROUP BY few"},
		{name: "function", sql: "SELECT * FROM everything()"},
	} {
		t.Run(c.name, func(t *testing.T) {
			got, want := digests(t, small, c.sql), digests(t, large, c.sql)
			if c.anyOrder {
				slices.Sort(got)
				slices.Sort(want)
			}
			if len(want) == 0 || !slices.Equal(got, want) {
				t.Errorf("the %d rows differ from the %d that ample memory gives", len(got), len(want))
			}
			if plan := small.Text("EXPLAIN ANALYZE " + c.sql); !strings.Contains(plan, "Disk Usage: ") {
				t.Errorf("nothing was spilled:\n%s", plan)
			}
			if left := spillFiles(t, server); len(left) > 0 {
				t.Errorf("%v were left", left)
			}
		})
	}
	if plan := large.Text("EXPLAIN ANALYZE SELECT * FROM t ORDER BY s"); strings.Contains(plan, "Disk Usage") {
		t.Errorf("with ample memory:\n%s", plan)
	}
}

const endlessSort = "SELECT i FROM generate_series(1, 9000000000) i ORDER BY repeat(md5(i::text), 4)"

func TestSpillFilesAreRemoved(t *testing.T) {
	server := harness.Start(t, "--memory", "64MB")
	admin := server.Connect()
	spilling := func() <-chan error {
		done := inBackground(t, server.Connect(), endlessSort)
		harness.Eventually(t, "the sort to spill", func() bool { return len(spillFiles(t, server)) > 0 })
		return done
	}
	expectNone := func(when string) {
		t.Helper()
		if left := spillFiles(t, server); len(left) > 0 {
			t.Errorf("%s, %v are left", when, left)
		}
	}

	done := spilling()
	admin.Run("SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE pid <> pg_backend_pid()")
	if err := <-done; harness.Code(err) != "57014" {
		t.Errorf("the cancelled sort gave %v", err)
	}
	expectNone("after a cancel")

	admin.Fails("22012", "SELECT 1 / (i - 90000) FROM generate_series(1, 90000) i ORDER BY 1, repeat(md5(i::text), 4)")
	expectNone("after an error")

	admin.Run("DECLARE c CURSOR WITH HOLD FOR SELECT generate_series(1, 50000)")
	admin.Expect("0", "SELECT count(*) FROM yi_backup() WHERE path LIKE '%spill%'")
	admin.Run("CLOSE c")
	expectNone("after CLOSE")

	done = spilling()
	server.Kill()
	if <-done == nil {
		t.Error("the statement ended before the kill")
	}
	foreign := filepath.Join(server.Dir, "spill", "notes.txt")
	if err := os.WriteFile(foreign, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	server.Start()
	if left := spillFiles(t, server); !slices.Equal(left, []string{foreign}) {
		t.Errorf("after a crash, the folder has %v", left)
	}
}

func TestTopKHoldsNoLongValues(t *testing.T) {
	server := harness.Start(t, "--memory", "64MB")
	conn, other := server.Connect(), server.Connect()
	conn.Run(`CREATE EXTENSION IF NOT EXISTS vector;
		CREATE TABLE t AS SELECT i, ARRAY[i, 0]::vector(2) AS v, repeat(md5(i::text), 320) AS body FROM generate_series(1, 1500) i;
		CREATE INDEX ON t USING hnsw (v vector_l2_ops)`)
	for _, order := range []string{"v <-> '[0,0]'", "i", "-i", "v::text"} {
		top := "SELECT i, v, body FROM t ORDER BY " + order + " LIMIT 1200" // 12 MB
		if plan := conn.Text("EXPLAIN ANALYZE " + top); strings.Contains(plan, "Disk Usage") {
			t.Errorf("it held whole rows:\n%s", plan)
		}
		conn.Expect("1200", "SELECT count(*) FROM ("+top+") top WHERE body = repeat(md5(i::text), 320) AND v = ARRAY[i, 0]::vector")
	}

	// What is read again is the version that was sorted.
	conn.Run("BEGIN; DECLARE c CURSOR FOR SELECT i, length(body) FROM t ORDER BY i + 0 LIMIT 1000")
	conn.Expect("1|10240", "FETCH c")
	other.Run("UPDATE t SET body = '' WHERE i = 900; DELETE FROM t WHERE i = 901")
	conn.Run("UPDATE t SET body = '' WHERE i = 902; MOVE 898 c")
	for i := 900; i <= 902; i++ {
		conn.Expect(fmt.Sprint(i, "|10240"), "FETCH c")
	}
}

func TestFetchZeroGivesTheCurrentRow(t *testing.T) {
	conn := harness.Start(t).Connect()
	conn.Run("BEGIN; DECLARE c CURSOR WITH HOLD FOR SELECT i FROM generate_series(1, 3) i")
	expect := func(rows int, want string) {
		t.Helper()
		for _, sql := range []string{"FETCH 0 c", "FETCH RELATIVE 0 c", "FETCH BACKWARD 0 c"} {
			conn.Expect(want, sql)
		}
		if tag := conn.Run("MOVE 0 c"); tag != fmt.Sprint("MOVE ", rows) {
			t.Errorf("at %q, the tag is %s", want, tag)
		}
	}
	expect(0, "")
	conn.Run("MOVE 2 c")
	expect(1, "2")
	conn.Run("COMMIT")
	expect(1, "2")
	conn.Expect("3", "FETCH c")
	expect(1, "3")
	conn.Expect("", "FETCH c")
	expect(0, "")
}
