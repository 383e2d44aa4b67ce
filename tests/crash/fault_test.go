package crash

import (
	"fmt"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"yisql/tests/harness"
)

const (
	diskFull = "53100"
	ioError  = "58030"
)

// afterPowerCut returns a disk with only what was synced.
func (d *disk) afterPowerCut() *disk { return &disk{MemFS: d.CrashClone(vfs.CrashCloneCfg{})} }

// failOnce fails one operation. Later ones succeed, as fsync does on Linux once
// it has reported that it lost some data.
func (d *disk) failOnce(verb string, on func(operation) bool) {
	var failed atomic.Bool
	d.intercept(func(o operation) error {
		if o.verb == verb && on(o) && !failed.Swap(true) {
			return syscall.EIO
		}
		return nil
	})
}

func TestFailedLogStopsAllCommits(t *testing.T) {
	for _, verb := range []string{"sync", "tear"} {
		t.Run(verb, func(t *testing.T) {
			w, d := &workload{seed: *firstSeed}, newDisk()
			m := boot(t, d)
			conn := m.connect(t)
			w.create(conn)
			w.mustWrite(t, m.dsn, w.upTo(20))

			d.failOnce(verb, operation.onLog)
			if errs := w.write(t.Context(), m.dsn, w.upTo(1000)); len(errs) != writers {
				t.Fatalf("some writers went on; the others met %v", errs)
			}
			conn.Fails(ioError, "UPDATE shared SET total = 0")
			left := wreck{disk: d.afterPowerCut(), bounds: w.now()}
			if m.engine.Health() == nil || m.stop() == nil {
				t.Error("the engine claims to be well")
			}
			recoverFrom(t, w, left)
		})
	}
}

// The rows do not depend on the graphs' file, so commits go on.
func TestFailedSyncOfTheGraphsFailsCheckpoints(t *testing.T) {
	d := newDisk()
	m := boot(t, d)
	conn := m.connect(t)
	conn.Run(createPoints + fillPoints(1, 500) + indexPoints)
	conn.Run("CHECKPOINT")
	d.failOnce("sync", operation.onGraphs)
	for _, first := range []int{501, 601} {
		conn.Run(fillPoints(first, first+99))
		conn.Fails(ioError, "CHECKPOINT")
	}
	expectFound(conn, 1, 700)

	m = boot(t, d.afterPowerCut())
	expectFound(m.connect(t), 1, 700)
	m.checkAndStop(t)
}

// fillUp runs inserts until the disk is full, and returns how many succeeded.
func fillUp(t *testing.T, conn *harness.Conn, insert func(i int) string) int {
	t.Helper()
	for i := 0; ; i++ {
		if _, err := conn.Exec(t.Context(), insert(i)); harness.Code(err) == diskFull {
			return i
		} else if err != nil {
			t.Fatal(err)
		}
	}
}

func eventuallyRuns(t *testing.T, conn *harness.Conn, sql string) {
	t.Helper()
	harness.Eventually(t, "writes to resume", func() bool {
		_, err := conn.Exec(t.Context(), sql)
		if err != nil && harness.Code(err) != diskFull {
			t.Fatal(err)
		} else if err != nil {
			time.Sleep(100 * time.Millisecond)
		}
		return err == nil
	})
}

func TestFullDisk(t *testing.T) {
	d := newDisk()
	d.capacity.Store(4 << 20)
	m := boot(t, d)
	conn, open := m.connect(t), m.connect(t)
	conn.Run(createPoints + indexPoints + "CREATE TABLE emptied (n int UNIQUE, v vector(1)); INSERT INTO emptied VALUES (1, '[1]');" +
		"CREATE INDEX ON emptied USING hnsw (v vector_l2_ops); CREATE TABLE dropped AS SELECT 1 n; CREATE TABLE undone (n int)")
	open.Run("BEGIN; INSERT INTO undone SELECT generate_series(1, 2000)")
	last := 200 * fillUp(t, conn, func(i int) string { return fillPoints(200*i+1, 200*i+200) })

	d.foreign.Store(256 << 10) // or a compaction might make room meanwhile
	expectFound(conn, 1, last)
	open.Run("ROLLBACK")
	conn.Run("DELETE FROM points WHERE id <= 500")
	conn.Run("TRUNCATE emptied")
	conn.Run("DROP TABLE dropped")
	expectFound(conn, 501, last)

	// A restart on the full disk works too.
	cut := d.afterPowerCut()
	cut.capacity.Store(d.capacity.Load())
	restarted := boot(t, cut)
	expectFound(restarted.connect(t), 501, last)

	d.capacity.Store(64 << 20)
	eventuallyRuns(t, conn, fillPoints(last+1, last+10))
	expectFound(conn, 501, last+10)
	m.checkAndStop(t)
}

func TestEmptyingATableMakesRoom(t *testing.T) {
	const insert = "INSERT INTO wide SELECT (SELECT array_agg(random())::vector FROM generate_series(1, 1000)) FROM generate_series(1, 20)"
	for _, empty := range []string{"DELETE FROM wide", "TRUNCATE wide"} {
		t.Run(empty, func(t *testing.T) {
			t.Parallel()
			d := newDisk()
			d.capacity.Store(8 << 20)
			m := boot(t, d)
			conn := m.connect(t)
			conn.Run("CREATE EXTENSION vector; CREATE TABLE wide (embedding vector(1000))")
			inserts := fillUp(t, conn, func(int) string { return insert })
			conn.Run(empty)
			for range inserts / 2 {
				eventuallyRuns(t, conn, insert)
			}
			m.checkAndStop(t)
		})
	}
}

// An index that does not fit must not take the room that the rows need.
func TestBuildOnAFullDisk(t *testing.T) {
	const rows = 6000
	d := newDisk()
	m := boot(t, d)
	conn := m.connect(t)
	conn.Run(createPoints + fillPoints(1, rows))
	d.capacity.Store(d.used(folder) + 3<<20)
	var err error
	for i := 0; err == nil; i++ {
		_, err = conn.Exec(t.Context(), fmt.Sprintf("CREATE INDEX i%d ON points USING hnsw (embedding vector_l2_ops) WITH (m = 48, ef_construction = 96)", i))
	}
	if harness.Code(err) != diskFull {
		t.Fatal(err)
	}
	conn.Run("DELETE FROM points WHERE id <= 1000")
	expectFound(conn, 1001, rows)

	d.capacity.Store(64 << 20)
	eventuallyRuns(t, conn, indexPoints)
	m.checkAndStop(t)
}
