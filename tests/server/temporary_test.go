package server

import (
	"testing"

	"yisql/tests/harness"
)

const temporaryObjects = `CREATE TEMP TABLE scratch (id serial PRIMARY KEY, v vector(2));
	CREATE INDEX ON scratch USING hnsw (v vector_l2_ops);
	INSERT INTO scratch (v) SELECT ARRAY[i, i] FROM generate_series(1, 100) i;
	CREATE VIEW nearest AS SELECT id FROM scratch ORDER BY v <-> '[7,7]' LIMIT 1;
	CREATE FUNCTION pg_temp.one() RETURNS int LANGUAGE sql AS 'SELECT 1'`

const countTemporary = `SELECT (SELECT count(*) FROM pg_namespace WHERE nspname LIKE 'pg\_temp%')
	+ (SELECT count(*) FROM pg_class WHERE relpersistence = 't') + (SELECT count(*) FROM pg_proc WHERE proname = 'one')`

func TestTemporaryObjectsBelongToOneSession(t *testing.T) {
	server := harness.Start(t)
	mine, other := server.Connect(), server.Connect()
	mine.Run("CREATE EXTENSION vector")
	mine.Run(temporaryObjects)
	mine.Expect("7", "SELECT * FROM nearest")
	schema := mine.Text("SELECT pg_my_temp_schema()::regnamespace::text")

	other.Fails("42P01", "SELECT * FROM scratch")
	other.Expect("0", "SELECT count(*) FROM information_schema.tables WHERE table_name = 'scratch'")
	for _, statement := range []string{
		"TABLE " + schema + ".scratch", "TABLE " + schema + ".nearest", "COPY " + schema + ".scratch TO STDOUT",
		"DELETE FROM " + schema + ".scratch", "TRUNCATE " + schema + ".scratch", "DROP TABLE " + schema + ".scratch",
		"LOCK " + schema + ".scratch; SELECT", "SELECT nextval('" + schema + ".scratch_id_seq')",
		"CREATE TABLE stolen AS TABLE " + schema + ".scratch", "CREATE VIEW window_on AS TABLE " + schema + ".scratch",
	} {
		other.Fails("0A000", statement)
	}
	other.Fails("42P16", "CREATE TABLE "+schema+".planted (a int)")
	other.Run("SET search_path = " + schema + ", public")
	other.Fails("42P01", "SELECT * FROM scratch")
	other.Run("CREATE TEMP TABLE scratch AS SELECT 'other' AS whose")
	other.Expect("other", "TABLE scratch")
	mine.Expect("100", "SELECT count(*) FROM scratch")
}

func TestTemporaryObjectsEndWithTheirSession(t *testing.T) {
	server := harness.Start(t)
	admin := server.Connect()
	admin.Run("CREATE EXTENSION vector")
	endings := map[string]func(*harness.Conn){
		"a goodbye":        func(c *harness.Conn) { _ = c.Close(t.Context()) },
		"a dropped socket": func(c *harness.Conn) { _ = c.PgConn().Conn().Close() },
		"a termination":    func(c *harness.Conn) { admin.Run("SELECT pg_terminate_backend($1)", int(c.PgConn().PID())) },
	}
	for name, end := range endings {
		conn := server.Connect()
		conn.Run(temporaryObjects)
		conn.Run("SET default_transaction_read_only = on; SET statement_timeout = '1h'")
		conn.Run("BEGIN; DELETE FROM scratch")
		end(conn)
		harness.Eventually(t, "the cleanup after "+name, func() bool { return admin.Text(countTemporary) == "0" })
	}

	server.Connect().Run(temporaryObjects)
	server.Kill()
	server.Start()
	server.Connect().Expect("0", countTemporary)
}
