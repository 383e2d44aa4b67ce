package server

import (
	"bytes"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	"yisql/tests/harness"
)

func TestCopy(t *testing.T) {
	conn := harness.Start(t).Connect()
	conn.Run(`CREATE EXTENSION vector;
		CREATE TABLE source (id int, note text, tags text[], doc jsonb, at timestamptz, v vector(2), h halfvec(2), s sparsevec(4));
		CREATE TABLE target (id int, note text, tags text[], doc jsonb, at timestamptz, v vector(2), h halfvec(2), s sparsevec(4));
		CREATE INDEX ON target USING hnsw (v vector_l2_ops);
		INSERT INTO source VALUES
			(1, E'tab\t, "quote"\r\n\\.\n', '{a,"b c",NULL}', '{"k": [1, "\n"]}', '2024-02-29 12:00+02', '[1.5,-2]', '[0.25,4]', '{2:7}/4'),
			(2, '', '{}', 'null', 'infinity', '[0,0]', '[0,0]', '{}/4'),
			(3, NULL, NULL, NULL, NULL, NULL, NULL, NULL)`)
	want := conn.Text("SELECT *, note IS NULL FROM source ORDER BY id")

	for _, options := range []string{"FORMAT text", "FORMAT csv, HEADER", "FORMAT csv, DELIMITER '|', NULL 'none', QUOTE '$'", "FORMAT binary"} {
		var data bytes.Buffer
		if _, err := conn.PgConn().CopyTo(t.Context(), &data, "COPY source TO STDOUT ("+options+")"); err != nil {
			t.Fatal(options, err)
		}
		conn.Run("TRUNCATE target")
		if tag, err := conn.PgConn().CopyFrom(t.Context(), &data, "COPY target FROM STDIN ("+options+")"); err != nil || tag.String() != "COPY 3" {
			t.Fatal(options, tag, err)
		}
		conn.Expect(want, "SELECT *, note IS NULL FROM target ORDER BY id")
		conn.Expect("2", "SELECT id FROM target ORDER BY v <-> '[0,1]' LIMIT 1")
	}

	conn.Run("CREATE TABLE strict (v vector(2), code varchar(2), price numeric(3, 1))")
	for _, format := range []string{"text", "csv", "binary"} {
		load := func(values string) *pgconn.PgError {
			var data bytes.Buffer
			_, err := conn.PgConn().CopyTo(t.Context(), &data, "COPY (VALUES ('[1,2]'::vector, 'a', 1.26), ("+values+")) TO STDOUT (FORMAT "+format+")")
			if err == nil {
				_, err = conn.PgConn().CopyFrom(t.Context(), &data, "COPY strict FROM STDIN (FORMAT "+format+")")
			}
			return harness.Refusal(err)
		}
		for values, want := range map[string]string{
			"'[1,2,3]', 'a', 1": "22000 COPY strict, line 2, column v",
			"'[1,2]', 'abc', 1": "22001 COPY strict, line 2, column code",
			"'[1,2]', 'a', 100": "22003 COPY strict, line 2, column price",
		} {
			refusal := load(values)
			expectText(t, refusal.Code+" "+refusal.Where, want)
		}
		expectText(t, load("NULL, NULL, NULL").Code, "")
		conn.Expect("[1,2]|a|1.3\n||", "DELETE FROM strict RETURNING *")
	}

	for _, sql := range []string{"COPY target FROM 'rows.txt'", "COPY target TO 'rows.txt'", "COPY target FROM PROGRAM 'true'"} {
		conn.Fails("0A000", sql)
	}
}
