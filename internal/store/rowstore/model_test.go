package rowstore

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"yisql/internal/base/pgerr"
)

var seeds = flag.Int("seeds", defaultSeeds, "how many seeds each random test runs")

func eachSeed(t *testing.T, run func(*testing.T, *rand.Rand)) {
	for seed := range uint64(*seeds) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { run(t, rand.New(rand.NewPCG(seed, 1))) })
	}
}

// model drives interleaved transactions from one goroutine, beside a twin made of maps.
type model struct {
	*fixture
	random   *rand.Rand
	rows     map[RowID]item // committed
	sessions [3]*session
	held     []heldSnapshot
}

// session is a transaction and its twin, in which nil stands for a deleted row.
type session struct {
	txn        *Txn
	writes     map[RowID]*item
	savepoints []modelSavepoint
}

type modelSavepoint struct {
	Savepoint
	writes map[RowID]*item
}

type heldSnapshot struct {
	*Snapshot
	of   *session
	rows map[RowID]item
}

func newModel(f *fixture, random *rand.Rand) *model {
	return &model{fixture: f, random: random, rows: map[RowID]item{}}
}

func (m *model) view(s *session) map[RowID]item {
	rows := maps.Clone(m.rows)
	for id, v := range s.writes {
		delete(rows, id)
		if v != nil {
			rows[id] = *v
		}
	}
	return rows
}

func (m *model) randomItem() item {
	return item{m.random.Int64N(40), m.random.Int64N(3), []string{"", "a", "bb", "ccc"}[m.random.IntN(4)]}
}

// releaseHeld lets go of the snapshots that pass a test.
func (m *model) releaseHeld(test func(heldSnapshot) bool) {
	m.held = slices.DeleteFunc(m.held, func(h heldSnapshot) bool {
		if test(h) {
			h.Release()
		}
		return h.released
	})
}

func (m *model) step() {
	i := m.random.IntN(len(m.sessions))
	if m.sessions[i] == nil {
		m.sessions[i] = &session{txn: m.begin(), writes: map[RowID]*item{}}
		m.sessions[i].txn.owner.Timeout = time.Nanosecond
	}
	s := m.sessions[i]
	own := func(h heldSnapshot) bool { return h.of == s }
	switch n := m.random.IntN(100); {
	case n < 15:
		m.insertSome(s)
	case n < 60:
		m.changeOne(s, n < 22)
	case n < 65:
		s.savepoints = append(s.savepoints, modelSavepoint{s.txn.Savepoint(), maps.Clone(s.writes)})
	case n < 70 && len(s.savepoints) > 0:
		m.releaseHeld(own)
		s.savepoints = s.savepoints[:1+m.random.IntN(len(s.savepoints))]
		to := s.savepoints[len(s.savepoints)-1]
		must(m.t, s.txn.RollbackTo(to.Savepoint))
		s.writes = maps.Clone(to.writes)
	case n < 80:
		m.commit(s.txn)
		m.rows, m.sessions[i] = m.view(s), nil
	case n < 84:
		m.releaseHeld(own)
		s.txn.Rollback()
		m.sessions[i] = nil
	case n < 90:
		m.held = append(m.held, heldSnapshot{s.txn.Snapshot(), s, m.view(s)})
	case n < 96:
		m.releaseHeld(func(h heldSnapshot) bool {
			m.verify(h.Snapshot, h.rows)
			return m.random.IntN(2) == 0
		})
	default:
		must(m.t, m.Purge(m.t.Context()))
	}
}

// accepted judges the result of a write that would give these keys to s, in rows other than self.
func (m *model) accepted(s *session, err error, self RowID, keys ...int64) bool {
	contested := false // by another open transaction, in any version that it may return to
	for _, other := range m.sessions {
		if other == nil || other == s {
			continue
		}
		for id, v := range other.writes {
			old, existed := m.rows[id]
			contested = contested || id == self || v != nil && slices.Contains(keys, v.key) || existed && slices.Contains(keys, old.key)
		}
	}
	taken := len(slices.Compact(slices.Sorted(slices.Values(keys)))) < len(keys)
	for id, v := range m.view(s) {
		taken = taken || id != self && slices.Contains(keys, v.key)
	}
	_, conflict := errors.AsType[*ConflictError](err)
	if !pgerr.Is(err, pgerr.LockNotAvailable) && (conflict != taken || err == nil && contested || err != nil && !conflict) {
		m.t.Fatalf("keys %v for row %d are taken: %v, contested: %v; got %v", keys, self, taken, contested, err)
	}
	return err == nil
}

func (m *model) insertSome(s *session) {
	items, keys := make([]item, 1+m.random.IntN(3)), []int64{}
	for i := range items {
		items[i] = m.randomItem()
		keys = append(keys, items[i].key)
	}
	if id, err := m.insert(s.txn, items...); m.accepted(s, err, 0, keys...) {
		for i := range items {
			s.writes[id+RowID(i)] = &items[i]
		}
	}
}

