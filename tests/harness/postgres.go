//go:build clients

package harness

import (
	"cmp"
	"errors"
	"io/fs"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
)

// Tool returns the path of one of PostgreSQL 15's programs. They are looked
// for in POSTGRES_BIN, or else where Debian puts them, and then on the PATH.
func Tool(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(filepath.Join(cmp.Or(os.Getenv("POSTGRES_BIN"), "/usr/lib/postgresql/15/bin"), name))
	if err != nil {
		if path, err = exec.LookPath(name); err != nil {
			t.Fatalf("%v; \"make tools\" installs it", err)
		}
	}
	return path
}

// PgvectorTool returns the path of a program of the newer PostgreSQL that has
// pgvector. Where that is not installed, it skips the test.
func PgvectorTool(t testing.TB, name string) string {
	t.Helper()
	// The user postgres may be unable to reach the link, but can reach its target.
	folder, err := filepath.EvalSymlinks(Installed("pgvector", "env", "bin"))
	if errors.Is(err, fs.ErrNotExist) {
		t.Skip(`this needs PostgreSQL with pgvector. Get micromamba ("brew install micromamba", or see ` +
			`"Micromamba Installation" in the Mamba manual), and "make tools" will install it`)
	}
	if err != nil {
		t.Fatal(err)
	}
	return filepath.Join(folder, name)
}

// Psql feeds a script to psql, which must run all of it, and returns the output.
func (e *Endpoint) Psql(script string, args ...string) string {
	e.t.Helper()
	command := Command(Tool(e.t, "psql"), append([]string{"-X", "-v", "ON_ERROR_STOP=1", "-d", e.DSN()}, args...)...)
	command.Stdin = strings.NewReader(script)
	output, err := command.CombinedOutput()
	if err != nil {
		e.t.Fatalf("psql: %v\n%s", err, output)
	}
	return string(output)
}

// StartPostgres runs a throwaway PostgreSQL, in UTC and with the C collation.
// Settings are given as "name=value".
func StartPostgres(t testing.TB, settings ...string) *Endpoint {
	t.Helper()
	return startPostgres(t, Tool, settings)
}

// StartPgvector is StartPostgres for the server of PgvectorTool.
func StartPgvector(t testing.TB, settings ...string) *Endpoint {
	t.Helper()
	return startPostgres(t, PgvectorTool, settings)
}

func startPostgres(t testing.TB, find func(testing.TB, string) string, settings []string) *Endpoint {
	t.Helper()
	dir, owner := postgresFolder(t)
	tool := func(name string, args ...string) *exec.Cmd {
		command := Command(find(t, name), append([]string{"-D", dir}, args...)...)
		command.Dir, command.SysProcAttr.Credential = dir, owner
		return command
	}
	if output, err := tool("initdb", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--locale=C", "--no-sync").CombinedOutput(); err != nil {
		t.Fatalf("initdb: %v\n%s", err, output)
	}

	e := &Endpoint{t: t, Address: FreeAddress(t)}
	host, port, _ := net.SplitHostPort(e.Address)
	server := tool("postgres", "-h", host, "-p", port, "-k", "", "-F", "-c", "timezone=UTC")
	for _, setting := range settings {
		server.Args = append(server.Args, "-c", setting)
	}
	var log strings.Builder
	server.Stderr = &log
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = server.Process.Signal(syscall.SIGINT)
		if err := server.Wait(); err != nil {
			t.Errorf("postgres: %v\n%s", err, &log)
		}
	})
	Eventually(t, "PostgreSQL to start", func() bool {
		conn, err := pgconn.Connect(t.Context(), e.DSN())
		return err == nil && conn.Close(t.Context()) == nil
	})
	return e
}

// postgresFolder makes a data folder. PostgreSQL will not run as root, so for
// root it also returns another user, who owns the folder.
func postgresFolder(t testing.TB) (string, *syscall.Credential) {
	t.Helper()
	dir, err := os.MkdirTemp("", "postgres") // only its maker can enter t.TempDir
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	if os.Geteuid() != 0 {
		return dir, nil
	}
	owner, err := user.Lookup("postgres")
	if err != nil {
		t.Fatal(err)
	}
	uid, _ := strconv.Atoi(owner.Uid)
	gid, _ := strconv.Atoi(owner.Gid)
	if err := os.Chown(dir, uid, gid); err != nil {
		t.Fatal(err)
	}
	return dir, &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
}
