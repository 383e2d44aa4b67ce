package temp

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"yisql/tests/harness"
)

// process is a "yisql temp" with a TMPDIR of its own, and in a session of its own,
// away from the terminal of whoever runs the tests.
type process struct {
	*exec.Cmd
	t      *testing.T
	tmp    string
	output *bufio.Reader
}

func prepare(t *testing.T, args ...string) *process {
	p := &process{Cmd: harness.Command(harness.Binary(t), append([]string{"temp"}, args...)...), t: t}
	p.tmp = filepath.Join(t.TempDir(), `a "folder's" $name`)
	if err := os.Mkdir(p.tmp, 0o700); err != nil {
		t.Fatal(err)
	}
	p.Env = append(p.Env, "TMPDIR="+p.tmp)
	p.SysProcAttr.Setsid = true
	return p
}

func (p *process) start() *process {
	reader, writer, err := os.Pipe()
	if err != nil {
		p.t.Fatal(err)
	}
	p.Stdout, p.Stderr, p.output = writer, writer, bufio.NewReader(reader)
	if err := errors.Join(p.Start(), writer.Close(), reader.SetDeadline(time.Now().Add(time.Minute))); err != nil {
		p.t.Fatal(err)
	}
	p.t.Cleanup(func() {
		_ = p.Process.Kill() // it has usually ended
		_ = reader.Close()
	})
	return p
}

func (p *process) line() string {
	p.t.Helper()
	line, err := p.output.ReadString('\n')
	if err != nil {
		p.t.Fatalf("%v after %q", err, line)
	}
	return strings.TrimSuffix(line, "\n")
}

func (p *process) signal(s syscall.Signal) {
	p.t.Helper()
	if err := p.Process.Signal(s); err != nil {
		p.t.Fatal(err)
	}
}

// rest reads until every process that has the output has ended.
func (p *process) rest() string {
	p.t.Helper()
	rest, err := io.ReadAll(p.output)
	if err != nil {
		p.t.Fatalf("%v after %q", err, rest)
	}
	_ = p.Wait() // its status is in ProcessState
	return string(rest)
}

func (p *process) files() []os.DirEntry {
	p.t.Helper()
	entries, err := os.ReadDir(p.tmp)
	if err != nil {
		p.t.Fatal(err)
	}
	return entries
}

func (p *process) expectEnd(status int) (output string) {
	p.t.Helper()
	output = p.rest()
	if got := p.ProcessState.ExitCode(); got != status {
		p.t.Errorf("the status is %d, not %d, after %q", got, status, output)
	}
	if left := p.files(); len(left) > 0 {
		p.t.Errorf("it left %v", left)
	}
	return output
}

func execute(t *testing.T, dsn, statement string) error {
	conn, err := pgx.Connect(t.Context(), dsn)
	if err != nil {
		return err
	}
	_, err = conn.Exec(t.Context(), statement)
	return errors.Join(err, conn.Close(t.Context()))
}

func TestWithoutACommandItPrintsTheURLAndWaits(t *testing.T) {
	first, second := prepare(t).start(), prepare(t).start()
	for _, p := range []*process{first, second} {
		if err := execute(t, p.line(), "CREATE TABLE only_once (a int)"); err != nil {
			t.Error(err)
		}
	}
	first.signal(syscall.SIGINT)
	second.signal(syscall.SIGTERM)
	if output := first.expectEnd(0) + second.expectEnd(0); output != "" {
		t.Errorf("it also printed %q", output)
	}
}

func TestOtherUsersCannotGetIn(t *testing.T) {
	p := prepare(t)
	p.Env = append(p.Env, "YISQL_PASSWORD=inherited", "YISQL_INSECURE_NO_PASSWORD=true")
	dsn := p.start().line()
	if err := execute(t, dsn, "CREATE ROLE bare LOGIN"); err != nil {
		t.Fatal(err)
	}
	address, err := url.Parse(dsn)
	if err != nil || address.Hostname() != "127.0.0.1" {
		t.Fatalf("%s: %v", dsn, err)
	}
	for _, user := range []*url.Userinfo{url.User("postgres"), url.UserPassword("postgres", "inherited"), url.User("bare")} {
		address.User = user
		err := execute(t, address.String(), "SELECT 1")
		if refusal, ok := errors.AsType[*pgconn.PgError](err); !ok || refusal.Code != "28P01" {
			t.Errorf("%s: %v", user, err)
		}
	}
	info, err := p.files()[0].Info()
	if err != nil || info.Mode().Perm() != 0o700 {
		t.Errorf("the folder is %v: %v", info, err)
	}
	p.signal(syscall.SIGTERM)
	p.expectEnd(0)
}

