package search

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"yisql/tests/harness"
)

const chunks = `CREATE TABLE chunks (id int PRIMARY KEY, v vector(4), tenant int, public bool, kind varchar(400), owner uuid,
	day date, at timestamptz, labels smallint[], meta jsonb, other int)`

const chunksIndex = `CREATE INDEX graph ON chunks USING hnsw (v vector_cosine_ops, tenant, public, kind, owner, day, at, labels, (meta->>'source'))`

// fillChunks gives kinds that differ only past the length at which the index cuts them.
const fillChunks = `INSERT INTO chunks SELECT i, ARRAY[sin(i), cos(i * 1.3), sin(i * 0.7), cos(i * 2.9)]::vector,
	nullif(i % 7 - 1, 5), nullif(i % 3, 2) = 1, CASE WHEN i % 2 = 0 THEN repeat('k', 300) ELSE '' END || i % 5, md5((i % 4)::text)::uuid,
	date '2024-01-01' + i % 40, timestamptz '2024-01-01 00:00Z' + i * interval '1 min',
	CASE i % 9 WHEN 0 THEN NULL WHEN 1 THEN '{}' ELSE ARRAY[i % 4, nullif(i % 6, 5)] END,
	jsonb_build_object('source', nullif('s' || i % 4, 's3')), i % 2
	FROM generate_series($1::int, $2::int) i`

var keyConditions = []string{
	"tenant = #", "tenant = -1", "# > tenant", "tenant <> #", "tenant IN (#, 4, NULL)", "tenant = ANY ('{#,0}'::bigint[])", "tenant = NULL",
	"tenant IS NULL", "tenant IS NOT NULL", "tenant BETWEEN 1 AND #", "tenant = 5000000000", "tenant = (SELECT #)",
	"tenant = current_setting('app.tenant')::int", "(# = 1 OR tenant = 2)",
	"public", "NOT public", "public IS TRUE", "public IS NOT FALSE", "public = false",
	"kind = '#'", "kind = repeat('k', 300) || #", "kind < repeat('k', 300) || #", "kind > repeat('k', 300) || #", "kind >= '#'",
	"owner = md5('#')::uuid", "day <= date '2024-01-10' + #", "day IN ('2024-01-02', '2024-01-03')",
	"at >= timestamptz '2024-01-01 0#:00Z'", "at < '2024-01-01 0#:30Z'",
	"labels && '{#,1}'", "labels @> '{#,1}'", "'{#}' <@ labels", "labels @> '{}'", "labels && '{}'", "labels @> '{NULL}'", "labels IS NULL",
	"# = ANY (labels)", "meta->>'source' = 's#'", "meta->>'source' IS NULL",
}

func randomCondition(random *rand.Rand, depth int) string {
	if depth == 0 || random.IntN(4) == 0 {
		conditions := append([]string{"other = 1", "labels <@ '{1,2}'", "NOT labels && '{#}'"}, keyConditions...)
		return strings.ReplaceAll(conditions[random.IntN(len(conditions))], "#", strconv.Itoa(random.IntN(5)))
	}
	return "(" + randomCondition(random, depth-1) + []string{" AND ", " OR "}[random.IntN(2)] + randomCondition(random, depth-1) + ")"
}

func nearestWhere(condition string, limit int) string {
	return fmt.Sprintf("SELECT id FROM chunks WHERE %s ORDER BY v <=> '[1,2,3,4]' LIMIT %d", condition, limit)
}

// expectAllMatches reads a search to its end, and compares it with a scan.
func expectAllMatches(conn *harness.Conn, condition string) {
	const digest = "SELECT count(*), md5(string_agg(id::text, ',' ORDER BY id)) FROM "
	conn.Expect(conn.Text(digest+"chunks WHERE "+condition), digest+"("+nearestWhere(condition, 100_000)+") found")
}

func expectPlan(t *testing.T, conn *harness.Conn, sql string, patterns ...string) {
	t.Helper()
	plan := conn.Text("EXPLAIN (ANALYZE, TIMING OFF) " + sql)
	for _, pattern := range patterns {
		if !regexp.MustCompile(pattern).MatchString(plan) {
			t.Errorf("%s: no %q in\n%s", sql, pattern, plan)
		}
	}
}

