package server

import (
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"yisql/tests/harness"
)

func TestDatabases(t *testing.T) {
	server := harness.Start(t)
	admin := server.Connect()
	admin.Run("CREATE DATABASE other WITH TEMPLATE = template0 ENCODING = 'UTF8' LOCALE = 'C'")
	admin.Run("ALTER DATABASE other SET search_path = app, public")
	admin.Fails("42P04", "CREATE DATABASE other")
	admin.Fails("25001", "SELECT 1; CREATE DATABASE third")
	admin.Fails("55006", "DROP DATABASE postgres")
	admin.Fails("3D000", "DROP DATABASE third")

	other := harness.Connect(t, server.URL("postgres", "", "other"))
	other.Run(`CREATE SCHEMA app; CREATE EXTENSION vector; CREATE TABLE items (id serial PRIMARY KEY, v vector(2));
		CREATE INDEX ON items USING hnsw (v vector_l2_ops); INSERT INTO items (v) VALUES ('[1,2]')`)
	other.Expect("1", "SELECT id FROM app.items")
	admin.Fails("42P01", "SELECT * FROM app.items")
	admin.Fails("42704", "SELECT '[1]'::vector")

	admin.Run("DROP DATABASE other WITH (FORCE)")
	if err := other.Ping(t.Context()); err == nil {
		t.Error("a session outlived its database")
	}
	admin.Run("CREATE DATABASE third")
	admin.Run("ALTER DATABASE third RENAME TO other")
	harness.Connect(t, server.URL("postgres", "", "other")).Fails("42P01", "SELECT * FROM app.items")
}

func TestDefinitionsSurviveAKill(t *testing.T) {
	server := harness.Start(t)
	server.Connect().Run(`CREATE EXTENSION vector; CREATE TABLE t (id serial PRIMARY KEY, gone int, v vector(2));
		CREATE INDEX ON t USING hnsw (v vector_l2_ops); INSERT INTO t (v) VALUES ('[1,1]'), ('[5,5]');
		CREATE VIEW near AS SELECT id FROM t ORDER BY v <-> '[4,4]' LIMIT 1;
		ALTER TABLE t DROP gone, ADD random float8 DEFAULT random(); ALTER TABLE t ADD tag text DEFAULT 'old'; ALTER TABLE t RENAME v TO w`)
	server.Connect().Run("BEGIN; TRUNCATE t; ALTER TABLE t DROP tag; CREATE TABLE unfinished AS SELECT 1")
	server.Kill()
	server.Start()
	conn := server.Connect()
	conn.Expect("2|[5,5]|old", "SELECT id, w, tag FROM near JOIN t USING (id)")
	conn.Fails("42P01", "TABLE unfinished")
}

func TestAGraphOutlivesChangesToItsTable(t *testing.T) {
	server := harness.Start(t)
	conn := server.Connect()
	conn.Run(`CREATE EXTENSION vector; CREATE TABLE t (id int, old vector(2), v vector(2)); CREATE INDEX ON t USING hnsw (v vector_l2_ops);
		INSERT INTO t SELECT i, '[0,0]', ARRAY[i, 0] FROM generate_series(1, 50) i`)
	conn.Run("ALTER TABLE t ADD w vector(2), DROP old; CREATE INDEX ON t USING hnsw (w vector_l2_ops)")
	conn.Run("INSERT INTO t VALUES (51, '[51,0]', '[1,1]'); UPDATE t SET w = v WHERE id < 10; UPDATE t SET v = '[0,0]' WHERE id IN (5, 20)")
	conn.Run("BEGIN; INSERT INTO t SELECT * FROM t; ROLLBACK; DELETE FROM t WHERE id = 1")
	conn.Run("VACUUM t")
	conn.Expect("50\n9", "SELECT vectors FROM yi_stat_indexes ORDER BY indexrelname")

	// The body of a function is not among what DROP protects.
	conn.Run(`CREATE FUNCTION inside(v vector) RETURNS vector IMMUTABLE RETURN v;
		CREATE FUNCTION outside(v vector) RETURNS vector LANGUAGE sql IMMUTABLE AS 'SELECT public.inside(v)';
		CREATE INDEX broken ON t USING hnsw ((outside(v)::vector(2)) vector_l2_ops)`)
	conn.Run("DROP FUNCTION inside")
	server.Restart()
	conn = server.Connect()
	conn.Run("DROP INDEX broken")
	conn.Expect("2", "SELECT id FROM t ORDER BY w <-> '[2,0]' LIMIT 1")
}

