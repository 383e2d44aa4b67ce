//go:build clients

package pgtools

import (
	"strings"
	"testing"

	"yisql/tests/harness"
)

// compareDescriptions runs the same commands on both servers.
func compareDescriptions(t *testing.T, theirs, ours database, schema string) {
	theirs, ours = theirs.restored(t, script(t, schema)), ours.restored(t, script(t, schema))
	if schema == "vectors" {
		theirs.psql(t, typeComments)
	}
	commands := script(t, schema+"_commands")
	expectSame(t, theirs.psql(t, commands, "--echo-all"), ours.psql(t, commands, "--echo-all"))
}

// typeComments came with pgvector 0.8.7, which is newer than the one installed.
const typeComments = `
	COMMENT ON TYPE vector IS 'single-precision vector';
	COMMENT ON TYPE halfvec IS 'half-precision vector';
	COMMENT ON TYPE sparsevec IS 'single-precision sparse vector';`

func TestPsql(t *testing.T) {
	server := database(harness.Start(t).DSN())
	expectSame(t, "CREATE EXTENSION\nCREATE TABLE\nCREATE INDEX\nINSERT 0 2\nDELETE 1\n2|b|2\n", server.psql(t, `
		CREATE EXTENSION IF NOT EXISTS vector;
		CREATE TABLE items (id bigserial PRIMARY KEY, name text, embedding vector(3));
		CREATE INDEX ON items USING hnsw (embedding vector_l2_ops);
		INSERT INTO items (name, embedding) VALUES ('a', '[1,2,3]'), ('b', '[4,5,6]');
		DELETE FROM items WHERE name = 'a';
		SELECT id, name, embedding <-> '[4,5,8]' FROM items ORDER BY embedding <-> '[4,5,8]' LIMIT 5;`, "-At"))

	// These show sizes, owners and versions, which are our own.
	server.psql(t, "CREATE ROLE reader LOGIN; GRANT pg_read_all_data TO reader")
	for command, want := range map[string]string{
		`\l`:              "postgres|postgres|UTF8|C|C||libc|\n",
		`\l+`:             "|pg_default|default administrative connection database\n",
		`\du`:             "postgres|Superuser, Create role, Create DB, Replication, Bypass RLS|{}\nreader||{pg_read_all_data}\n",
		`\dn`:             "public|pg_database_owner\n",
		`\dx`:             "|public|vector data type and ivfflat and hnsw access methods\n",
		`\dx+`:            "\noperator <->(vector,vector)\n",
		`\dt+`:            "public|items|table|postgres|permanent|heap|",
		`\di+`:            "public|items_embedding_idx|index|postgres|items|permanent|hnsw|",
		`\db+`:            "pg_default|postgres|",
		`\dA`:             "hnsw|Index\n",
		`\df`:             "public|l2_distance|double precision|vector, vector|func\n",
		`\do`:             "public|<=>|vector|vector|double precision|",
		`\dtS`:            "pg_catalog|pg_class|table|postgres\n",
		`\dconfig hnsw.*`: "hnsw.ef_search|",
	} {
		if got := server.psql(t, command, "-At"); !strings.Contains(got, want) {
			t.Errorf("%s: no %q in:\n%s", command, want, got)
		}
	}
}
