//go:build clients

package pgtools

import (
	"path/filepath"
	"testing"

	"yisql/tests/harness"
)

// Roles belong to a server, so no dump of a database has them.
const applicationRoles = "CREATE ROLE desk_owner; CREATE ROLE desk_app LOGIN; CREATE ROLE desk_reports"

func TestAnApplicationMovesInAndOut(t *testing.T) {
	ours := database(harness.Start(t).DSN())
	ours.psql(t, applicationRoles)
	schema, use := script(t, "application"), script(t, "application_use")

	t.Run("PostgreSQL 15", func(t *testing.T) {
		want, got := moveApplication(t, database(harness.StartPostgres(t).DSN()), ours, schema, use)
		expectSame(t, want, got) // the text is this version's, even before PostgreSQL has read it
	})
	t.Run("with pgvector", func(t *testing.T) {
		theirs := harness.StartPgvector(t)
		t.Setenv("POSTGRES_BIN", filepath.Dir(harness.PgvectorTool(t, "pg_dump")))
		moveApplication(t, database(theirs.DSN()), ours, schema+script(t, "application_vectors"),
			use+"SELECT subject FROM desk.similar_tickets('[2,1,1]', 2)")
	})
	t.Run("within yisql", func(t *testing.T) {
		original := ours.restored(t, schema+script(t, "application_vectors"))
		want := original.dump(t)
		copied, parallel := ours.create(t, "TEMPLATE", original.name(t)), ours.create(t)
		folder := filepath.Join(t.TempDir(), "dump")
		original.run(t, "", "pg_dump", "--format=directory", "--jobs=3", "--file", folder)
		parallel.run(t, "", "pg_restore", folder, "--jobs=3", "--exit-on-error", "--dbname")
		expectSame(t, want, copied.dump(t))
		expectSame(t, ours.restored(t, original.run(t, "", "pg_dump")).dump(t), parallel.dump(t))
		answers := original.psql(t, use) // this moves the sequences on
		expectSame(t, answers, copied.psql(t, use))
		expectSame(t, answers, parallel.psql(t, use))
	})
}

// moveApplication carries a database to yisql and back, owners and grants included. It
// returns the dumps that PostgreSQL and yisql give, once each has restored the original.
func moveApplication(t *testing.T, theirs, ours database, schema, use string) (want, got string) {
	theirs.psql(t, applicationRoles)
	original := theirs.restored(t, schema).run(t, "", "pg_dump")
	// PostgreSQL is given its own dump too, since it respells some of what it reads.
	stayed, movedIn := theirs.restored(t, original), ours.restored(t, original)
	want, got = stayed.dump(t), movedIn.dump(t)
	expectSame(t, want, theirs.restored(t, movedIn.run(t, "", "pg_dump")).dump(t))
	expectSame(t, stayed.psql(t, use), movedIn.psql(t, use))
	return want, got
}
