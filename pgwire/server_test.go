package pgwire

import (
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"net"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	"yisql/executor"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/types"
)

func openEngine(t testing.TB) *executor.Engine {
	engine, err := executor.Open(executor.Config{Dir: t.TempDir(), Memory: 256 << 20})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := engine.Close(); err != nil {
			t.Error(err)
		}
	})
	return engine
}

func listen(t testing.TB) net.Listener {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	return listener
}

// serve runs a server until the test ends, and returns its address.
func serve(t testing.TB, engine *executor.Engine, config Config, listener net.Listener) string {
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		NewServer(engine, config).Serve(t.Context(), listener)
	}()
	t.Cleanup(func() { <-stopped })
	return listener.Addr().String()
}

func connect(t testing.TB, address, options string) (*pgconn.PgConn, error) {
	conn, err := pgconn.Connect(t.Context(), "postgres://postgres@"+address+"/postgres?"+options)
	if err == nil {
		t.Cleanup(func() { _ = conn.Close(context.Background()) })
	}
	return conn, err
}

// query runs SQL on a new connection.
func query(t testing.TB, address, options, sql string) ([]*pgconn.Result, error) {
	conn, err := connect(t, address, options)
	if err != nil {
		return nil, err
	}
	return conn.Exec(t.Context(), sql).ReadAll()
}

func outcome(_ []*pgconn.Result, err error) string {
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		return refusal.Code
	} else if err != nil {
		return err.Error()
	}
	return "ok"
}

// afar makes the clients of a loopback listener seem to be on another machine.
type afar struct{ net.Listener }

type distantConn struct{ net.Conn }

func (l afar) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	return distantConn{conn}, err
}

func (distantConn) RemoteAddr() net.Addr { return &net.TCPAddr{IP: net.IPv4(192, 0, 2, 1), Port: 1} }

func TestRemoteClients(t *testing.T) {
	engine := openEngine(t)
	public, private, _ := ed25519.GenerateKey(nil)
	der, err := x509.CreateCertificate(rand.Reader, &x509.Certificate{}, &x509.Certificate{}, public, private)
	if err != nil {
		t.Fatal(err)
	}
	plain := serve(t, engine, Config{}, afar{listen(t)})
	trusting := serve(t, engine, Config{TrustRemote: true}, afar{listen(t)})
	encrypted := serve(t, engine, Config{Certificate: &tls.Certificate{Certificate: [][]byte{der}, PrivateKey: private}}, afar{listen(t)})

	for i, step := range []struct{ address, options, sql, want string }{
		{plain, "", "SELECT", "28P01"},
		{trusting, "", "ALTER ROLE postgres PASSWORD 'secret'", "ok"},
		{trusting, "", "SELECT", "28P01"},
		{plain, "password=secret", "SELECT", "ok"},
		{encrypted, "password=secret&sslmode=disable", "SELECT", "28000"},
		{encrypted, "password=secret&sslmode=require", "SELECT", "ok"},
	} {
		if got := outcome(query(t, step.address, step.options, step.sql)); got != step.want {
			t.Errorf("step %d gave %s, want %s", i, got, step.want)
		}
	}
}

func init() {
	faulty := builtin.Declare("faulty(int4) int4")
	faulty.Volatility = builtin.Volatile
	faulty.Eval = func(_ *builtin.Call, args []types.Value) (types.Value, error) {
		return types.IntValue(1 / args[0].Int()), nil
	}
	builtin.Register(faulty)
}

func TestAPanicCostsOneStatement(t *testing.T) {
	conn, err := connect(t, serve(t, openEngine(t), Config{}, listen(t)), "")
	if err != nil {
		t.Fatal(err)
	}
	for _, step := range [][2]string{
		{"CREATE TABLE t (id int PRIMARY KEY); INSERT INTO t VALUES (1), (0)", "ok"},
		{"BEGIN; INSERT INTO t VALUES (2); SAVEPOINT s", "ok"},
		{"UPDATE t SET id = 10 + faulty(id)", "XX000"},
		{"ROLLBACK TO s; COMMIT", "ok"},
		{"SELECT faulty(id) FROM t ORDER BY 1", "XX000"},
	} {
		if got := outcome(conn.Exec(t.Context(), step[0]).ReadAll()); got != step[1] {
			t.Fatalf("%s gave %s, want %s", step[0], got, step[1])
		}
	}
	results, err := conn.Exec(t.Context(), "SELECT array_agg(id ORDER BY id) FROM t; DROP TABLE t").ReadAll()
	if err != nil || string(results[0].Rows[0][0]) != "{0,1,2}" {
		t.Errorf("afterwards: %v, %v", results, err)
	}
}
