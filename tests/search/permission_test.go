// These tests have one client and many rows, which is slow under the race detector.

//go:build !race

package search

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"yisql/tests/harness"
)

// Person 3 is in team 3, which has 2 documents of 10 chunks each, in the folders
// under folder 3. Person 0 is in team 0, which has half of the documents.
const permissionSchema = `
	CREATE TABLE doc (id bigint PRIMARY KEY, team int, copy int, folder int);
	INSERT INTO doc SELECT d, t, t, CASE WHEN t = 0 THEN 1000 ELSE 1000 + t END FROM generate_series(0, 999) d, LATERAL (SELECT d % 2 * (d % 500) AS t) s;
	CREATE TABLE member (person int, team int, PRIMARY KEY (person, team));
	INSERT INTO member SELECT p, p FROM generate_series(0, 499) p;
	CREATE TABLE folder (id int PRIMARY KEY, parent int);
	INSERT INTO folder SELECT f, NULL FROM generate_series(0, 499) f UNION ALL SELECT 1000 + f, f FROM generate_series(0, 499) f;
	ALTER TABLE {t} ADD doc int, ADD team int, ADD folder int;
	UPDATE {t} c SET doc = d.id, team = d.team, folder = d.folder FROM doc d WHERE d.id = c.id / 10;
	CREATE INDEX ON {t} (doc);
	CREATE INDEX ON {t} (team);
	CREATE INDEX ON {t} (folder);
	CREATE INDEX ON doc (team);
	CREATE INDEX ON doc (folder);
	CREATE INDEX ON folder (parent)`

const folderTree = "WITH RECURSIVE tree AS (SELECT id FROM folder WHERE id = {p} UNION ALL SELECT f.id FROM folder f JOIN tree ON f.parent = tree.id)"

// permissions are spellings of "the chunks that person {p} may read".
var permissions = map[string]string{
	"two joins":          "JOIN doc d ON d.id = c.doc JOIN member m ON m.team = d.team WHERE m.person = {p}",
	"two left joins":     "LEFT JOIN doc d ON d.id = c.doc LEFT JOIN member m ON m.team = d.team WHERE m.person = {p}",
	"left join":          "LEFT JOIN doc d ON d.id = c.doc WHERE d.team = {p}",
	"full join":          "FULL JOIN doc d ON d.id = c.doc WHERE d.team = {p} AND c.id IS NOT NULL",
	"left join under or": "LEFT JOIN doc d ON d.id = c.doc AND d.team = {p} WHERE d.id IS NOT NULL OR c.indexed = -1",
	"or across a join":   "JOIN doc d ON d.id = c.doc WHERE d.team = {p} OR c.indexed = -1",
	"exists":             "WHERE EXISTS (SELECT FROM doc d WHERE d.id = c.doc AND d.team = {p})",
	"exists of a join":   "WHERE EXISTS (SELECT 1 FROM doc d JOIN member m USING (team) WHERE d.id = c.doc AND m.person = {p} LIMIT 1)",
	"exists in exists":   "WHERE EXISTS (SELECT FROM doc d WHERE d.id = c.doc AND EXISTS (SELECT FROM member m WHERE m.team = d.team AND person = {p}))",
	"exists under or":    "WHERE c.indexed = -1 OR EXISTS (SELECT FROM doc d WHERE d.id = c.doc AND d.team = {p})",
	"or":                 "WHERE c.team = {p} OR c.indexed = -1",
	"and":                "WHERE c.indexed >= 0 AND (c.team = {p} OR c.doc = -1)",
	"in":                 "WHERE c.doc IN (SELECT id FROM doc WHERE team = {p})",
	"in of two columns":  "WHERE (c.doc, c.folder) IN (SELECT id, folder FROM doc WHERE team = {p})",
	"in a tree":          "WHERE c.folder IN (" + folderTree + " SELECT id FROM tree)",
	"join with a tree":   "JOIN (" + folderTree + " SELECT id FROM tree) t ON t.id = c.folder",
	"tree behind a join": "JOIN doc d ON d.id = c.doc WHERE d.folder IN (" + folderTree + " SELECT id FROM tree)",
}

