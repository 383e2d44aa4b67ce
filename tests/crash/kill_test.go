package crash

import (
	"flag"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"yisql/tests/harness"
)

var kills = flag.Int("kills", 6, "how many times to kill a server under writers")

// busy runs writers until the server fails them, or stop is called.
func (w *workload) busy(t *testing.T, dsn string) (stop func() []error) {
	done, stopped := make(chan []error), make(chan struct{})
	go func() {
		done <- w.write(t.Context(), dsn, func() bool {
			select {
			case <-stopped:
				return true
			default:
				return false
			}
		})
	}()
	return func() []error {
		close(stopped)
		return <-done
	}
}

func TestKill(t *testing.T) {
	t.Run("through the page cache", func(t *testing.T) { testKill(t, *kills/2) })
	t.Run("with direct I/O and a small pool", func(t *testing.T) { testKill(t, *kills-*kills/2, "--direct-io", "--buffer-pool", "1MB") })
}

func testKill(t *testing.T, kills int, flags ...string) {
	w, random := &workload{seed: *firstSeed}, rand.New(rand.NewPCG(*firstSeed, 0))
	server := harness.Start(t, flags...)
	w.create(server.Connect())
	var startUp time.Duration
	for range kills {
		stop := w.busy(t, server.DSN())
		harness.Eventually(t, "some commits", w.upTo(1+random.IntN(60)))
		server.Kill()
		for _, err := range stop() {
			if harness.Code(err) != "" {
				t.Error(err)
			}
		}
		for startUp > 0 && random.IntN(2) == 0 { // again, as it recovers
			server.Launch()
			time.Sleep(time.Duration(random.Int64N(int64(startUp))))
			server.Kill()
		}
		began := time.Now()
		server.Start()
		startUp = time.Since(began)
		conn := server.Connect()
		w.resume(w.verify(t, conn, w.now()))
		_ = conn.Close(t.Context())
	}
	if strings.Contains(server.Log(), "damaged") {
		t.Error("a kill damaged something")
	}
}

func TestRestartReplaysAndDoesNotRebuild(t *testing.T) {
	server := harness.Start(t)
	conn := server.Connect()
	conn.Run(createPoints + fillPoints(1, 2000) + indexPoints)
	conn.Run("CHECKPOINT")
	conn.Run(fillPoints(2001, 2100) + "DELETE FROM points WHERE id <= 300")
	conn.Run("BEGIN;" + fillPoints(3001, 3100) + "DELETE FROM points WHERE id <= 400")
	server.Connect().Run("CREATE TABLE syncs_the_open_transaction ()")
	server.Kill()

	server.Start()
	conn = server.Connect()
	conn.Run("VACUUM")
	conn.Expect("1800", "SELECT vectors FROM yi_stat_indexes")
	expectFound(conn, 301, 2100)
	if strings.Contains(server.Log(), rebuilding) {
		t.Error("the index was rebuilt")
	}
}

func TestBackupUnderWriters(t *testing.T) {
	w, server := &workload{seed: *firstSeed}, harness.Start(t)
	w.create(server.Connect())
	stop := w.busy(t, server.DSN())
	backups := map[*harness.Server]bounds{}
	for range 2 {
		harness.Eventually(t, "some commits", w.upTo(30))
		restored := harness.New(t)
		backups[restored] = w.during(func() {
			if output, err := harness.Yisql(t, "backup", "--dsn", server.DSN(), restored.Dir); err != nil {
				t.Error(err, output)
			}
		})
	}
	if errs := stop(); len(errs) > 0 {
		t.Fatal(errs)
	}
	for restored, b := range backups {
		restored.Start()
		w.resume(w.verify(t, restored.Connect(), b))
		w.mustWrite(t, restored.DSN(), w.upTo(10))
	}
}
