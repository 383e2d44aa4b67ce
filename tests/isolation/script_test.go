package isolation

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/jackc/pgx/v5/pgconn"

	"yisql/tests/harness"
)

var record = flag.String("record", "", "rewrite the scripts' answers from the PostgreSQL at this `URL`")

// patience ends a script in which a statement waits that should not.
const patience = time.Minute

func TestScripts(t *testing.T) {
	dsn := *record
	if dsn == "" {
		dsn = harness.Start(t).DSN()
	}
	dsn = scratchDatabase(t, dsn)
	eachScript(t, func(t *testing.T, path, script string) {
		if *record == "" {
			check(t, dsn, script)
		} else if err := os.WriteFile(path, []byte(play(t, dsn, script)), 0o644); err != nil {
			t.Fatal(err)
		}
	})
}

// scratchDatabase makes a database for the length of a test, and returns its URL.
func scratchDatabase(t *testing.T, dsn string) string {
	admin, name := harness.Connect(t, dsn), fmt.Sprintf("isolation_%d", os.Getpid())
	admin.Run("CREATE DATABASE " + name)
	t.Cleanup(func() {
		if _, err := admin.Exec(context.Background(), "DROP DATABASE "+name+" WITH (FORCE)"); err != nil {
			t.Error(err)
		}
	})
	address, err := url.Parse(dsn)
	if err != nil {
		t.Fatal(err)
	}
	address.Path = name
	return address.String()
}

func eachScript(t *testing.T, test func(t *testing.T, path, script string)) {
	paths, _ := filepath.Glob("testdata/*.txt")
	if len(paths) == 0 {
		t.Fatal("no scripts")
	}
	for _, path := range paths {
		script, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		t.Run(strings.TrimSuffix(filepath.Base(path), ".txt"), func(t *testing.T) { test(t, path, string(script)) })
	}
}

func check(t *testing.T, dsn, script string) {
	if diff := cmp.Diff(strings.Split(script, "\n"), strings.Split(play(t, dsn, script), "\n")); diff != "" {
		t.Errorf("-recorded +got:\n%s", diff)
	}
}

var stepLine = regexp.MustCompile(`^(\w+)([:&]) (.*)`)

// play returns a script with the answers of the server at dsn.
func play(t *testing.T, dsn, script string) string {
	stage := newStage(t, dsn)
	var played strings.Builder
	for line := range strings.Lines(script) {
		if !strings.HasPrefix(line, "-->") {
			played.WriteString(line)
		}
		if step := stepLine.FindStringSubmatch(line); step != nil {
			fmt.Fprintln(&played, "-->", stage.step(step[1], step[3], step[2] == "&"))
		}
	}
	return played.String()
}

// A stage is the sessions of one script.
type stage struct {
	t        *testing.T
	ctx      context.Context
	observer *harness.Conn
	config   *pgconn.Config
	sessions map[string]*session
}

type session struct {
	conn   *pgconn.PgConn
	answer chan string
}

// newStage clears away what the last script left.
func newStage(t *testing.T, dsn string) *stage {
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	s := &stage{t: t, ctx: ctx, observer: harness.Connect(t, dsn), sessions: map[string]*session{}}
	s.config = s.observer.Config().Config.Copy()
	harness.Eventually(t, "the last script's sessions to end", func() bool {
		return s.observer.Text("SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND application_name <> ''") == ""
	})
	s.observer.Run("DROP SCHEMA IF EXISTS public, s CASCADE; CREATE SCHEMA public")
	t.Cleanup(func() {
		cancel()
		for _, session := range s.sessions {
			_ = session.conn.Conn().Close()
		}
	})
	return s
}

func (s *stage) session(name string) *session {
	if s.sessions[name] == nil {
		s.config.RuntimeParams["application_name"] = name
		conn, err := pgconn.ConnectConfig(s.ctx, s.config)
		if err != nil {
			s.t.Fatal(err)
		}
		s.sessions[name] = &session{conn, make(chan string, 1)}
	}
	return s.sessions[name]
}

func (s *stage) step(name, sql string, mayWait bool) string {
	session := s.session(name)
	if sql != "..." {
		go func() { session.answer <- describe(session.conn.Exec(s.ctx, sql).ReadAll()) }()
	}
	for pause := time.Millisecond; ; pause = min(2*pause, 50*time.Millisecond) {
		select {
		case answer := <-session.answer:
			return answer
		case <-s.ctx.Done():
			return "no answer"
		case <-time.After(pause):
		}
		if mayWait && s.observer.Text("SELECT 1 FROM pg_locks WHERE pid = $1 AND NOT granted", int32(session.conn.PID())) != "" {
			return "waits"
		}
	}
}

func describe(results []*pgconn.Result, err error) string {
	if code := harness.Code(err); code != "" {
		return "ERROR " + code
	} else if err != nil {
		return "disconnected"
	}
	last := results[len(results)-1]
	if len(last.Rows) == 0 {
		return last.CommandTag.String()
	}
	rows := make([]string, len(last.Rows))
	for i, row := range last.Rows {
		rows[i] = "(" + string(bytes.Join(row, []byte(", "))) + ")"
	}
	return strings.Join(rows, " ")
}
