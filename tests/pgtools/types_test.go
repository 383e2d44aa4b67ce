//go:build clients

package pgtools

import (
	"testing"

	"yisql/tests/harness"
)

func TestTypesBesidePostgreSQL(t *testing.T) {
	ours, theirs := database(harness.Start(t).DSN()), database(harness.StartPostgres(t).DSN())
	t.Run("psql", func(t *testing.T) { compareDescriptions(t, theirs, ours, "types") })
	t.Run("pg_dump", func(t *testing.T) { moveInAndOut(t, theirs, ours, "types") })
	t.Run("within yisql", func(t *testing.T) {
		original := ours.restored(t, script(t, "types")+`
			CREATE EXTENSION vector;
			CREATE DOMAIN app.embedding AS vector(2) CHECK (vector_norm(VALUE) > 0);
			CREATE TABLE points (e app.embedding DEFAULT '[1,2]', m mood);
			CREATE INDEX ON points USING hnsw (e vector_l2_ops, m);
			INSERT INTO points DEFAULT VALUES;`)
		want := original.dump(t)
		copied := ours.restored(t, want)
		expectSame(t, want, copied.dump(t))
		copied.psql(t, original.dump(t, "--clean", "--if-exists"))
		expectSame(t, want, copied.dump(t))
	})
}
