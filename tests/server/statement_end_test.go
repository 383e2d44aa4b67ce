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
