package replica

import (
	"context"
	"io"
	"net/http"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5"

	"yisql/tests/harness"
)

type member struct {
	*harness.Server
	t       *testing.T
	name    string // its --raft
	metrics string
}

// empty kills the member, and takes its disk away.
func (m *member) empty() {
	m.Kill()
	m.removeFolder()
}

func (m *member) removeFolder() {
	if err := os.RemoveAll(m.Dir); err != nil {
		m.t.Fatal(err)
	}
}

func (m *member) pause() {
	process := m.Process()
	m.t.Cleanup(func() { _ = process.Signal(syscall.SIGCONT) }) // it may be gone
	if err := process.Signal(syscall.SIGSTOP); err != nil {
		m.t.Fatal(err)
	}
}

func (m *member) resume() {
	if err := m.Process().Signal(syscall.SIGCONT); err != nil {
		m.t.Fatal(err)
	}
}

// get returns 0 for the status if there is no answer.
func (m *member) get(path string) (status int, body string) {
	response, err := http.Get("http://" + m.metrics + path)
	if err != nil {
		return 0, err.Error()
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if err != nil {
		return 0, err.Error()
	}
	return response.StatusCode, string(text)
}

// awaitProbe waits until /ready has that status and says that, and returns all that it says.
func (m *member) awaitProbe(want int, words string) (body string) {
	m.t.Helper()
	found := false
	defer func() {
		if !found {
			m.t.Logf("%s last said %q", m.name, body)
		}
	}()
	harness.Eventually(m.t, "/ready to say "+words, func() bool {
		var status int
		status, body = m.get("/ready")
		found = status == want && strings.Contains(body, words)
		return found
	})
	return body
}

func (m *member) awaitRefusal(words string) string {
	m.t.Helper()
	return m.awaitProbe(http.StatusServiceUnavailable, words)
}

// send sends a query for one value now, and returns what waits for its answer.
func send(ctx context.Context, conn *pgx.Conn, sql string) func() (string, error) {
	reader := conn.PgConn().Exec(ctx, sql)
	return func() (string, error) {
		results, err := reader.ReadAll()
		if err != nil {
			return "", err
		}
		return string(results[0].Rows[0][0]), nil
	}
}

// run runs a command of yisql that must succeed.
func run(t *testing.T, args ...string) {
	t.Helper()
	if output, err := harness.Yisql(t, args...); err != nil {
		t.Fatalf("%v: %v: %s", args, err, output)
	}
}

func expectFailure(t *testing.T, words string, args ...string) {
	t.Helper()
	if output, err := harness.Yisql(t, args...); err == nil || !strings.Contains(output, words) {
		t.Fatalf("%v: %v: %s", args, err, output)
	}
}
