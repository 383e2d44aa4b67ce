package crash

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"yisql/tests/harness"
)

func now() string { return time.Now().Format(time.RFC3339Nano) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantRefusal(t *testing.T, words string, args ...string) {
	t.Helper()
	if output, err := harness.Yisql(t, args...); err == nil || !strings.Contains(output, words) {
		t.Errorf("%v: want a refusal with %q, got %v: %s", args, words, err, output)
	}
}

func objects(t *testing.T, archive, folder string) []string {
	names, err := filepath.Glob(filepath.Join(archive, folder, "0*"))
	must(t, err)
	return names
}

func TestArchiveRestoresToAnyMomentThroughKills(t *testing.T) {
	w, random := &workload{seed: *firstSeed}, rand.New(rand.NewPCG(*firstSeed, 1))
	archive := t.TempDir()
	server := harness.StartArchived(t, archive)
	w.create(server.Connect())
	moments := map[string]bounds{}
	for round := range 3 {
		server.AwaitArchive()
		stop := w.busy(t, server.DSN())
		harness.Eventually(t, "some commits", w.upTo(10+random.IntN(30)))
		var moment string
		b := w.during(func() { moment = now() })
		moments[moment] = b
		harness.Eventually(t, "later commits", w.upTo(10))
		harness.AwaitArchived(t, archive, time.Now())
		if round == 1 {
			server.Stop()
		} else {
			server.Kill()
		}
		stop()
		server.Start()
		conn := server.Connect()
		w.resume(w.verify(t, conn, w.now()))
		_ = conn.Close(t.Context())
	}
	server.AwaitArchive()
	server.Stop()
	w.verify(t, harness.Restore(t, archive).Connect(), w.now())
	for moment, b := range moments {
		restored := harness.Restore(t, archive, "--to", moment)
		w.resume(w.verify(t, restored.Connect(), b))
		w.mustWrite(t, restored.DSN(), w.upTo(10))
		restored.Stop()
	}
}

func TestArchiveUndoesAMistake(t *testing.T) {
	archive := t.TempDir()
	server := harness.StartArchived(t, archive)
	tooEarly := time.Now().Add(-time.Hour).Format(time.RFC3339)
	server.AwaitArchive()
	conn := server.Connect()
	conn.Run(createPoints + fillPoints(1, 1000) + indexPoints)
	// A clean restart, with a transaction open, goes on from the same base.
	conn.Run("BEGIN;" + fillPoints(2001, 2100) + "DELETE FROM points WHERE id <= 400")
	server.Restart()
	conn = server.Connect()
	conn.Run("DELETE FROM points WHERE id <= 300")
	before := now()
	conn.Run("DROP TABLE points")
	server.Stop()

	if bases := objects(t, archive, "bases"); len(bases) != 1 {
		t.Errorf("the bases are %v", bases)
	}
	conn = harness.Restore(t, archive, "--to", before).Connect()
	conn.Expect("700", "SELECT count(*) FROM points")
	expectFound(conn, 301, 1000)
	harness.Restore(t, archive).Connect().Fails("42P01", "TABLE points")

	restore := []string{"restore", "--archive", archive, "--data", filepath.Join(t.TempDir(), "new")}
	wantRefusal(t, "reaches back only to", append(restore, "--to", tooEarly)...)
	wantRefusal(t, "in the future", append(restore, "--to", "2999-01-01T00:00:00Z")...)
	wantRefusal(t, "with its zone", append(restore, "--to", "2026-03-14 09:26")...)
	wantRefusal(t, "exists already", "restore", "--archive", archive, "--data", server.Dir)
	wantRefusal(t, "no base copy", "restore", "--archive", t.TempDir(), "--list")
}

func TestArchiveNamesWhatIsMissingOrDamaged(t *testing.T) {
	archive := t.TempDir()
	server := harness.StartArchived(t, archive)
	conn := server.Connect()
	conn.Run("CREATE TABLE t (n int)")
	server.AwaitArchive()
	var moments []string
	for n := range 3 {
		conn.Run("INSERT INTO t VALUES ($1)", n)
		moments = append(moments, now())
		server.AwaitArchive()
	}
	server.Stop()
	target := filepath.Join(t.TempDir(), "new")
	restore := []string{"restore", "--archive", archive, "--data", target}

	// The last piece of a run may hold no commit, but the one that has the last row is among the last two.
	pieces := objects(t, archive, "log/*")
	victim := pieces[len(pieces)-2]
	content, err := os.ReadFile(victim)
	must(t, err)
	content[len(content)/2] ^= 1
	must(t, os.WriteFile(victim, content, 0o600))
	wantRefusal(t, filepath.Base(victim)+" in the archive "+archive+" is damaged", restore...)
	must(t, os.Remove(victim))
	wantRefusal(t, "has a gap", restore...)
	harness.Restore(t, archive, "--to", moments[0]).Connect().Expect("0", "TABLE t")

	part := objects(t, objects(t, archive, "parts")[0], "")[0]
	must(t, os.Remove(part))
	wantRefusal(t, filepath.Base(part)+" is missing", restore...)
	if left, _ := os.ReadDir(filepath.Dir(target)); len(left) > 0 {
		t.Errorf("failed restores left %v", left)
	}
}

func TestArchiveThatIsDownBlocksNothing(t *testing.T) {
	archive := filepath.Join(t.TempDir(), "archive")
	server := harness.StartArchived(t, archive, "--memory", "64MB")
	conn := server.Connect()
	conn.Run("CREATE TABLE t (n int, filler text)")
	server.AwaitArchive()
	outage := func(rows int) (during string) {
		must(t, os.Rename(archive, archive+".away"))
		must(t, os.WriteFile(archive, nil, 0o600))
		conn.Run("INSERT INTO t VALUES (0)")
		during = now()
		conn.Run("INSERT INTO t SELECT n, repeat('x', 10000) FROM generate_series(1, $1::int) n", rows)
		harness.Eventually(t, "the metrics to show it", func() bool {
			return server.Metric("yisql_archive_failing") == 1 && server.Metric("yisql_archive_lag_seconds") > 0
		})
		// An attempt that fell between these two would begin a new archive.
		server.Pause(func() {
			must(t, os.Remove(archive))
			must(t, os.Rename(archive+".away", archive))
		})
		server.AwaitArchive()
		return during
	}
	brief, long := outage(10), outage(1000)

	harness.Restore(t, archive).Connect().Expect("1012", "SELECT count(*) FROM t")
	harness.Restore(t, archive, "--to", brief).Connect().Expect("1", "SELECT count(*) FROM t")
	wantRefusal(t, "has a gap", "restore", "--archive", archive, "--data", filepath.Join(t.TempDir(), "new"), "--to", long)
	if output, err := harness.Yisql(t, "restore", "--archive", archive, "--list"); err != nil || strings.Count(output, "(a gap)") != 1 {
		t.Errorf("the list is %v: %s", err, output)
	}
}

func TestArchiveHoldsOneHistory(t *testing.T) {
	archive := t.TempDir()
	server := harness.StartArchived(t, archive)
	server.Connect().Run("CREATE TABLE t AS SELECT 1 AS n")
	server.AwaitArchive()
	refused := func(dir string) {
		t.Helper()
		wantRefusal(t, "another server's history", "serve", "--data", dir, "--listen", "127.0.0.1:0", "--archive", archive)
	}
	backup, twin := filepath.Join(t.TempDir(), "backup"), filepath.Join(t.TempDir(), "twin")
	if output, err := harness.Yisql(t, "backup", "--dsn", server.DSN(), backup); err != nil {
		t.Fatal(err, output)
	}
	server.Stop()
	restored := harness.Restore(t, archive)
	restored.Stop()
	refused(restored.Dir)
	refused(backup)
	refused(t.TempDir())

	must(t, os.CopyFS(twin, os.DirFS(server.Dir)))
	server.Start()
	// A snapshot of its disk would have the name under which it now writes.
	snapshot := filepath.Join(t.TempDir(), "snapshot")
	must(t, os.CopyFS(snapshot, os.DirFS(twin)))
	names, err := os.ReadFile(filepath.Join(server.Dir, "ARCHIVE"))
	must(t, err)
	must(t, os.WriteFile(filepath.Join(snapshot, "ARCHIVE"), names, 0o600))
	server.Connect().Run("INSERT INTO t VALUES (2)")
	server.AwaitArchive()
	refused(twin)
	if output, err := harness.Yisql(t, "check", "--data", snapshot); err != nil {
		t.Fatal(err, output)
	}
	refused(snapshot)
	refused(snapshot) // although its own history is now the longer
	harness.Restore(t, archive).Connect().Expect("1\n2", "TABLE t")
}

func TestArchiveForgetsWhatIsTooOld(t *testing.T) {
	archive := t.TempDir()
	server := harness.StartArchived(t, archive, "--archive-keep", "1s")
	conn := server.Connect()
	conn.Run("CREATE TABLE t (n serial)")
	server.AwaitArchive()
	first := []string{objects(t, archive, "bases")[0], objects(t, archive, "parts")[0], objects(t, archive, "log/*")[0]}
	harness.Eventually(t, "the first base, parts and piece to go", func() bool {
		conn.Run("INSERT INTO t DEFAULT VALUES")
		for _, path := range first {
			if _, err := os.Stat(path); err == nil {
				return false
			}
		}
		return true
	})
	rows := conn.Text("SELECT count(*) FROM t")
	server.Stop()
	harness.Restore(t, archive).Connect().Expect(rows, "SELECT count(*) FROM t")
}
