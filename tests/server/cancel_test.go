package server

import (
	"fmt"
	"testing"

	"github.com/jackc/pgx/v5/pgproto3"

	"yisql/tests/harness"
)

const endless = "SELECT count(*) FROM generate_series(1, 9000000000000000000)"

// background starts a statement, waits until it runs, and returns its outcome to come.
func background(t *testing.T, watcher, conn *harness.Conn, sql string) <-chan string {
	t.Helper()
	code := make(chan string, 1)
	pid := conn.PgConn().PID()
	go func() {
		_, err := conn.Exec(t.Context(), sql)
		code <- harness.Code(err)
	}()
	harness.Eventually(t, sql+" to run", func() bool {
		return watcher.Text("SELECT query FROM pg_stat_activity WHERE pid = $1 AND state = 'active'", pid) == sql
	})
	return code
}

func TestCancel(t *testing.T) {
	server := harness.Start(t)
	watcher, conn := server.Connect(), server.Connect()
	pid := conn.PgConn().PID()
	watcher.Run("CREATE TABLE t (id int PRIMARY KEY); INSERT INTO t VALUES (1)")
	server.Connect().Run("BEGIN; DELETE FROM t; SELECT pg_advisory_lock(1)")

	for _, sql := range []string{
		endless, "SELECT pg_sleep(1000)", "UPDATE t SET id = 2", "DROP TABLE t", "SELECT pg_advisory_lock(1)",
		"WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n FROM r) SELECT max(n) FROM r",
	} {
		outcome := background(t, watcher, conn, sql)
		if err := conn.PgConn().CancelRequest(t.Context()); err != nil {
			t.Fatal(err)
		}
		if code := <-outcome; code != "57014" {
			t.Errorf("cancelling %s gave %q", sql, code)
		}
		conn.Expect("1", "SELECT id FROM t")
	}

	// A cancel that finds nothing running is not kept for the next statement.
	watcher.Expect("t", "SELECT pg_cancel_backend($1)", pid)
	conn.Expect("1", "SELECT id FROM t")

	outcome := background(t, watcher, conn, "SELECT pg_sleep(1000)")
	stranger := dial(t, &server.Endpoint)
	stranger.send(&pgproto3.CancelRequest{ProcessID: pid, SecretKey: []byte("nope")})
	stranger.expect("closed")
	watcher.Expect("active", "SELECT state FROM pg_stat_activity WHERE pid = $1", pid)
	watcher.Expect("t", "SELECT pg_cancel_backend($1)", pid)
	if code := <-outcome; code != "57014" {
		t.Errorf("pg_cancel_backend gave %q", code)
	}

	outcome = background(t, watcher, conn, endless)
	watcher.Expect("t", fmt.Sprintf("SELECT pg_terminate_backend(%d)", pid))
	if code := <-outcome; code != "57P01" {
		t.Errorf("pg_terminate_backend gave %q", code)
	}

	outcome = background(t, watcher, server.Connect(), endless)
	server.Stop()
	if code := <-outcome; code != "57P01" {
		t.Errorf("stopping the server gave %q", code)
	}
}
