package replica

import (
	"testing"

	"yisql/tests/harness"
)

func TestTemporaryObjectsEndWithTheirLeader(t *testing.T) {
	g := newGroup(t)
	g.start()
	g.write("CREATE DATABASE copy")
	var leader *member
	harness.Eventually(t, "a temporary table on the leader", func() bool {
		found, conn := g.connectToLeader()
		leader = found
		_, err := conn.Exec(t.Context(), "CREATE TEMP TABLE scratch AS SELECT 1 AS a")
		return err == nil
	})
	harness.Eventually(t, "a follower to refuse one", func() bool {
		_, err := try(g.dsn("standby"), "CREATE TEMP TABLE refused (a int)")
		return harness.Code(err) == "25006"
	})
	harness.Eventually(t, "a follower to export a snapshot", func() bool {
		_, err := try(g.dsn("standby"), "SELECT pg_export_snapshot()")
		return err == nil
	})

	leader.Kill()
	g.write("CREATE TABLE later (a int)")
	leader.Start()
	for _, m := range g.members {
		g.await(m, "later|4", `SELECT string_agg(relname, ','), (SELECT count(*) FROM pg_database)
			FROM pg_class WHERE relname IN ('scratch', 'later')`)
	}
}
