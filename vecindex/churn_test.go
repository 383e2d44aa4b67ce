// These tests measure recall, which takes minutes under the race detector.
// TestConcurrentUse puts the same code under it.

//go:build !race

package vecindex

import (
	"testing"
	"time"
)

// narrow is a width at which a worse graph shows.
const narrow = 24

// wantAsGoodAsFresh compares an index with a new one of the same rows.
func (f *fixture) wantAsGoodAsFresh(queries [][]byte) {
	f.Helper()
	f.check()
	fresh := newFixture(f.TB, f.options, f.vectors())
	got, want := f.recall(queries, k, narrow), fresh.recall(queries, k, narrow)
	f.Logf("recall %.3f, and fresh %.3f", got, want)
	if got < want-0.01 {
		f.Errorf("recall is %.3f, and a fresh index has %.3f", got, want)
	}
	f.wantRecall(queries[:50])
}

func TestReplacingEveryRow(t *testing.T) {
	const rounds = 100
	s, n := newSource(32), 3000
	f := newFixture(t, Options{Dimensions: 32}, s.vectors(n))
	first, oldest := f.ix.Stats().DiskBytes, f.someRows(s.Rand, n)
	for round := range rounds {
		f.delete(oldest[round*n/rounds : (round+1)*n/rounds]...)
		f.insert(s.vectors(n / rounds)...)
		if size := f.ix.Stats().DiskBytes; size > first*5/4 {
			t.Fatalf("in round %d the index grew from %d to %d bytes", round, first, size)
		}
	}
	f.wantAsGoodAsFresh(s.vectors(200))
}

func TestDeletingWithoutInserts(t *testing.T) {
	for name, percent := range map[string]int{"half": 50, "nearly all": 95} {
		t.Run(name, func(t *testing.T) {
			s, n := newSource(32), 6000
			f := newFixture(t, Options{Dimensions: 32}, s.vectors(n))
			f.delete(f.someRows(s.Rand, n*percent/100)...)
			f.wantRecall(s.vectors(50))
			f.wantAsGoodAsFresh(s.vectors(200))
		})
	}
}

func TestDrift(t *testing.T) {
	const alive = clusters / 2
	s, size := newSource(32), 300
	cluster := func(c, n int) [][]byte { return generate(n, func() []float32 { return s.inCluster(c) }) }
	f := newFixture(t, Options{Dimensions: 32}, nil)
	var queries [][]byte
	for c := range clusters {
		if c >= alive {
			f.delete(f.rows()[:size]...)
			queries = append(queries, cluster(c, 25)...)
		}
		f.insert(cluster(c, size)...)
	}
	f.wantAsGoodAsFresh(queries)
}

func TestDeletingTheNeighbourhood(t *testing.T) {
	s := newSource(32)
	f := newFixture(t, Options{Dimensions: 32}, s.vectors(4500))
	for _, query := range s.vectors(3) {
		for _, hit := range f.scan(query)[:750] {
			f.delete(hit.Row)
		}
		if recall := f.recall([][]byte{query}, k, 0); recall < 0.9 {
			t.Errorf("recall is %.1f before the graph is mended", recall)
		}
	}
	f.check()
}

// A dense clump draws the edges of all around it, and then goes.
func TestClumpComesAndGoes(t *testing.T) {
	s := newSource(16)
	spread := func(centre []float32, deviation float64, n int) [][]byte {
		return generate(n, func() []float32 { return addScaled(s.noise(16, deviation), 1, centre) })
	}
	f := newFixture(t, Options{Dimensions: 16}, spread(s.centres[0], 1, 3000))
	centre := addScaled(s.noise(16, 1), 1, s.centres[0])
	f.insert(spread(centre, 0.2, 900)...)
	queries := spread(centre, 0.1, 20)
	f.wantRecall(queries)
	f.delete(f.rows()[3000:]...)
	f.wantRecall(queries)
	f.check()
	f.wantRecall(queries)
}

func TestEmptyingAndRefilling(t *testing.T) {
	s := newSource(32)
	f := newFixture(t, Options{Dimensions: 32}, s.vectors(1000))
	for _, settle := range []bool{false, true} {
		f.delete(f.rows()...)
		if hits := f.search(s.vectors(1)[0], k, 0); len(hits) != 0 {
			t.Fatalf("an empty index found %v", hits)
		}
		if settle {
			f.check()
			f.checkpoint(1)
			if stats := f.store.Stats(); stats.UsedBytes > 4096 || stats.ResidentBytes != 0 {
				t.Errorf("an empty index leaves %+v", stats)
			}
		}
		f.insert(s.vectors(1000)...)
		f.wantRecall(s.vectors(30))
		f.check()
	}
}

func TestMassDeleteGivesBlocksBack(t *testing.T) {
	s := newSource(128)
	f := newFixture(t, Options{Dimensions: 128}, s.vectors(1200))
	f.checkpoint(1)
	before := f.store.Stats().UsedBytes
	f.delete(f.someRows(s.Rand, 1000)...)
	f.check()
	f.checkpoint(2)
	after, reported := f.store.Stats().UsedBytes, f.ix.Stats().DiskBytes
	if after > before/4 || reported > after || reported < after*9/10 {
		t.Errorf("a sixth of %d bytes take %d, and are reported as %d", before, after, reported)
	}
	f.restart()
	if memory := f.ix.Stats().MemoryBytes; memory > 250*f.ix.slotBytes() {
		t.Errorf("200 vectors keep %d bytes resident", memory)
	}
	f.check()
}

func TestIdleIndexSettlesByItself(t *testing.T) {
	s := newSource(16)
	f := newFixture(t, Options{Dimensions: 16}, s.vectors(800))
	f.delete(1, 2, 3)
	f.insert(s.vectors(3)...)
	for !f.ix.isSettled() { // the test's own timeout ends this if it never does
		time.Sleep(10 * time.Millisecond)
	}
	if stats := f.ix.Stats(); stats.DeleteList != 0 || stats.ConnectList != 0 {
		t.Errorf("an idle index has %+v", stats)
	}
}

func TestUpdatesReadNoRawVector(t *testing.T) {
	s := newSource(1024) // so that a vector is a block
	f := newFixture(t, Options{Dimensions: 1024}, s.vectors(300))
	f.checkpoint(1)
	f.restart()
	kept, _ := f.ix.rows.appendSlots(nil, f.rows()[20:], f.ix.Len())
	f.insert(s.vectors(20)...)
	f.delete(f.rows()[:20]...)
	must(t, f.ix.Settle(f.ctx))
	for _, slot := range kept {
		if block, _ := f.ix.data.Locate(slot); f.ix.data.Cached(block) {
			t.Fatalf("the vector in slot %d was read", slot)
		}
	}
}
