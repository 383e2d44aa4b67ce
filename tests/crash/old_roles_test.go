package crash

import (
	"archive/zip"
	"os"
	"testing"

	"yisql/tests/harness"
)

func TestRolesOfFormat1KeepTheirRights(t *testing.T) {
	archive, err := zip.OpenReader(goldenFolder)
	if err != nil {
		t.Fatal(err)
	}
	defer archive.Close()
	server := harness.New(t)
	if err := os.CopyFS(server.Dir, archive); err != nil {
		t.Fatal(err)
	}
	server.Start()
	const denied = "42501"
	// Changing the role and the schema stores them in the new form.
	for _, change := range []string{"CREATE USER plain", "ALTER ROLE reader SET application_name = 'x'; COMMENT ON SCHEMA app IS 'x'"} {
		server.Connect().Run(change)
		server.Restart()
		reader := harness.Connect(t, server.URL("reader", "golden", "postgres"))
		reader.Expect("2|1|3", "SELECT (SELECT count(*) FROM app.kinds), (SELECT count(*) FROM app.named), app.plus(2)")
		reader.Run("TABLE app.children_id_seq")
		plain := harness.Connect(t, server.URL("plain", "", "postgres"))
		plain.Expect("3", "SELECT app.plus(2)")
		plain.Fails(denied, "TABLE app.kinds")
		plain.Fails(denied, "TABLE app.named")
		for _, statement := range []string{
			"DELETE FROM app.children", "TRUNCATE app.children", "CREATE TABLE app.mine ()", "CREATE TABLE mine ()", "CREATE SCHEMA mine",
			"CREATE DATABASE mine", "CREATE ROLE mine", "TABLE pg_authid", "SET ROLE postgres", "DROP VIEW app.named",
		} {
			reader.Fails(denied, statement)
			plain.Fails(denied, statement)
		}
	}
	server.Connect().Run("GRANT SELECT ON app.named TO plain")
	harness.Connect(t, server.URL("plain", "", "postgres")).Expect("1", "SELECT count(*) FROM app.named")
}