func (m *model) changeOne(s *session, remove bool) {
	rows := m.view(s)
	if len(rows) == 0 {
		return
	}
	id := slices.Sorted(maps.Keys(rows))[m.random.IntN(len(rows))]
	row, to := m.find(s.txn, rows[id].key), m.randomItem()
	if row == nil || row.ID != id || itemOf(row) != rows[id] {
		m.t.Fatalf("found %v for row %d, %v", row, id, rows[id])
	}
	if remove {
		if outcome, err := m.delete(s.txn, row); m.accepted(s, err, id) && outcome == Done {
			s.writes[id] = nil
		}
		return
	}
	if m.random.IntN(3) > 0 {
		to.key = rows[id].key
	}
	if outcome, err := m.update(s.txn, row, to); m.accepted(s, err, id, to.key) {
		s.writes[id] = &to
		if outcome != Done || itemOf(row) != to {
			m.t.Fatalf("outcome %d, and the row is %v, not %v", outcome, itemOf(row), to)
		}
	}
}

// verify reads through a snapshot in every way.
func (f *fixture) verify(snapshot *Snapshot, want map[RowID]item) {
	f.t.Helper()
	byTag := slices.SortedFunc(maps.Keys(want), func(a, b RowID) int { return cmp.Or(cmp.Compare(want[a].tag, want[b].tag), cmp.Compare(a, b)) })
	_, scanned := f.drain(snapshot.Scan(&f.table, withVector))
	keyed, byKey := f.drain(snapshot.IndexScan(&f.table, Range{Index: f.byKey}, false, withVector))
	tagged, _ := f.drain(snapshot.IndexScan(&f.table, Range{Index: f.byTag}, true, nil))
	slices.Reverse(tagged)
	if !maps.Equal(scanned, want) || !maps.Equal(byKey, want) || len(keyed) != len(want) || !slices.Equal(tagged, byTag) {
		f.t.Fatalf("want    %v\nscanned %v\nby key  %v\nby tag  %v", want, scanned, byKey, tagged)
	}
	listed, err := snapshot.IndexRows(Range{Index: f.byTag}, 1<<20, nil)
	must(f.t, err)
	for id := range want {
		if !slices.Contains(listed, uint64(id)) {
			f.t.Fatalf("row %d is not listed", id)
		}
	}
}

func (f *fixture) verifyCommitted(want map[RowID]item) {
	f.t.Helper()
	snapshot := f.Snapshot()
	defer snapshot.Release()
	f.verify(snapshot, want)
}

// quiesce ends all transactions.
func (m *model) quiesce() {
	for i, s := range m.sessions {
		m.releaseHeld(func(h heldSnapshot) bool { return s != nil && h.of == s })
		if s != nil {
			s.txn.Rollback()
		}
		m.sessions[i] = nil
	}
}

// rebuildIndex replaces the index on tag, under whatever snapshots are held.
func (m *model) rebuildIndex() {
	m.quiesce()
	txn := m.begin()
	index, err := txn.CreateSpace()
	must(m.t, errors.Join(err, txn.DropSpace(m.byTag)))
	must(m.t, txn.BuildIndex(context.Background(), &m.table, index, nil, func(row *Row, _ bool) ([]Entry, error) {
		return []Entry{{index, intKey(itemOf(row).tag), false}}, nil
	}))
	m.commit(txn)
	m.byTag = index
}

func (m *model) finish() {
	m.quiesce()
	m.releaseHeld(func(heldSnapshot) bool { return true })
	m.verifyCommitted(m.rows)
	m.checkPurged()
}

func TestAgainstModel(t *testing.T) {
	eachSeed(t, func(t *testing.T, random *rand.Rand) {
		m := newModel(newFixture(t, testConfig(vfs.NewMem())), random)
		for range rounds {
			for range 200 {
				m.step()
			}
			m.rebuildIndex()
		}
		m.finish()
		if got, want := m.countKeys(dataPrefix), 3*len(m.rows)+m.countKeys(partKey(nil, m.table.Space, vectorPart)...); got != want {
			t.Errorf("%d keys of data, want %d: a dropped index is left", got, want)
		}
	})
}

func TestPowerLoss(t *testing.T) {
	eachSeed(t, func(t *testing.T, random *rand.Rand) {
		files := vfs.NewCrashableMem()
		m := newModel(newFixture(t, testConfig(files)), random)
		for range rounds {
			for range random.IntN(80) {
				m.step()
			}
			files = files.CrashClone(vfs.CrashCloneCfg{UnsyncedDataPercent: 50 * random.IntN(3), RNG: random})
			must(t, m.Close())
			m = &model{fixture: m.reopen(testConfig(files)), random: random, rows: m.rows}
			// The rollbacks may still be running, and may meet the next crash.
			m.verifyCommitted(m.rows)
			if random.IntN(2) == 0 {
				m.checkPurged()
			}
		}
		m.finish()
	})
}
