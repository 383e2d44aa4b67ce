package crash

import (
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"yisql/internal/lang/builtin"
	"yisql/internal/lang/types"
	"yisql/tests/harness"
)

// While bugged is set, the SQL function fragile panics, and counts how often.
var (
	bugged atomic.Bool
	panics atomic.Int64
)

func init() {
	fragile := builtin.Declare("fragile(int4) bool")
	fragile.Eval = func(*builtin.Call, []types.Value) (types.Value, error) {
		if bugged.Load() {
			panics.Add(1)
			panic("a bug")
		}
		return types.BoolValue(true), nil
	}
	builtin.Register(fragile)
}

func TestPanicInTheBackgroundCostsARebuild(t *testing.T) {
	d := newDisk()
	conn := boot(t, d).connect(t)
	conn.Run(createPoints + fillPoints(1, 300) + indexPoints +
		"CREATE INDEX partial ON points USING hnsw (embedding vector_cosine_ops) WHERE fragile(id)")
	conn.Run("CHECKPOINT")
	d.intercept(func(o operation) error {
		if o.onGraphs() { // so that the rest must be replayed
			return syscall.EIO
		}
		return nil
	})
	conn.Run(fillPoints(301, 302))

	// First the replay panics, and then each rebuild.
	panics.Store(0)
	bugged.Store(true)
	defer bugged.Store(false)
	start := time.Now()
	m := boot(t, d.afterPowerCut())
	conn = m.connect(t)
	harness.Eventually(t, "two rebuilds", func() bool { return panics.Load() >= 3 })
	expectFound(conn, 1, 302)
	conn.Run("CHECKPOINT")
	conn.Expect("ready,rebuilding", "SELECT string_agg(state, ',' ORDER BY state) FROM yi_stat_indexes")
	if n, most := panics.Load(), 3+int64(time.Since(start)/(4*time.Second)); n > most {
		t.Errorf("%d panics, want at most %d", n, most)
	}
	if !strings.Contains(m.log.String(), "panicked") {
		t.Error("the log does not say why")
	}

	bugged.Store(false)
	conn.Run(fillPoints(303, 310))
	conn.Run("CHECKPOINT")
	harness.Eventually(t, "a rebuild", func() bool { return strings.Contains(m.log.String(), "the index is built") })
	conn.Expect("ready|310\nready|310", "SELECT state, vectors FROM yi_stat_indexes")
}
