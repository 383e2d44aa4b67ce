//go:build clients

package pgtools

import (
	"regexp"
	"strings"
	"testing"
)

// incidental matches the lines of a dump that differ from run to run.
var incidental = regexp.MustCompile(`(?m)^(--|\\restrict|\\unrestrict|$).*\n`)

func (d database) dump(t *testing.T, args ...string) string {
	t.Helper()
	return incidental.ReplaceAllString(d.run(t, "", "pg_dump", args...), "")
}

func (d database) restored(t *testing.T, dump string) database {
	t.Helper()
	copied := d.create(t)
	copied.psql(t, dump)
	return copied
}

// moveInAndOut carries a database to yisql and back, where it must be as it was.
func moveInAndOut(t *testing.T, theirs, ours database, schema string) {
	original := theirs.restored(t, script(t, schema)).dump(t)
	movedIn := ours.restored(t, original)
	// PostgreSQL is given its own dump too, since it respells some of what it reads.
	want := theirs.restored(t, original).dump(t, "--no-owner")
	expectSame(t, want, theirs.restored(t, movedIn.dump(t)).dump(t, "--no-owner"))
}

// moveWithin covers vectors where no server has pgvector, and the archive format.
func moveWithin(t *testing.T, ours database) {
	original := ours.restored(t, script(t, "plain")+script(t, "vectors")+
		"CREATE INDEX ours_alone ON items USING yi (embedding vector_cosine_ops, id) WITH (quantizer = pq);")
	original = ours.restored(t, original.dump(t)) // like PostgreSQL, it respells some of what it reads
	copied := ours.create(t)
	copied.run(t, original.run(t, "", "pg_dump", "--format=custom"), "pg_restore", "--single-transaction", "--dbname")
	want := original.dump(t)
	expectSame(t, want, copied.dump(t))
	if index := "USING hnsw (embedding public.vector_l2_ops) WITH (m='16', ef_construction='64');"; !strings.Contains(want, index) {
		t.Errorf("no %q in:\n%s", index, want)
	}
	expectSame(t, "2\n3\n", copied.psql(t, "SELECT id FROM match('[4,5,7]', 1); INSERT INTO items DEFAULT VALUES RETURNING id", "-Atq"))

	copied.psql(t, original.dump(t, "--clean", "--if-exists", "--inserts"))
	expectSame(t, want, copied.dump(t))
}
