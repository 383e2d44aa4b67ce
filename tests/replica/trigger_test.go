package replica

import (
	"testing"

	"yisql/tests/harness"
)

func TestTriggersAndMaterializedViewsOutliveTheirLeader(t *testing.T) {
	g := newGroup(t)
	g.start()
	for _, statement := range []string{
		"CREATE EXTENSION IF NOT EXISTS vector",
		"CREATE TABLE chunks (id int PRIMARY KEY, v vector(2))",
		"CREATE TABLE audit (id int)",
		`CREATE OR REPLACE FUNCTION embed() RETURNS trigger LANGUAGE plpgsql AS $$
			BEGIN NEW.v := ARRAY[NEW.id, 0]; INSERT INTO audit VALUES (NEW.id); RETURN NEW; END $$`,
		"CREATE OR REPLACE TRIGGER embed BEFORE INSERT ON chunks FOR EACH ROW EXECUTE FUNCTION embed()",
		"CREATE MATERIALIZED VIEW even AS SELECT * FROM chunks WHERE id % 2 = 0",
		"CREATE UNIQUE INDEX even_id ON even (id)",
		"CREATE INDEX even_v ON even USING hnsw (v vector_l2_ops)",
		"INSERT INTO chunks SELECT generate_series(1, 100)",
		"REFRESH MATERIALIZED VIEW even",
	} {
		g.write(statement)
	}
	harness.Eventually(t, "a follower to refuse a refresh", func() bool {
		_, err := try(g.dsn("standby"), "REFRESH MATERIALIZED VIEW even")
		return harness.Code(err) == "25006"
	})

	leader, _ := g.roles()
	leader.Kill()
	g.write("INSERT INTO chunks SELECT generate_series(101, 200)")
	g.write("REFRESH MATERIALIZED VIEW CONCURRENTLY even")
	leader.Start()
	for _, m := range g.members {
		g.await(m, "200|100", "SELECT count(*), (SELECT count(*) FROM even) FROM audit")
		g.await(m, "50", "SELECT id FROM even ORDER BY v <-> '[50.5,0]' LIMIT 1")
		g.await(m, "150", "SELECT id FROM even ORDER BY v <-> '[150.5,0]' LIMIT 1")
	}
}