func TestFiltersInOtherTables(t *testing.T) {
	data := newClusters(1, 16, dimensions)
	x := namedTable(t, start(t), "chunk", l2, dimensions)
	x.insert(repeat(10_000, data.any))
	x.Run(x.sql(permissionSchema))
	queries := repeat(3, data.any)
	readBy := func(person int) func(neighbour) bool {
		return func(n neighbour) bool { return n.id/10%2*(n.id/10%500) == int64(person) }
	}

	for name, spelling := range permissions {
		t.Run(name, func(t *testing.T) {
			x := x.in(t)
			for person, strategy := range map[int]string{3: "score matches", 0: "graph walk"} {
				from := "FROM {t} c " + strings.ReplaceAll(spelling, "{p}", strconv.Itoa(person))
				s := search{sql: "SELECT c.id " + from + " ORDER BY v <-> $1 LIMIT 10", k: 10, keep: readBy(person)}
				x.check(s, queries)
				plan := x.explain(s, queries[0])
				most := map[int]int{3: 200, 0: 500}[person]
				if !strings.Contains(plan, "Strategy: "+strategy) || rowsRead(plan) > most || person == 3 && visited(t, plan) > 20 {
					t.Errorf("person %d: want %s and at most %d rows read, got %d in\n%s", person, strategy, most, rowsRead(plan), plan)
				}
			}
			from := x.sql("FROM {t} c " + strings.ReplaceAll(spelling, "{p}", "3"))
			if strings.HasPrefix(spelling, "WHERE") {
				expectWork(t, x.Conn, "20", "SELECT count(*) "+from, 200)
				expectWork(t, x.Conn, "5039\n5038", "SELECT c.id "+from+" ORDER BY c.id DESC LIMIT 2", 300)
			}
		})
	}
	t.Run("a listing that was given up is tried again", func(t *testing.T) {
		x := x.in(t)
		s := search{sql: "SELECT id FROM {t} c WHERE EXISTS (SELECT FROM doc d WHERE d.id = c.doc AND d.copy = 3) ORDER BY v <-> $1 LIMIT 10", k: 10, keep: readBy(3)}
		x.check(s, queries)
		if plan := x.explain(s, queries[0]); !strings.Contains(plan, "candidates, the listing found that 20 rows") || rowsRead(plan) > 3000 {
			t.Errorf("read %d rows in\n%s", rowsRead(plan), plan)
		}
	})
	t.Run("a join with a short table", func(t *testing.T) {
		x := x.in(t)
		x.Run("CREATE TABLE starred (doc int PRIMARY KEY); INSERT INTO starred VALUES (3), (503)")
		s := search{sql: "SELECT id FROM {t} JOIN starred USING (doc) ORDER BY v <-> $1 LIMIT 10", k: 10, keep: readBy(3)}
		x.check(s, queries)
		if plan := x.explain(s, queries[0]); rowsRead(plan) > 200 {
			t.Errorf("read %d rows in\n%s", rowsRead(plan), plan)
		}
	})
	t.Run("the best chunk of each document", func(t *testing.T) {
		x := x.in(t)
		s := search{sql: "SELECT c.doc FROM {t} c " + strings.ReplaceAll(permissions["two joins"], "{p}", "3") + " GROUP BY c.doc ORDER BY min(v <-> $1) LIMIT 10"}
		if plan := x.explain(s, queries[0]); !strings.HasPrefix(plan, "Limit (actual rows=2 ") || rowsRead(plan) > 300 {
			t.Errorf("read %d rows in\n%s", rowsRead(plan), plan)
		}
	})
	t.Run("an intersection", func(t *testing.T) {
		expectWork(t, x.Conn, "10", "SELECT count(*) FROM chunk WHERE team = 0 AND doc = 500", 100)
		expectWork(t, x.Conn, "10", "SELECT count(*) FROM chunk WHERE doc IN (500, 501) AND team = 0", 100)
	})
	t.Run("a subquery with no index is hashed", func(t *testing.T) {
		expectWork(t, x.Conn, "251", "SELECT count(*) FROM member m WHERE EXISTS (SELECT FROM doc WHERE copy = m.team)", 6000)
		expectWork(t, x.Conn, "249", "SELECT count(*) FROM member m WHERE NOT EXISTS (SELECT FROM doc WHERE copy = m.team)", 6000)
		expectWork(t, x.Conn, "1000", "SELECT sum((SELECT count(*) FROM doc WHERE copy = m.team)) FROM member m", 6000)
	})
	t.Run("writes", func(t *testing.T) {
		x := x.in(t)
		where := strings.ReplaceAll(permissions["exists under or"], "{p}", "3")
		for _, write := range []string{"UPDATE chunk c SET doc = 503, indexed = -1 ", "DELETE FROM chunk c "} {
			x.Run("BEGIN")
			plan := x.Text("EXPLAIN ANALYZE " + write + where)
			x.Run("ROLLBACK")
			if first, _, _ := strings.Cut(plan, "\n"); !strings.Contains(first, "rows=20 ") || rowsRead(plan) > 200 {
				t.Errorf("read %d rows in\n%s", rowsRead(plan), plan)
			}
		}
	})
	t.Run("a volatile condition is not run for a listing", func(t *testing.T) {
		x := x.in(t)
		x.Run("CREATE SEQUENCE calls")
		x.Expect("20", "SELECT count(*) FROM chunk c WHERE EXISTS (SELECT FROM doc d WHERE d.id = c.doc AND d.team = 3 AND nextval('calls') > 0)")
		x.Expect("20", "SELECT currval('calls')")
	})
	t.Run("a row that only the listing reaches raises no error", func(t *testing.T) {
		x := x.in(t)
		x.Run("CREATE TABLE note (doc int PRIMARY KEY, body text); INSERT INTO note VALUES (-1, 'words'), (3, '7')")
		const query = "SELECT count(*) FROM chunk c WHERE EXISTS (SELECT FROM note n WHERE n.doc = c.doc AND n.body::int = 7)"
		x.Expect("10", query)
		x.Run("UPDATE note SET doc = 4 WHERE doc = -1")
		x.Fails("22P02", query)
	})
	t.Run("nor does a name that only the listing looks up", func(t *testing.T) {
		x := x.in(t)
		x.Run(`CREATE TABLE origin (doc int PRIMARY KEY, relation text);
			INSERT INTO origin VALUES (-1, 'dropped'), (3, 'chunk')`)
		const query = `SELECT count(*) FROM chunk c
			WHERE EXISTS (SELECT FROM origin o WHERE o.doc = c.doc AND o.relation::regclass = 'chunk'::regclass)`
		x.Expect("10", query)
		x.Run("UPDATE origin SET doc = 4 WHERE doc = -1")
		x.Fails("42P01", query)
	})
}

