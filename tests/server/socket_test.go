package server

import (
	"crypto/tls"
	"errors"
	"io"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"testing"

	"github.com/jackc/pgx/v5/pgproto3"

	"yisql/tests/harness"
)

func TestUnixSocket(t *testing.T) {
	dir := t.TempDir()
	certificate, key := selfSigned(t)
	server := harness.New(t, "--socket-dir", dir, "--socket-mode", "0770", "--tls-cert", certificate, "--tls-key", key, "--max-connections", "2")
	server.Address = harness.FreeAddress(t)
	server.Start()
	_, port, _ := net.SplitHostPort(server.Address)
	path, dsn := filepath.Join(dir, ".s.PGSQL."+port), "user=postgres host="+dir+" port="+port
	if info, err := os.Stat(path); err != nil || info.Mode() != fs.ModeSocket|0o770 {
		t.Fatalf("the socket is %v, %v", info, err)
	}
	conn := harness.Connect(t, dsn)
	conn.Expect("t", "SELECT client_addr IS NULL FROM pg_stat_activity")
	watcher := server.Connect()
	expectRefusal(t, "53300", dsn)
	outcome := background(t, watcher, conn, "SELECT pg_sleep(1000)")
	if err := conn.PgConn().CancelRequest(t.Context()); err != nil {
		t.Fatal(err)
	}
	if code := <-outcome; code != "57014" {
		t.Errorf("a cancel gave %q", code)
	}
	conn.Run("ALTER ROLE postgres PASSWORD 'secret'")

	server.Kill() // which leaves the socket behind
	server.Start()
	expectRefusal(t, "28P01", dsn)
	harness.Connect(t, dsn+" password=secret").Expect("1", "SELECT 1")
	server.Stop()
	if _, err := os.Lstat(path); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("after a stop, looking for the socket gave %v", err)
	}

	expectKept := func(message string) {
		t.Helper()
		output, err := harness.Yisql(t, "serve", "--data", server.Dir, "--listen", server.Address, "--socket-dir", dir)
		expectText(t, output, message)
		if _, statErr := os.Lstat(path); err == nil || statErr != nil {
			t.Errorf("the server ended with %v, and looking for the file gave %v", err, statErr)
		}
	}
	other, err := net.Listen("unix", path)
	if err != nil {
		t.Fatal(err)
	}
	expectKept("is in use")
	if err := errors.Join(other.Close(), os.WriteFile(path, nil, 0o600)); err != nil {
		t.Fatal(err)
	}
	expectKept("is not a socket")
}

// endWatcher notes whether a read has met the end of the socket.
type endWatcher struct {
	net.Conn
	ended bool
}

func (w *endWatcher) Read(p []byte) (int, error) {
	n, err := w.Conn.Read(p)
	w.ended = w.ended || err != nil
	return n, err
}

func TestACancelOverTLSEndsWithCloseNotify(t *testing.T) {
	certificate, key := selfSigned(t)
	server := harness.Start(t, "--tls-cert", certificate, "--tls-key", key)
	c := dial(t, &server.Endpoint)
	c.send(&pgproto3.SSLRequest{})
	if _, err := io.ReadFull(c, make([]byte, 1)); err != nil {
		t.Fatal(err)
	}
	socket := &endWatcher{Conn: c.Conn}
	c.Conn = tls.Client(socket, &tls.Config{InsecureSkipVerify: true})
	c.send(&pgproto3.CancelRequest{ProcessID: 1, SecretKey: []byte("nope")})
	if _, err := c.Read(make([]byte, 1)); !errors.Is(err, io.EOF) || socket.ended {
		t.Errorf("got %v, and the socket ended before TLS did: %t", err, socket.ended)
	}
}
