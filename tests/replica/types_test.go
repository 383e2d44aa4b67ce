package replica

import (
	"testing"

	"yisql/tests/harness"
)

func TestTypesSurviveAChangeOfLeader(t *testing.T) {
	g := newGroup(t)
	g.start()
	// Each write can be repeated, since its answer may be lost.
	g.write(`DROP SCHEMA IF EXISTS app CASCADE; CREATE SCHEMA app;
		CREATE EXTENSION IF NOT EXISTS citext;
		CREATE TYPE app.mood AS ENUM ('sad', 'happy');
		CREATE DOMAIN app.email AS citext CHECK (VALUE ~ '@');
		CREATE TABLE app.person (address app.email PRIMARY KEY, m app.mood UNIQUE);
		INSERT INTO app.person VALUES ('Ann@x', 'happy'), ('Bob@x', 'sad')`)
	g.write("ALTER TYPE app.mood ADD VALUE IF NOT EXISTS 'ok' BEFORE 'happy'")
	harness.Eventually(t, "a follower to refuse a type", func() bool {
		_, err := try(g.dsn("standby"), "CREATE TYPE refused AS ENUM ()")
		return harness.Code(err) == "25006"
	})

	leader, _ := g.roles()
	leader.Kill()
	g.write("INSERT INTO app.person VALUES ('ANN@X', 'ok'), ('Cat@x', 'ok') ON CONFLICT DO NOTHING")
	harness.Eventually(t, "the new leader to check the domain", func() bool {
		_, err := try(g.dsn("read-write"), "INSERT INTO app.person VALUES ('nobody')")
		return harness.Code(err) == "23514"
	})
	leader.Start()
	for _, m := range g.members {
		g.await(m, "(Bob@x,sad) (Cat@x,ok) (Ann@x,happy)", "SELECT string_agg(p::text, ' ' ORDER BY m) FROM app.person p")
	}
}
