package replica

import (
	"strings"
	"testing"

	"yisql/tests/harness"
)

func TestFilterColumnsOnEveryMember(t *testing.T) {
	g := newGroup(t)
	g.start()
	g.write("CREATE EXTENSION IF NOT EXISTS vector")
	g.write("CREATE TABLE chunks (id int PRIMARY KEY, tenant text, v vector(3))")
	g.write("CREATE INDEX graph ON chunks USING hnsw (v vector_l2_ops, tenant)")
	g.write("INSERT INTO chunks SELECT i, 't' || i % 3, ARRAY[i, i % 7, i % 11]::vector FROM generate_series(1, 700) i")
	_, followers := g.roles()
	followers[0].Kill()
	g.write("UPDATE chunks SET tenant = 'moved' WHERE id = 300")
	followers[0].Start()
	const search = "SELECT id FROM chunks WHERE tenant = $1 ORDER BY v <-> '[300,6,3]' LIMIT 1"
	for _, m := range g.members {
		g.await(m, "moved", "SELECT tenant FROM chunks WHERE id = 300")
		harness.Eventually(t, "the filter column to be used", func() bool {
			plan, _ := try(m.DSN(), "EXPLAIN ANALYZE "+search, "moved")
			return strings.Contains(plan, "1 entries match")
		})
		g.await(m, "300", search, "moved")
		g.await(m, "297", search, "t0")
	}
}
