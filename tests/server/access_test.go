package server

import (
	"bytes"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgproto3"

	"yisql/tests/harness"
)

func writeFile(t *testing.T, name string, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// selfSigned returns the files of a certificate for 127.0.0.1.
func selfSigned(t *testing.T) (certificate, key string) {
	t.Helper()
	private, _ := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
	public, err := x509.CreateCertificate(rand.Reader, template, template, private.Public(), private)
	if err != nil {
		t.Fatal(err)
	}
	secret, _ := x509.MarshalPKCS8PrivateKey(private)
	return writeFile(t, "server.crt", pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: public})),
		writeFile(t, "server.key", pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: secret}))
}

func expectRefusal(t *testing.T, code, dsn string) {
	t.Helper()
	conn, err := pgconn.Connect(t.Context(), dsn)
	if err == nil {
		_ = conn.Close(t.Context())
	}
	if harness.Code(err) != code {
		t.Errorf("connecting to %s gave %v, want SQLSTATE %s", dsn, err, code)
	}
}

func TestAccess(t *testing.T) {
	const password, readersPassword = "correct hörse", "battery staple"
	certificate, key := selfSigned(t)
	server := harness.New(t, "--tls-cert", certificate, "--tls-key", key, "--log-level", "debug", "--slow-statement", "1ns")
	server.Password = password
	server.Start()

	admin := harness.Connect(t, server.DSN()+"?sslmode=verify-full&channel_binding=require&sslrootcert="+certificate)
	admin.Run(`CREATE TABLE t (id int); INSERT INTO t VALUES (1);
		CREATE ROLE reader LOGIN PASSWORD '` + readersPassword + `'; GRANT pg_read_all_data TO reader;
		CREATE ROLE locked PASSWORD 'x'; CREATE ROLE open LOGIN`)
	harness.Connect(t, server.DSN()+"?sslmode=disable").Expect("1", "SELECT id FROM t")
	for dsn, code := range map[string]string{
		server.URL("postgres", "wrong", "postgres"): "28P01",
		server.URL("postgres", "", "postgres"):      "28P01",
		server.URL("nobody", password, "postgres"):  "28P01",
		server.URL("open", "", "postgres"):          "28P01",
		server.URL("locked", "x", "postgres"):       "28000",
		server.URL("postgres", password, "nothing"): "3D000",
	} {
		expectRefusal(t, code, dsn)
	}

	impatient := dial(t, &server.Endpoint)
	impatient.send(startup(pgproto3.ProtocolVersion30), query("DROP TABLE t"))
	impatient.expect("AuthenticationSASL, FATAL 08P01, closed")

	reader := harness.Connect(t, server.URL("reader", readersPassword, "postgres"))
	reader.Expect("1", "SELECT id FROM t")
	reader.Expect("t|f", "SELECT has_table_privilege('t', 'SELECT'), has_table_privilege('t', 'INSERT')")
	reader.Expect("********", "SELECT DISTINCT rolpassword FROM pg_roles")
	reader.Expect("", "SELECT query FROM pg_stat_activity WHERE usename = 'postgres' AND query LIKE '%SELECT%'")
	for _, sql := range []string{
		"INSERT INTO t VALUES (2)", "DROP TABLE t", "ALTER ROLE reader SUPERUSER", "ALTER ROLE postgres PASSWORD 'mine'",
		"SELECT * FROM pg_authid", "SELECT * FROM pg_shadow", "SELECT * FROM yi_backup()",
		"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE usename = 'postgres'",
	} {
		reader.Fails("42501", sql)
	}

	// The stored password stays in force although the variable is gone.
	dsn := server.DSN()
	server.Password = ""
	server.Restart()
	expectRefusal(t, "28P01", server.DSN())
	harness.Connect(t, dsn).Expect("t", "SELECT rolpassword LIKE 'SCRAM-SHA-256$%' FROM pg_authid WHERE rolname = 'postgres'")
	server.Stop()

	kept := []byte(server.Log())
	if err := filepath.WalkDir(server.Dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			content, _ := os.ReadFile(path)
			kept = append(kept, content...)
		}
		return err
	}); err != nil {
		t.Fatal(err)
	}
	if bytes.Contains(kept, []byte(password)) || bytes.Contains(kept, []byte(readersPassword)) {
		t.Error("a password is in the log or the data folder")
	}

	server.Flags = []string{"--password-file", writeFile(t, "password", []byte("from a file\r\n"))}
	server.Start()
	expectRefusal(t, "28P01", dsn)
	harness.Connect(t, server.URL("postgres", "from a file", "postgres")).Expect("1", "SELECT id FROM t")
	if !strings.Contains(server.Log(), "28P01") {
		t.Error("failed logins are not logged")
	}
}