// The locked row is changed while the statement waits, so that it no longer joins.
func TestLockRechecksOtherTables(t *testing.T) {
	server := harness.Start(t)
	writer, watcher := server.Connect(), server.Connect()
	writer.Run(`CREATE TABLE doc (id int PRIMARY KEY, team int); INSERT INTO doc VALUES (1, 3), (2, 4);
		CREATE TABLE chunk (id int PRIMARY KEY, doc int); CREATE INDEX ON chunk (doc); INSERT INTO chunk VALUES (1, 1), (2, 1)`)
	for _, rest := range []string{
		"WHERE EXISTS (SELECT FROM doc d WHERE d.id = c.doc AND d.team = 3)",
		"WHERE (c.doc, 3) IN (SELECT id, team FROM doc)",
		"LEFT JOIN doc d ON d.id = c.doc WHERE d.team = 3",
		"JOIN doc d ON d.id = c.doc LEFT JOIN doc e ON e.id = c.id WHERE d.team = 3",
	} {
		writer.Run("UPDATE chunk SET doc = 1")
		writer.Run("BEGIN; UPDATE chunk SET doc = 2 WHERE id = 1")
		locker, answer := server.Connect(), make(chan string)
		go func() {
			var ids []int32
			err := locker.QueryRow(t.Context(), "SELECT ARRAY(SELECT c.id FROM chunk c "+rest+" FOR UPDATE OF c)").Scan(&ids)
			answer <- fmt.Sprint(ids, err)
		}()
		harness.Eventually(t, "the wait for the row", func() bool {
			return watcher.Text("SELECT count(*) FROM pg_stat_activity WHERE wait_event_type = 'Lock'") == "1"
		})
		writer.Run("COMMIT")
		if got := <-answer; got != "[2] <nil>" {
			t.Errorf("%s: got %s", rest, got)
		}
	}
}

func TestHashedSubquerySpills(t *testing.T) {
	conn := harness.Start(t, "--memory", "64MB").Connect()
	conn.Run("CREATE TABLE wide AS SELECT i, repeat('x', 1000) || i AS body FROM generate_series(1, 20000) i")
	const query = "SELECT count(*) FROM generate_series(19991, 20010) n WHERE NOT EXISTS (SELECT FROM wide WHERE body = repeat('x', 1000) || n)"
	conn.Expect("10", query)
	if plan := conn.Text("EXPLAIN ANALYZE " + query); !strings.Contains(plan, "Hash Built: true") || !strings.Contains(plan, "Disk Usage") {
		t.Errorf("no hash table went to disk in\n%s", plan)
	}
}

func expectWork(t *testing.T, conn *harness.Conn, want, query string, most int) {
	t.Helper()
	got, plan := conn.Text(query), conn.Text("EXPLAIN (ANALYZE, TIMING OFF) "+query)
	if got != want || rowsRead(plan) > most {
		t.Errorf("%s: got %q from %d rows, want %q from at most %d\n%s", query, got, rowsRead(plan), want, most, plan)
	}
}

var (
	scanCounts  = regexp.MustCompile(` Scan .*rows=(\d+) loops=(\d+)`)
	removedRows = regexp.MustCompile(`Rows Removed by Filter: (\d+)`)
)

// rowsRead adds up the rows that a plan's scans gave, those that filters removed,
// and one for each run of a scan.
func rowsRead(plan string) (sum int) {
	number := func(digits string) int {
		n, _ := strconv.Atoi(digits)
		return n
	}
	for _, match := range scanCounts.FindAllStringSubmatch(plan, -1) {
		sum += (number(match[1]) + 1) * number(match[2])
	}
	for _, match := range removedRows.FindAllStringSubmatch(plan, -1) {
		sum += number(match[1])
	}
	return sum
}
