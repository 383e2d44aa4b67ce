package crash

import (
	"archive/zip"
	"bytes"
	"errors"
	"flag"
	"os"
	"strings"
	"testing"

	"yisql/tests/harness"
)

// A golden folder is one that a release wrote and was killed on. Every later
// release must open it, so once its format is released it is never written again.
const goldenFolder = "testdata/format1.zip"

var writeGolden = flag.Bool("write-golden", false, "write "+goldenFolder+" anew")

func makeGolden(t *testing.T) {
	script, err := os.ReadFile("testdata/format1.sql")
	if err != nil {
		t.Fatal(err)
	}
	server := harness.Start(t)
	conn := server.Connect()
	conn.Run(createPoints + fillPoints(1, 600) + indexPoints)
	conn.Run(string(script))
	conn.Run("SELECT pg_relation_size('points')")
	conn.Run("DELETE FROM points WHERE id <= 10")
	conn.Run("VACUUM")
	conn.Run("CHECKPOINT")
	// These are left for recovery to replay, and to undo.
	conn.Run(fillPoints(601, 620) + "DELETE FROM points WHERE id <= 20")
	conn.Run("BEGIN;" + fillPoints(2001, 2010) + "DELETE FROM points WHERE id <= 30; UPDATE app.kinds SET t = 'undone' WHERE id = 1")
	server.Connect().Run("CREATE DATABASE other")
	server.Kill()

	var archive bytes.Buffer
	writer := zip.NewWriter(&archive)
	if err := errors.Join(writer.AddFS(os.DirFS(server.Dir)), writer.Close()); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(goldenFolder, archive.Bytes(), 0o644); err != nil {
		t.Fatal(err)
	}
}

func TestGoldenFolderOpens(t *testing.T) {
	if *writeGolden {
		makeGolden(t)
	}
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
	conn := server.Connect()
	conn.Run("SET TimeZone = UTC; SET enable_seqscan = off")
	expectFound(conn, 21, 620)
	stored := "(SELECT embedding FROM points WHERE id = 300)"
	for sql, want := range map[string]string{
		"SELECT * FROM app.kinds WHERE lower(t) = 'crème'": `1|t|-2|5000000000|1.5|-2.25|12345.678|Crème|default|\x00ff|` +
			`0d6f3c1e-8a41-4c7b-9f00-5e1b2a3c4d5e|{"a":  1}|{"k": [1, "x", null]}|2024-02-29|2024-02-29 12:34:56.789|2024-02-29 10:00:00+00|` +
			`1 mon 2 days 03:00:00|{a,"b c",NULL}|{1,2}|[1,2,3]|[0.5,1,2]|{2:1.5}/9|10100101|10000000000|7`,
		"SELECT id FROM app.kinds WHERE b AND i8 = 5000000000":      "1",
		`SELECT id FROM app.kinds WHERE jb @> '{"k": ["x"]}'`:       "1",
		"SELECT id FROM app.kinds WHERE ta @> '{b c}'":              "1",
		"SELECT id FROM app.kinds ORDER BY v <=> '[1,1,1]' LIMIT 1": "1",
		"SELECT name, app.plus(id) FROM app.named":                  "DEFAULT|2",
		"SELECT obj_description('app.kinds'::regclass, 'pg_class')": "one of each",
		"SELECT count(*) FROM pg_database WHERE datname = 'other'":  "1",

		"SELECT id FROM points ORDER BY embedding <-> " + stored + " LIMIT 1":                           "300",
		"SELECT v FROM grid ORDER BY v <-> '[7.1,9.1]' LIMIT 1":                                         "[7,9]",
		"SELECT id FROM points ORDER BY embedding <=> " + stored + " LIMIT 1":                           "300",
		"SELECT id FROM points ORDER BY embedding::halfvec(16) <+> " + stored + "::halfvec(16) LIMIT 1": "300",
	} {
		conn.Expect(want, sql)
	}
	reader := harness.Connect(t, server.URL("reader", "golden", "postgres"))
	reader.Fails("42501", "DELETE FROM points")

	conn.Expect("app.kinds|Crème", "SELECT pg_typeof(k), (k::text::app.kinds).t FROM app.kinds k WHERE id = 1")
	conn.Fails("23514", "UPDATE app.kinds SET i2 = 0")
	conn.Fails("23505", "UPDATE app.kinds SET t = 'same'")
	conn.Expect("t|6", "INSERT INTO app.kinds (i8) VALUES (3) RETURNING id > 2, twice")
	conn.Run("DELETE FROM app.kinds WHERE id = 1;" + fillPoints(621, 630))
	reader.Expect("2", "SELECT parent FROM app.children")
	expectFound(conn, 21, 630)
	if strings.Contains(server.Log(), rebuilding) {
		t.Error("the graphs could not be read")
	}
}
