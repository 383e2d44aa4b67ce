package crash

import (
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
)

const largeSort = "SELECT i FROM generate_series(1, 20000) i ORDER BY repeat(md5(i::text), 32)" // 20 MB

func (o operation) onSpill() bool { return strings.HasSuffix(o.path, ".spill") }

func TestSpillingLeavesTheReserve(t *testing.T) {
	const capacity = 12 << 20 // of which a third is the reserve
	d := newDisk()
	d.capacity.Store(capacity)
	m := boot(t, d)
	conn := m.connect(t)
	var leastFree atomic.Int64
	d.intercept(func(o operation) error {
		if o.onSpill() {
			leastFree.Store(d.free())
		}
		return nil
	})
	conn.Run("CREATE TABLE t (n int)")
	conn.Fails(diskFull, largeSort)
	// The disk is looked at once a megabyte.
	if free := leastFree.Load(); free < capacity/3-2<<20 {
		t.Errorf("the sort left %d bytes", free)
	}
	conn.Fails(diskFull, "INSERT INTO t VALUES (1); DECLARE c CURSOR WITH HOLD FOR SELECT repeat('x', 1000) FROM generate_series(1, 20000)")
	if left := d.used(folder + "/spill"); left > 0 {
		t.Errorf("%d bytes are left", left)
	}
	eventuallyRuns(t, conn, "INSERT INTO t VALUES (2)")
	conn.Expect("2", "SELECT n FROM t")
	m.checkAndStop(t)
}

func TestAFailedSpillCostsOnlyItsStatement(t *testing.T) {
	d := newDisk()
	m := boot(t, d)
	conn := m.connect(t)
	for _, verb := range []string{"create", "write", "tear"} {
		d.intercept(func(o operation) error {
			if o.onSpill() && o.verb == verb {
				return syscall.EIO
			}
			return nil
		})
		conn.Fails("58030", largeSort)
		if left := d.used(folder + "/spill"); left > 0 {
			t.Errorf("after a failed %s, %d bytes are left", verb, left)
		}
	}
	d.intercept(func(operation) error { return nil })
	conn.Expect("20000", "SELECT count(*) FROM ("+largeSort+") sorted")
	m.checkAndStop(t)
}
