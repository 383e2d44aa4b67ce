//go:build clients

package pgtools

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"yisql/tests/harness"
)

const (
	createItems = `CREATE EXTENSION vector;
		CREATE TABLE items (id bigserial PRIMARY KEY, embedding vector(3));
		CREATE INDEX ON items USING hnsw (embedding vector_l2_ops);`
	// Each run replaces a row, and fails on a division by zero unless it finds the new one.
	replaceItem = `\set n random(1, 1000000)
		BEGIN;
		INSERT INTO items (embedding) VALUES (ARRAY[:n::int, :client_id::int, 1]) RETURNING id \gset
		UPDATE items SET embedding = ARRAY[:n::int, :client_id::int, 0] WHERE id = :id;
		COMMIT;
		SELECT 1 / (distance = 0)::int FROM (
			SELECT embedding <-> ARRAY[:n::int, :client_id::int, 0]::vector AS distance FROM items ORDER BY 1 LIMIT 1) nearest;`
)

func (d database) replaceItems(t *testing.T, protocol string) {
	t.Helper()
	report := d.run(t, replaceItem, "pgbench", "-n", "-f", "-", "-c", "4", "-t", "25", "--random-seed", "1", "-M", protocol)
	if !strings.Contains(report, "actually processed: 100/100") {
		t.Error(report)
	}
}

func TestPgbench(t *testing.T) {
	server := database(harness.Start(t).DSN())
	server.psql(t, createItems)
	for _, protocol := range []string{"simple", "extended", "prepared"} {
		server.replaceItems(t, protocol)
	}
	expectSame(t, "300\n", server.psql(t, "SELECT count(*) FROM items", "-At"))

	// Its own workload, in which every transaction updates the one branch.
	server.run(t, "", "pgbench", "--initialize", "--quiet")
	server.run(t, "", "pgbench", "-c", "4", "-t", "25")
	expectSame(t, "100|t|t\n", server.psql(t, `SELECT count(*), sum(delta) = (SELECT bbalance FROM pgbench_branches),
		sum(delta) = (SELECT sum(abalance) FROM pgbench_accounts) FROM pgbench_history`, "-At"))
}

// startPgBouncer puts one in front of the server, with two pools.
func startPgBouncer(t *testing.T, server *harness.Server) (bySession, byTransaction database) {
	t.Helper()
	front := server.Endpoint
	front.Address = harness.FreeAddress(t)
	host, port, _ := net.SplitHostPort(server.Address)
	_, frontPort, _ := net.SplitHostPort(front.Address)
	dir, err := os.MkdirTemp("", "pgbouncer") // only its maker can enter t.TempDir
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	config := filepath.Join(dir, "pgbouncer.ini")
	target := fmt.Sprintf("host=%s port=%s dbname=postgres user=postgres password=%s", host, port, server.Password)
	if err := os.WriteFile(config, fmt.Appendf(nil, `[databases]
by_session = %[1]s pool_mode=session pool_size=1
by_transaction = %[1]s pool_mode=transaction pool_size=2
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = %[2]s
unix_socket_dir =
auth_type = any
`, target, frontPort), 0o644); err != nil {
		t.Fatal(err)
	}

	program, err := exec.LookPath("pgbouncer")
	if err != nil {
		program = "/usr/sbin/pgbouncer"
	}
	command := harness.Command(program, config)
	if os.Geteuid() == 0 { // which it refuses to be
		_ = os.Chmod(dir, 0o755)
		command.Args = append(command.Args, "--user", "nobody")
	}
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = command.Process.Kill(), command.Wait() })
	harness.Eventually(t, "PgBouncer to start", func() bool {
		socket, err := net.Dial("tcp", front.Address)
		return err == nil && socket.Close() == nil
	})
	return database(front.URL("postgres", "", "by_session")), database(front.URL("postgres", "", "by_transaction"))
}

func TestPgBouncer(t *testing.T) {
	server := harness.New(t)
	server.Password = "secret"
	server.Start()
	bySession, byTransaction := startPgBouncer(t, server)
	byTransaction.psql(t, createItems)
	byTransaction.replaceItems(t, "simple")
	byTransaction.replaceItems(t, "extended")
	expectSame(t, "200\n", byTransaction.psql(t, "SELECT count(*) FROM items", "-At"))

	// The second client gets the first one's connection, and nothing of its state.
	const state = "SELECT pg_backend_pid(), current_setting('hnsw.ef_search'), current_setting('application_name'); PREPARE p AS SELECT 1;"
	first := bySession.psql(t, state+"SET hnsw.ef_search = 7; SET application_name = other", "-Atq")
	expectSame(t, first, bySession.psql(t, state, "-Atq"))
}
