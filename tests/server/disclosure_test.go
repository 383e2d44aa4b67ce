package server

import (
	"fmt"
	"strings"
	"testing"

	"yisql/tests/harness"
)

func TestErrorsShowNoRowsToAWriter(t *testing.T) {
	server := harness.Start(t)
	admin := server.Connect()
	admin.Run(`CREATE TABLE t (name text PRIMARY KEY, n int NOT NULL CHECK (n < 9), kind text DEFAULT 'word', UNIQUE (name, n), CHECK (kind <> 'number' OR name::int > 0));
		CREATE TABLE pair (name text, n int, UNIQUE (name, n));
		CREATE TABLE child (name text, n int, FOREIGN KEY (name, n) REFERENCES t (name, n));
		CREATE TABLE parent (id int PRIMARY KEY);
		CREATE TABLE orphan (id int NOT NULL REFERENCES parent ON DELETE SET NULL, name text);
		CREATE TABLE late (name text, n int, FOREIGN KEY (name, n) REFERENCES pair (name, n) INITIALLY DEFERRED);
		CREATE TABLE excluded (name text);
		INSERT INTO t VALUES ('hidden', 1); INSERT INTO pair VALUES ('hidden', 1), ('hidden', 2); INSERT INTO child VALUES ('hidden', 1);
		INSERT INTO parent VALUES (1); INSERT INTO orphan VALUES (1, 'hidden'); INSERT INTO late VALUES ('hidden', 1);
		CREATE FUNCTION spoil() RETURNS void LANGUAGE sql AS 'UPDATE t SET n = 10';
		CREATE USER writer IN ROLE pg_write_all_data`)
	writer := harness.Connect(t, server.URL("writer", "", "postgres"))
	check := func(shown bool) {
		t.Helper()
		for statement, code := range map[string]string{
			"UPDATE t SET n = NULL": "23502", "UPDATE t SET n = 10": "23514", "SELECT spoil()": "23514", "UPDATE pair SET n = 1": "23505",
			"UPDATE child SET n = 2": "23503", "DELETE FROM t": "23503", "DELETE FROM parent": "23502", "UPDATE late SET n = 3": "23503",
			"UPDATE t SET kind = 'number'": "22P02",
		} {
			refusal := fmt.Sprintf("%#v", writer.Fails(code, statement))
			if strings.Contains(refusal, "hidden") != shown {
				t.Errorf("%s gave %s", statement, refusal)
			}
		}
	}
	check(false)
	for _, statement := range []string{
		"UPDATE t AS excluded SET kind = 'x' RETURNING *", "DELETE FROM child excluded WHERE name = 'hidden'",
		"UPDATE t excluded SET n = excluded.name::int", "DELETE FROM excluded RETURNING name",
	} {
		writer.Fails(denied, statement)
	}
	writer.Run("INSERT INTO t VALUES ('hidden', 1, 'x') ON CONFLICT ON CONSTRAINT t_pkey DO UPDATE SET kind = excluded.kind")
	admin.Run("GRANT pg_read_all_data TO writer")
	check(true)
}
