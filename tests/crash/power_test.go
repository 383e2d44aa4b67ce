package crash

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"yisql/tests/harness"
)

var (
	crashPoints = flag.Int("points", usualPoints(), "how many power cuts to simulate")
	firstSeed   = flag.Uint64("seed", 1, "the seed of the first history")
)

// A history is some lives of one server. Each life is cut short in many ways,
// and the next starts from one of them.
const (
	livesEach  = 4
	pointsEach = 10
)

// usualPoints is one history under the race detector, which makes each slow.
func usualPoints() int {
	if harness.Race() {
		return livesEach * pointsEach
	}
	return 200
}

// A wreck is a disk as a power cut left it.
type wreck struct {
	disk   *disk
	bounds bounds
	when   string
}

// A saboteur copies a disk at random moments, while the server runs on.
type saboteur struct {
	mu     sync.Mutex
	random *rand.Rand
	wrecks []wreck
}

// odds spreads the cuts over the protocols: left to chance, nearly all would
// fall on the commit log.
func odds(o operation) int {
	switch {
	case o.onLog():
		return 120
	case (o.onGraphs() || o.onPostings()) && o.verb == "sync":
		return 15
	case o.onGraphs() || o.onPostings():
		return 200
	}
	return 40
}

func (s *saboteur) watch(d *disk, w *workload) {
	d.intercept(func(o operation) error {
		s.mu.Lock()
		defer s.mu.Unlock()
		if len(s.wrecks) == pointsEach || s.random.IntN(odds(o)) > 0 {
			return nil
		}
		survives := []int{0, 30, 70, 100}[s.random.IntN(4)]
		left := wreck{when: fmt.Sprintf("at a %s of %s, keeping %d%% of what was unsynced", o.verb, o.path, survives)}
		left.bounds = w.during(func() {
			left.disk = &disk{MemFS: d.CrashClone(vfs.CrashCloneCfg{UnsyncedDataPercent: survives, RNG: s.random})}
		})
		s.wrecks = append(s.wrecks, left)
		return nil
	})
}

func (s *saboteur) satisfied() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return len(s.wrecks) == pointsEach
}

// The seed fixes the transactions and the dice. How the writers interleave is
// up to the scheduler, so a failure may need -count to come again.
func TestPowerCuts(t *testing.T) {
	const perHistory = livesEach * pointsEach
	for i := range uint64((*crashPoints + perHistory - 1) / perHistory) {
		seed := *firstSeed + i
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			w, random := &workload{seed: seed}, rand.New(rand.NewPCG(seed, 0))
			start := wreck{disk: newDisk()}
			for life := range livesEach {
				wrecks := live(t, w, start, random)
				chosen := random.IntN(len(wrecks))
				for i, left := range wrecks {
					if i == chosen {
						start = left
						start.disk = &disk{MemFS: left.disk.CrashClone(vfs.CrashCloneCfg{})}
					}
					if !t.Run(fmt.Sprintf("life=%d,cut=%d", life, i), func(t *testing.T) { recoverFrom(t, w, left) }) {
						t.Fatal("the power failed ", left.when)
					}
				}
			}
		})
	}
}

// live recovers a wreck and writes to it. Cuts fall during the recovery too.
func live(t *testing.T, w *workload, start wreck, random *rand.Rand) []wreck {
	s := &saboteur{random: random}
	w.resume(start.bounds)
	s.watch(start.disk, w)
	m := boot(t, start.disk)
	conn := m.connect(t)
	found := w.verify(t, conn, start.bounds)
	s.mu.Lock()
	w.resume(found)
	s.mu.Unlock()
	w.create(conn)
	w.mustWrite(t, m.dsn, s.satisfied)
	if err := m.stop(); err != nil {
		t.Fatal(err)
	}
	return s.wrecks
}

func recoverFrom(t *testing.T, w *workload, left wreck) {
	m := boot(t, left.disk)
	w.verify(t, m.connect(t), left.bounds)
	m.checkAndStop(t)
}

// Every start changes the row store's manifest, in a few steps that random cuts seldom hit.
func TestPowerCutAsTheManifestChanges(t *testing.T) {
	d, random := newDisk(), rand.New(rand.NewPCG(*firstSeed, 0))
	boot(t, d).checkAndStop(t)
	var wrecks []*disk
	d.intercept(func(o operation) error {
		for i := 0; i < 12 && o.verb == "remove" && strings.Contains(o.path, "marker.manifest"); i++ {
			wrecks = append(wrecks, &disk{MemFS: d.CrashClone(vfs.CrashCloneCfg{UnsyncedDataPercent: 50, RNG: random})})
		}
		return nil
	})
	boot(t, d).checkAndStop(t)
	if len(wrecks) == 0 {
		t.Fatal("the manifest did not change")
	}
	for _, left := range wrecks {
		boot(t, left).checkAndStop(t)
	}
}
