package replica

import (
	"testing"

	"yisql/tests/harness"
)

func TestFunctionsRunOnEveryMember(t *testing.T) {
	g := newGroup(t)
	g.start()
	g.write("CREATE TABLE t AS SELECT 1 AS n")
	g.write(`CREATE OR REPLACE FUNCTION total() RETURNS int LANGUAGE plpgsql SECURITY DEFINER AS $$
		BEGIN PERFORM 1 / 0; EXCEPTION WHEN division_by_zero THEN RETURN (SELECT sum(n) FROM t); END $$`)
	g.write("CREATE OR REPLACE PROCEDURE add(n int) LANGUAGE plpgsql AS 'BEGIN INSERT INTO t VALUES (n); COMMIT; END'")
	for _, m := range g.members {
		g.await(m, "1", "SELECT count(*) FROM pg_proc WHERE proname = 'add'")
	}
	// Each is undone, should the member have come to lead meanwhile.
	for _, body := range []string{"INSERT INTO t VALUES (9)", "EXECUTE 'CREATE TABLE u ()'", "PERFORM FROM t FOR UPDATE"} {
		harness.Eventually(t, "a follower to refuse "+body, func() bool {
			_, err := try(g.dsn("standby"), "DO $$ BEGIN "+body+"; ROLLBACK; END $$")
			return harness.Code(err) == "25006"
		})
	}

	leader, _ := g.connectToLeader()
	leader.Kill()
	g.write("DO 'BEGIN IF total() = 1 THEN CALL add(2); END IF; END'")
	leader.Start()
	for _, m := range g.members {
		g.await(m, "3", "SELECT total()")
	}
}
