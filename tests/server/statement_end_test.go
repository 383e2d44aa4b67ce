package server

import (
	"testing"
	"time"

	"yisql/tests/harness"
)

func TestACancelledStatementDoesNotCommit(t *testing.T) {
	server := harness.Start(t)
	admin := server.Connect()
	admin.Run("CREATE TABLE t (id int)")
	const cancelSelf = "pg_cancel_backend(pg_backend_pid())"
	c := logIn(t, &server.Endpoint)

	c.send(query("COPY t FROM STDIN"), copyData("1\n"))
	c.expect("CopyInResponse")
	admin.Expect("t", "SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE query LIKE 'COPY%'")
	c.send(copyDone)
	c.expect("ERROR 57014, ready I")

	c.send(query("SET statement_timeout = 200"), parse("COPY t FROM STDIN"), bind, execute, copyData("1\n"))
	c.expect("SET, ready I, ParseComplete, BindComplete, CopyInResponse")
	time.Sleep(500 * time.Millisecond)
	c.send(copyDone, sync, query("RESET statement_timeout"))
	c.expect("ERROR 57014, ready I, RESET, ready I")

	c.send(query("INSERT INTO t SELECT " + cancelSelf + "::int"))
	c.expect("ERROR 57014, ready I")
	c.send(query("BEGIN; INSERT INTO t VALUES ("+cancelSelf+"::int); COMMIT"), query("COMMIT"))
	c.expect("BEGIN, ERROR 57014, ready E, ROLLBACK, ready I")
	c.send(query("CREATE TABLE u AS SELECT " + cancelSelf))
	c.expect("ERROR 57014, ready I")
	admin.Expect("0|", "SELECT count(*), to_regclass('u') FROM t")
}

// PostgreSQL 15 lets the error undo the last step of these, and leaves an invalid index.
func TestALaterErrorUndoesNothingConcurrent(t *testing.T) {
	server := harness.Start(t)
	admin := server.Connect()
	admin.Run("CREATE TABLE t (id int); CREATE INDEX old ON t (id)")
	c := logIn(t, &server.Endpoint)
	c.send(parse("CREATE INDEX CONCURRENTLY fresh ON t (id)"), bind, execute, parse("DROP INDEX CONCURRENTLY old"), bind, execute, parse("SELECT nothing"), sync)
	c.expect("ParseComplete, BindComplete, CREATE INDEX, ParseComplete, BindComplete, DROP INDEX, ERROR 42703, ready I")
	admin.Expect("fresh|t", "SELECT indexrelid::regclass, indisvalid FROM pg_index WHERE indrelid = 't'::regclass")
}