func TestFilterColumnsAgreeWithAScan(t *testing.T) {
	server := start(t)
	connect := func() *harness.Conn {
		conn := server.Connect()
		conn.Run("SET app.tenant = 3")
		return conn
	}
	conn, random := connect(), rand.New(rand.NewPCG(14, 2))
	conn.Run(chunks)
	conn.Run(fillChunks, 1, 600)
	conn.Run(chunksIndex)
	conn.Run(fillChunks, 601, 900)
	for _, condition := range keyConditions {
		condition = strings.ReplaceAll(condition, "#", "2")
		expectAllMatches(conn, condition)
		// The index cuts long texts, and passes a NULL array as containing nothing.
		if condition != "tenant = NULL" && !strings.Contains(condition, "repeat") && condition != "labels @> '{}'" {
			expectPlan(t, conn, nearestWhere(condition, 10), "Index Cond: ", `Rows Removed by Filter: 0\b`)
		}
	}
	for round := range 3 {
		conn.Run("UPDATE chunks SET tenant = tenant + 1, labels = labels || 3::smallint WHERE id % 5 = $1", round)
		conn.Run(`UPDATE chunks SET meta = '{"source": "s1"}', other = 1 - other WHERE id % 11 = $1`, round)
		conn.Run("DELETE FROM chunks WHERE id % 13 = $1", round)
		conn.Run("BEGIN; UPDATE chunks SET tenant = 0 WHERE id < 50; ROLLBACK")
		conn.Run(fillChunks, 1000+100*round, 1099+100*round)
		switch round {
		case 1:
			server.Restart()
		case 2:
			server.Kill()
			server.Start()
		}
		conn = connect()
		for range 25 {
			expectAllMatches(conn, randomCondition(random, 3))
		}
	}
}

func TestFilterColumnsChooseByTheNumberOfMatches(t *testing.T) {
	conn := start(t).Connect()
	conn.Run(`CREATE TABLE chunks AS SELECT i AS id, CASE WHEN i % 500 = 0 THEN 2 ELSE 1 END AS tenant,
			ARRAY[sin(i), sin(i * sqrt(2)), sin(i * sqrt(3)), sin(i * sqrt(5))]::vector(4) AS v FROM generate_series(1, 6000) i;
		CREATE INDEX ON chunks (tenant);
		CREATE INDEX by_id ON chunks (id);
		CREATE INDEX plain ON chunks USING hnsw (v vector_cosine_ops) WITH (m = 2, ef_construction = 4);
		CREATE INDEX keyed ON chunks USING hnsw (v vector_cosine_ops, tenant)`)
	expectPlan(t, conn, nearestWhere("tenant = 2", 10), "using keyed", `Index Cond: \(?tenant = 2`,
		"Strategy: score matches", "Reason: 12 entries match the filter columns", `Vectors Visited: 12\b`)
	expectPlan(t, conn, nearestWhere("tenant = 1", 10), "using keyed",
		"Strategy: walk within a value", "Reason: 5988 entries match the filter columns", `Vectors Visited: \d{3}\b`)
	expectPlan(t, conn, nearestWhere("tenant < 3", 10), "Strategy: filtered walk", "Reason: 6000 entries match the filter columns")
	expectPlan(t, conn, nearestWhere("tenant = 1 AND id IN (1, 2)", 10), "Strategy: score matches", `Vectors Visited: 2\b`)
	for tenant, want := range map[any]string{2: "Reason: 12 entries match", nil: "Strategy: graph walk"} {
		plan := conn.Text("EXPLAIN ANALYZE "+nearestWhere("$1::int IS NULL OR tenant = $1", 10), tenant)
		if !strings.Contains(plan, want) {
			t.Errorf("no %q in\n%s", want, plan)
		}
	}
	conn.Expect("1|10\n2|10", `SELECT t, count(*) FROM generate_series(1, 3) t,
		LATERAL (SELECT FROM chunks WHERE tenant = t ORDER BY v <=> '[1,2,3,4]' LIMIT 10) found GROUP BY t ORDER BY t`)
}

