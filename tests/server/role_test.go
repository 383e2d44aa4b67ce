package server

import (
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"yisql/tests/harness"
)

const denied = "42501"

func TestRoles(t *testing.T) {
	server := harness.New(t)
	server.Password = "the password of postgres"
	server.Start()
	admin := server.Connect()
	admin.Run(`CREATE TABLE t (id serial PRIMARY KEY, v int); INSERT INTO t (v) VALUES (1);
		CREATE TABLE child (id int REFERENCES t); CREATE VIEW shown AS SELECT * FROM t;
		CREATE FUNCTION peek() RETURNS bigint LANGUAGE sql AS 'SELECT count(*) FROM t';
		CREATE FUNCTION wipe() RETURNS void LANGUAGE sql AS 'DELETE FROM t'`)
	user := func(t *testing.T, name, options string) *harness.Conn {
		admin.Run("CREATE USER " + name + " PASSWORD 'secret' " + options)
		return harness.Connect(t, server.URL(name, "secret", "postgres"))
	}
	login := func(t *testing.T, name, password string) string {
		conn, err := pgx.Connect(t.Context(), server.URL(name, password, "postgres"))
		if err != nil {
			return harness.Code(err)
		}
		defer conn.Close(t.Context())
		return "in"
	}
	reads := []string{
		"SELECT * FROM t", "SELECT count(*) FROM t", "SELECT * FROM shown", "SELECT peek()", "SELECT (SELECT max(v) FROM t)",
		"SELECT * FROM t_id_seq", "COPY t TO STDOUT", "EXPLAIN SELECT * FROM t", "BEGIN; DECLARE c CURSOR FOR TABLE t; ROLLBACK",
	}
	writes := []string{
		"INSERT INTO t (v) VALUES (2)", "UPDATE t SET v = 3", "DELETE FROM child", "SELECT nextval('t_id_seq')", "SELECT setval('t_id_seq', nextval('t_id_seq'))",
		"WITH gone AS (DELETE FROM child) SELECT 1", "EXPLAIN ANALYZE DELETE FROM child", "BEGIN; LOCK t; ROLLBACK",
	}
	writesThatRead := []string{
		"UPDATE t SET v = v + 1", "DELETE FROM t WHERE v = 99", "INSERT INTO t (v) VALUES (1) RETURNING id", "INSERT INTO child SELECT id FROM t LIMIT 0",
		"INSERT INTO t VALUES (1, 1) ON CONFLICT (id) DO UPDATE SET v = t.v", "SELECT * FROM t FOR UPDATE",
	}
	definitions := []string{
		"CREATE TABLE u ()", "DROP TABLE t", "TRUNCATE child", "ALTER TABLE t ADD w int", "CREATE INDEX ON t (v)", "SELECT 1 INTO u",
		"CREATE FUNCTION f() RETURNS int RETURN 1", "CREATE DATABASE d", "CREATE EXTENSION vector", "CREATE ROLE r", "ALTER ROLE CURRENT_USER SUPERUSER",
		"ALTER ROLE postgres PASSWORD 'mine'", "ALTER ROLE postgres SET search_path = mine", "GRANT pg_read_all_data TO CURRENT_USER",
		"SELECT rolpassword FROM pg_authid", "SELECT passwd FROM pg_shadow", "CHECKPOINT",
		"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE usename = 'postgres'",
	}
	expect := func(conn *harness.Conn, allowed bool, statements []string) {
		for _, statement := range statements {
			if allowed {
				conn.Run(statement)
			} else {
				conn.Fails(denied, statement)
				conn.Run("ROLLBACK")
			}
		}
	}

	for name, rights := range map[string]struct {
		options       string
		reads, writes bool
	}{
		"nobody": {"", false, false},
		"reader": {"IN ROLE pg_read_all_data", true, false},
		"writer": {"IN ROLE pg_write_all_data", false, true},
		"editor": {"IN ROLE pg_read_all_data, pg_write_all_data", true, true},
	} {
		t.Run(name, func(t *testing.T) {
			conn := user(t, name, rights.options)
			expect(conn, rights.reads, reads)
			expect(conn, rights.writes, writes)
			expect(conn, rights.reads && rights.writes, writesThatRead)
			expect(conn, false, definitions)
			if !rights.writes {
				conn.Fails(denied, "SELECT wipe()")
			}
			conn.Expect(name, "SELECT current_user FROM pg_class WHERE relname = 't'")
		})
	}

	t.Run("a change of rights reaches open sessions and their plans", func(t *testing.T) {
		conn := user(t, "changing", "")
		const query = "SELECT count(*) FROM child WHERE id = $1"
		conn.Fails(denied, query, 1)
		admin.Run("GRANT pg_read_all_data TO changing")
		conn.Expect("0", query, 1)
		admin.Run("REVOKE pg_read_all_data FROM changing")
		conn.Fails(denied, query, 1)
		admin.Run("ALTER ROLE changing SUPERUSER")
		conn.Run("CREATE TABLE owned ()")
		conn.Fails("55006", "DROP ROLE changing")
		admin.Fails("2BP01", "DROP ROLE changing")
		admin.Run("ALTER TABLE owned OWNER TO postgres; DROP ROLE changing")
		conn.Fails(denied, query, 1)
		conn.Fails(denied, "DROP TABLE owned")
	})

	t.Run("passwords", func(t *testing.T) {
		conn := user(t, "holder", "")
		expectLogin := func(want, name, password string) {
			t.Helper()
			if got := login(t, name, password); got != want {
				t.Errorf("%s with %q: got %s, want %s", name, password, got, want)
			}
		}
		conn.Run("ALTER ROLE holder PASSWORD 'a new secret'; ALTER ROLE holder SET application_name = 'mine'")
		expectLogin("28P01", "holder", "secret")
		harness.Connect(t, server.URL("holder", "a new secret", "postgres")).Expect("mine", "SHOW application_name")
		admin.Run("BEGIN; ALTER ROLE holder PASSWORD 'undone'; ROLLBACK")
		expectLogin("28P01", "holder", "undone")
		admin.Run("ALTER ROLE holder RENAME TO keeper")
		expectLogin("in", "keeper", "a new secret")
		admin.Run("ALTER ROLE keeper NOLOGIN")
		expectLogin("28000", "keeper", "a new secret")
		admin.Run("ALTER ROLE keeper LOGIN PASSWORD NULL")
		expectLogin("28P01", "keeper", "a new secret")
		if strings.Contains(server.Log(), "a new secret") {
			t.Error("the log has a password")
		}
	})

	t.Run("refusals", func(t *testing.T) {
		admin.Run("CREATE ROLE plain NOSUPERUSER INHERIT NOCREATEROLE NOCREATEDB NOREPLICATION NOBYPASSRLS")
		for statement, code := range map[string]string{
			"CREATE ROLE plain": "42710", "CREATE ROLE pg_mine": "42939", "DROP ROLE nobody_here": "42704",
			"GRANT pg_read_all_data TO nobody_here": "42704", "ALTER ROLE plain SET no_such_setting = 1": "42704",
			"ALTER ROLE postgres NOSUPERUSER": denied, "GRANT SELECT (v) ON t TO plain": "0A000", "GRANT USAGE ON TYPE int TO plain": "0A000",
			"GRANT pg_read_all_data TO plain WITH INHERIT FALSE": "0A000", "ALTER ROLE plain REPLICATION": "0A000",
			"ALTER ROLE plain VALID UNTIL '2030-01-01'": "0A000", "ALTER ROLE plain CONNECTION LIMIT 1": "0A000",
			"COPY t TO 'rows.txt'": "0A000", "COPY t FROM PROGRAM 'true'": "0A000",
		} {
			admin.Fails(code, statement)
		}
	})
}