func TestAnIndexNeedsNoSession(t *testing.T) {
	conn := harness.Start(t).Connect()
	conn.Run("CREATE TABLE t (id int); CREATE FUNCTION wrapped() RETURNS text LANGUAGE sql IMMUTABLE AS 'SELECT current_user::text'")
	const define = "CREATE OR REPLACE FUNCTION f(n int) RETURNS text LANGUAGE sql IMMUTABLE AS $$"
	for _, body := range []string{
		"SELECT current_setting('timezone')",
		"SELECT format_type(n, NULL)",
		"SELECT (SELECT max(id) FROM t)::text",
		"SELECT relname::text FROM pg_class",
		"SELECT path FROM yi_backup()",
		"SELECT public.wrapped() WHERE n > 0",
	} {
		conn.Run(define + body + "$$")
		conn.Fails("42P17", "CREATE INDEX ON t (f(id))")
		conn.Fails("42P17", "CREATE INDEX ON t (id) WHERE f(id) > ''")
	}
	// Wrapping a function that is merely stable is a common way to index it.
	conn.Run(define + "SELECT concat(n, 'x') FROM generate_series(1, 1)$$; CREATE INDEX ON t (f(id)); INSERT INTO t VALUES (1)")
	conn.Fails("42P17", define+"SELECT public.wrapped()$$")
	conn.Expect("1", "SELECT id FROM t WHERE f(id) = '1x'")
}

// The wanted texts are PostgreSQL 15's.
func TestWording(t *testing.T) {
	config, err := pgx.ParseConfig(harness.Start(t).DSN())
	if err != nil {
		t.Fatal(err)
	}
	var said []string
	say := func(e *pgconn.PgError) { said = append(said, strings.TrimSpace(e.Message+"\n"+e.Detail+"\n"+e.Hint)) }
	config.OnNotice = func(_ *pgconn.PgConn, notice *pgconn.Notice) { say((*pgconn.PgError)(notice)) }
	config.OnPgError = func(_ *pgconn.PgConn, e *pgconn.PgError) bool { say(e); return true }
	conn, err := pgx.ConnectConfig(t.Context(), config)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close(t.Context())
	for _, step := range [][2]string{
		{"CREATE TABLE t (id int PRIMARY KEY, a int); CREATE TABLE u (id int REFERENCES t); CREATE VIEW v AS SELECT a FROM t", ""},
		{"CREATE TABLE IF NOT EXISTS t ()", `relation "t" already exists, skipping`},
		{"DROP TABLE IF EXISTS nothing", `table "nothing" does not exist, skipping`},
		{"ALTER TABLE t DROP IF EXISTS b", `column "b" of relation "t" does not exist, skipping`},
		{"DROP TABLE v", "\"v\" is not a table\n\nUse DROP VIEW to remove a view."},
		{"DROP INDEX t_pkey", "cannot drop index t_pkey because constraint t_pkey on table t requires it\n\n" +
			"You can drop constraint t_pkey on table t instead."},
		{"ALTER TABLE t DROP a", "cannot drop column a of table t because other objects depend on it\n" +
			"view v depends on column a of table t\nUse DROP ... CASCADE to drop the dependent objects too."},
		{"DROP TABLE t", "cannot drop table t because other objects depend on it\nconstraint u_id_fkey on table u depends on table t\n" +
			"view v depends on table t\nUse DROP ... CASCADE to drop the dependent objects too."},
		{"TRUNCATE t CASCADE", `truncate cascades to table "u"`},
		{"DROP TABLE t CASCADE", "drop cascades to 2 other objects\ndrop cascades to constraint u_id_fkey on table u\ndrop cascades to view v"},
		{"DROP SCHEMA public CASCADE", "drop cascades to table u"},
	} {
		said = nil
		_, _ = conn.Exec(t.Context(), step[0]) // the error is in said
		if got := strings.Join(said, "\n"); got != step[1] {
			t.Errorf("%s:\n got %q\nwant %q", step[0], got, step[1])
		}
	}
}