func TestVariablesNameTheServer(t *testing.T) {
	p := prepare(t, "--", "sh", "-c", `
		echo "$DATABASE_URL"
		echo "$YISQL_DSN"
		echo "host=$PGHOST port=$PGPORT user=$PGUSER password=$PGPASSWORD dbname=$PGDATABASE sslmode=$PGSSLMODE"
		echo "$PGHOSTADDR$PGSERVICE$PGCHANNELBINDING$PGTZ"
		exec cat`)
	p.Env = append(p.Env, "DATABASE_URL=old", "YISQL_DSN=old", "PGPORT=old", "PGSSLMODE=require",
		"PGHOSTADDR=old", "PGSERVICE=old", "PGCHANNELBINDING=require", "PGTZ=Asia/Tokyo")
	input, err := p.StdinPipe()
	if err != nil {
		t.Fatal(err)
	}
	p.start()
	for i := range 3 {
		if err := execute(t, p.line(), fmt.Sprintf("CREATE TABLE t%d (a int)", i)); err != nil {
			t.Error(err)
		}
	}
	if got := p.line(); got != "Asia/Tokyo" {
		t.Errorf("it inherited %q", got)
	}
	_, err = io.WriteString(input, "its input")
	if err := errors.Join(err, input.Close()); err != nil {
		t.Fatal(err)
	}
	if got := p.expectEnd(0); got != "its input" {
		t.Errorf("the command read %q", got)
	}
}

func TestExitStatus(t *testing.T) {
	for _, c := range []struct {
		args   []string
		status int
		output string
	}{
		{[]string{"--", "sh", "-c", "exit 7"}, 7, ""},
		{[]string{"--memory", "64MB", "sh", "-c", "kill -KILL $$"}, 137, ""},
		{[]string{"--", "no-such-program"}, 127, "not found"},
		{[]string{"--", "./doc.go"}, 126, "permission denied"},
		{[]string{"--memory", "1MB", "--", "true"}, 1, "--memory must be at least"},
	} {
		output := prepare(t, c.args...).start().expectEnd(c.status)
		if !strings.Contains(output, c.output) || c.output == "" && output != "" {
			t.Errorf("%q printed %q", c.args, output)
		}
	}
}

func TestSignalsReachTheCommandWhileTheServerRuns(t *testing.T) {
	p := prepare(t, "--", "sh", "-c", `
		for name in INT QUIT TERM USR1; do trap "echo $name" $name; done
		trap 'exit 9' USR2
		echo "$DATABASE_URL"
		while :; do sleep 0.02; done`).start()
	dsn := p.line()
	for name, s := range map[string]syscall.Signal{
		"INT": syscall.SIGINT, "QUIT": syscall.SIGQUIT, "TERM": syscall.SIGTERM, "USR1": syscall.SIGUSR1,
	} {
		for range 2 {
			p.signal(s)
			if got := p.line(); got != name {
				t.Fatalf("after %s the command printed %q", name, got)
			}
		}
	}
	if err := execute(t, dsn, "SELECT 1"); err != nil {
		t.Error(err)
	}
	p.signal(syscall.SIGUSR2)
	p.expectEnd(9)
}

func TestAKillOfTheGroupLeavesNothing(t *testing.T) { expectNothingAfterKill(t, -1) }

// expectNothingAfterKill kills the process, or with a sign of -1 its group.
func expectNothingAfterKill(t *testing.T, sign int) {
	p := prepare(t, "--", "sh", "-c", "echo started; exec sleep 120").start()
	p.line()
	if len(p.files()) != 1 {
		t.Fatalf("its files are %v", p.files())
	}
	if err := syscall.Kill(sign*p.Process.Pid, syscall.SIGKILL); err != nil {
		t.Fatal(err)
	}
	p.rest()
	for deadline := time.Now().Add(time.Minute); len(p.files()) > 0; time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("it left %v", p.files())
		}
	}
}