func TestAFilterColumnsValueFailsOnlyWhereItIsReached(t *testing.T) {
	conn := start(t).Connect()
	conn.Run(chunks)
	conn.Run(fillChunks, 1, 50)
	conn.Run(chunksIndex)
	conn.Run("SET app.tenant = ''")
	const own = "tenant = current_setting('app.tenant')::int"
	conn.Expect("", nearestWhere("current_setting('app.tenant') <> '' AND "+own, 10))
	conn.Expect("7", nearestWhere("id + 0 = 7 AND (tenant < 0 OR "+own+")", 10))
	conn.Fails("22P02", nearestWhere(own, 10))
	conn.Fails("42704", nearestWhere("tenant = current_setting('app.unset')::int", 10))
}

func TestAChangedFilterColumnIsSeenByEachSnapshot(t *testing.T) {
	const move = "UPDATE chunks SET tenant = 99 WHERE id = 1"
	for name, steps := range map[string][]string{"after the index": {chunksIndex, "", move}, "before the index": {"", move, chunksIndex}} {
		t.Run(name, func(t *testing.T) {
			server := start(t)
			conn, old := server.Connect(), server.Connect()
			conn.Run(chunks)
			conn.Run(fillChunks, 1, 700)
			conn.Run("UPDATE chunks SET tenant = 98 WHERE id = 1")
			for _, step := range steps {
				if step == "" {
					old.Run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1")
				} else {
					conn.Run(step)
				}
			}
			expectPlan(t, conn, nearestWhere("tenant = 99", 10), "Reason: 1 entries match")
			conn.Expect("1", nearestWhere("tenant = 99", 10))
			conn.Expect("", nearestWhere("tenant = 98", 10))
			old.Expect("1", nearestWhere("tenant = 98", 10))
			old.Expect("", nearestWhere("tenant = 99", 10))

			conn.Run("BEGIN; UPDATE chunks SET tenant = 97 WHERE id = 1")
			conn.Expect("1", nearestWhere("tenant = 97", 10))
			server.Kill()
			server.Start()
			conn = server.Connect()
			conn.Expect("1", nearestWhere("tenant = 99", 10))
			conn.Expect("", nearestWhere("tenant IN (97, 98)", 10))
		})
	}
}

func TestDefinitionsWithFilterColumns(t *testing.T) {
	conn := start(t).Connect()
	conn.Run(chunks)
	conn.Run(fillChunks, 1, 20)
	conn.Run(chunksIndex)
	definition := conn.Text("SELECT pg_get_indexdef('graph'::regclass)")
	if !strings.Contains(definition, "USING hnsw (v vector_cosine_ops, tenant, public, kind, owner, day, at, labels, ((meta ->> 'source'::text)))") {
		t.Errorf("the definition is %s", definition)
	}
	conn.Run("DROP INDEX graph; " + definition)
	conn.Run("ALTER TABLE chunks ALTER tenant TYPE text; REINDEX INDEX graph")
	expectAllMatches(conn, "tenant = '1'")
	conn.Run("CREATE INDEX ON chunks USING diskann (v, labels array_ops, id int4_ops)")
	conn.Run("ALTER TABLE chunks DROP labels")
	conn.Expect("chunks_pkey", "SELECT indexname FROM pg_indexes WHERE tablename = 'chunks'")
	for keys, code := range map[string]string{
		"id, v vector_l2_ops": "42704", "id": "42704", "v vector_l2_ops, meta": "42704", "v vector_l2_ops, id text_ops": "42804",
		"v vector_l2_ops, v vector_ip_ops": "0A000", "v vector_l2_ops, (ARRAY[id::float8])": "0A000", "v vector_l2_ops, id DESC": "0A000",
		"v vector_l2_ops" + strings.Repeat(", id", 9): "54011",
	} {
		conn.Fails(code, "CREATE INDEX ON chunks USING hnsw ("+keys+")")
	}
}
