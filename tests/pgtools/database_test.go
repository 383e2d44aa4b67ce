//go:build clients

package pgtools

import (
	"crypto/rand"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"yisql/tests/harness"
)

// A database is the URL of one, on either kind of server.
type database string

// create makes a database on the same server, until the test ends.
func (d database) create(t *testing.T, options ...string) database {
	t.Helper()
	name := "yisql_test_" + strings.ToLower(rand.Text())
	d.psql(t, "CREATE DATABASE "+name+" "+strings.Join(options, " "))
	t.Cleanup(func() { d.psql(t, "DROP DATABASE "+name+" WITH (FORCE)") })
	u, err := url.Parse(string(d))
	if err != nil {
		t.Fatal(err)
	}
	u.Path = name
	return database(u.String())
}

func (d database) name(t *testing.T) string {
	t.Helper()
	u, err := url.Parse(string(d))
	if err != nil {
		t.Fatal(err)
	}
	return strings.TrimPrefix(u.Path, "/")
}

// run returns the output of a program that takes the database as its last argument.
func (d database) run(t *testing.T, input, tool string, args ...string) string {
	t.Helper()
	command := harness.Command(harness.Tool(t, tool), append(args, string(d))...)
	var errors strings.Builder
	command.Stdin, command.Stderr, command.Env = strings.NewReader(input), &errors, append(command.Env, "PGTZ=UTC")
	output, err := command.Output()
	if err != nil || strings.Contains(strings.ToLower(errors.String()), "warning") {
		t.Fatalf("%s: %v\n%s", tool, err, &errors)
	}
	return string(output)
}

func (d database) psql(t *testing.T, script string, args ...string) string {
	t.Helper()
	return d.run(t, script, "psql", append(args, "-X", "-v", "ON_ERROR_STOP=1")...)
}

func script(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile("testdata/" + name + ".sql")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func expectSame(t *testing.T, want, got string) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}

func TestBesidePostgreSQL(t *testing.T) {
	ours := database(harness.Start(t).DSN())
	compare := func(t *testing.T, theirs database, schema string) {
		t.Run("psql", func(t *testing.T) { compareDescriptions(t, theirs, ours, schema) })
		t.Run("pg_dump", func(t *testing.T) { moveInAndOut(t, theirs, ours, schema) })
	}
	t.Run("plain", func(t *testing.T) { compare(t, database(harness.StartPostgres(t).DSN()), "plain") })
	t.Run("text_search", func(t *testing.T) { compare(t, database(harness.StartPostgres(t).DSN()), "text_search") })
	t.Run("routines", func(t *testing.T) { compare(t, database(harness.StartPostgres(t).DSN()), "routines") })
	t.Run("triggers", func(t *testing.T) { compare(t, database(harness.StartPostgres(t).DSN()), "triggers") })
	t.Run("vectors", func(t *testing.T) {
		theirs := harness.StartPgvector(t)
		// pg_dump refuses a server that is newer than itself.
		t.Setenv("POSTGRES_BIN", filepath.Dir(harness.PgvectorTool(t, "pg_dump")))
		compare(t, database(theirs.DSN()), "vectors")
	})
	t.Run("within yisql", func(t *testing.T) { moveWithin(t, ours) })
}
