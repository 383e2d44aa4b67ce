package server

import (
	"errors"
	"fmt"
	"testing"

	"yisql/tests/harness"
)

// inBackground starts a statement, and gives its error once it has ended.
func inBackground(t *testing.T, conn *harness.Conn, sql string) <-chan error {
	done := make(chan error, 1)
	go func() {
		_, err := conn.Exec(t.Context(), sql)
		done <- err
	}()
	return done
}

// megabytes is an expression that holds about so much, and cannot spill it.
func megabytes(n int) string {
	return fmt.Sprintf("(SELECT cardinality(array_agg(i)) FROM generate_series(1, %d) i)", n*10_000)
}

func TestManyClientsShareTheMemory(t *testing.T) {
	server := harness.Start(t, "--memory", "256MB")
	admin := server.Connect()
	admin.Run(`CREATE EXTENSION IF NOT EXISTS vector;
		CREATE TABLE t AS SELECT i, ARRAY[i, 0]::vector(2) AS v, repeat(md5(i::text), 320) AS body FROM generate_series(1, 500) i;
		CREATE INDEX ON t USING hnsw (v vector_l2_ops)`)
	// Idle cursors of more than all the memory for statements.
	for i := range 8 {
		admin.Run(fmt.Sprintf("DECLARE c%d CURSOR WITH HOLD FOR SELECT i, length(body), body FROM t ORDER BY i", i))
	}
	conns := make([]*harness.Conn, 90)
	for i := range conns {
		conns[i] = server.Connect()
	}
	for _, sql := range []string{
		"SELECT * FROM t ORDER BY v <-> '[7,0]' LIMIT 100",
		"SELECT * FROM t, generate_series(1, 2) ORDER BY v <-> '[7,0]' LIMIT 100",
		"SELECT " + megabytes(4),
	} {
		var results []<-chan error
		for _, conn := range conns {
			results = append(results, inBackground(t, conn, sql))
		}
		for _, done := range results {
			if err := <-done; err != nil {
				t.Errorf("%s: %v", sql, err)
			}
		}
	}
	admin.Run("MOVE 498 c7")
	admin.Expect(admin.Text("SELECT i, length(body), body FROM t WHERE i >= 499 ORDER BY i"), "FETCH ALL c7")
}

// With 64MB, statements have 8 between them.
func TestWaitingForMemory(t *testing.T) {
	server := harness.Start(t, "--memory", "64MB")
	admin, holder, waiter := server.Connect(), server.Connect(), server.Connect()
	await := func(kind string) {
		t.Helper()
		harness.Eventually(t, "a wait for "+kind, func() bool {
			return admin.Text("SELECT count(*) FROM pg_stat_activity WHERE wait_event_type = $1", kind) == "1"
		})
	}
	expectSuccess := func(done <-chan error) {
		t.Helper()
		if err := <-done; err != nil {
			t.Error(err)
		}
	}
	// It holds its array while it waits for the lock.
	const hog = "SELECT pg_advisory_xact_lock(cardinality(array_agg(i)) * 0) FROM generate_series(1, 80000) i"

	t.Run("is cancelled", func(t *testing.T) {
		admin.Run("SELECT pg_advisory_lock(0)")
		held := inBackground(t, holder, hog)
		await("Lock")
		waiter.Run("SET statement_timeout = 100")
		waiter.Fails("57014", "SELECT "+megabytes(2))
		waiter.Run("RESET statement_timeout")
		admin.Run("SELECT pg_advisory_unlock(0)")
		expectSuccess(held)
	})

	t.Run("for one who waits for our lock", func(t *testing.T) {
		waiter.Run("BEGIN; SELECT pg_advisory_xact_lock(0)")
		held := inBackground(t, holder, hog)
		await("Lock")
		waited := inBackground(t, waiter, "SELECT "+megabytes(7)+"; COMMIT")
		await("IPC")
		expectSuccess(waited)
		expectSuccess(held)
	})

	admin.Fails("53200", "SELECT "+megabytes(10))
}

// With 64MB, the long statements of all sessions may have 65,536 tokens.
func TestLongStatementsWaitTheirTurn(t *testing.T) {
	server := harness.Start(t, "--memory", "64MB")
	admin, waiter := server.Connect(), server.Connect()
	long := "SELECT pg_advisory_xact_lock(0) WHERE 1 IN (" + list(20000, "%d", ",") + ")"
	admin.Run("SELECT pg_advisory_lock(0)")
	// A simple query has its tokens for as long as it runs.
	first := server.Connect().PgConn().Exec(t.Context(), long)
	harness.Eventually(t, "the first to wait for the lock", func() bool {
		return admin.Text("SELECT count(*) FROM pg_stat_activity WHERE wait_event_type = 'Lock'") == "1"
	})
	second := inBackground(t, server.Connect(), long)
	waiter.Run("SET statement_timeout = 100")
	waiter.Fails("57014", long)
	admin.Run("SELECT pg_advisory_unlock(0)")
	if err := errors.Join(first.Close(), <-second); err != nil {
		t.Error(err)
	}
}
