package replica

import (
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"yisql/tests/harness"
)

func TestPausedLeaderAnswersNothingStale(t *testing.T) {
	t.Parallel()
	g := newGroup(t)
	board := wire(g)
	g.start()
	g.write(schema)
	g.write(fill, 1, 10)
	g.awaitCount(10)
	leader, reader := g.connectToLeader()
	reads := map[string]*harness.Conn{
		"SELECT count(*) FROM pg_tables WHERE tablename = 'newer'": leader.Connect(),
		"SELECT count(*) FROM newer":                               leader.Connect(),
		"SELECT to_regclass('newer')":                              leader.Connect(),
	}
	asker := leader.Connect()
	leader.pause()
	board.cut.Store(leader)
	g.write(fill, 11, 20)
	g.write("CREATE TABLE newer ()")

	// The questions are waiting when it wakes, before it can notice anything.
	answers := []func() (string, error){
		send(t.Context(), reader, "SELECT count(*) FROM items"), send(t.Context(), asker.Conn, "SELECT pg_is_in_recovery() FROM pg_stat_activity LIMIT 1"),
	}
	catalogAnswers := map[string]func() (string, error){}
	for sql, conn := range reads {
		catalogAnswers[sql] = send(t.Context(), conn.Conn, sql)
	}
	leader.resume()
	for sql, answer := range catalogAnswers {
		if got, err := answer(); harness.Code(err) != "57P01" {
			t.Errorf("%s gave a client of the primary %q: %v", sql, got, err)
		}
	}
	if got, err := answers[0](); harness.Code(err) != "57P01" {
		t.Errorf("a client of the primary read %q: %v", got, err)
	}
	if got, err := answers[1](); got != "t" {
		t.Errorf("it is in recovery: %q, %v", got, err)
	}

	leader.Connect().Expect("10", "SELECT count(*) FROM items")
	run(t, "backup", "--dsn", leader.DSN(), filepath.Join(t.TempDir(), "backup"))
	leader.awaitRefusal("hears from no leader")
	if status, body := leader.get("/health"); status != http.StatusOK {
		t.Error(status, body)
	}
	board.heal()
	g.awaitReady()
	g.awaitCount(20)
}

func TestLeaderFreezesWhileSendingACopy(t *testing.T) {
	t.Parallel()
	g := newGroup(t, "--raft-log", "16kB")
	board := wire(g)
	g.start()
	g.write(schema)
	g.awaitReady()
	_, followers := g.roles()
	absent := followers[0]
	absent.Kill()
	g.write("CREATE TABLE pages AS SELECT string_agg(md5(i::text), '') AS body FROM generate_series(1, 10000) i")
	last := g.outrun(absent, 0)

	leader, _ := g.roles()
	tripped := board.cutAfter(absent, 64<<10, leader)
	absent.Start()
	<-tripped
	leader.pause()
	g.write(fill, last+1, last+1)
	leader.resume()
	board.heal()
	g.awaitCount(last + 1)
	if !strings.Contains(absent.Log(), "has stalled") {
		t.Error("no copy stalled")
	}
}

// The row is larger than a leader may run ahead of its group.
func TestLargeRow(t *testing.T) {
	t.Parallel()
	g := newGroup(t)
	g.start()
	g.write("CREATE TABLE pages (id int PRIMARY KEY, body text)")
	g.write("INSERT INTO pages VALUES (1, repeat('0123456789', 1000000))")
	if got := g.awaitEqual("SELECT length(body), md5(body) FROM pages"); !strings.HasPrefix(got, "10000000|") {
		t.Errorf("the group has %s", got)
	}
}
