// These tests measure recall, which takes minutes under the race detector.

//go:build !race

package vecindex

import (
	"slices"
	"testing"
)

// clumpSet is rows that arrive clump by clump.
type clumpSet struct {
	dims, clumps, size int
	spread             float64
	byTopic            bool // the centres are sorted by cluster, and not scattered evenly
	batch              int
	metric             Metric
}

func (c clumpSet) centre(s *source, cluster int) []float32 {
	if c.byTopic {
		return scale(s.inCluster(cluster), 0.4)
	}
	return s.noise(c.dims, 1)
}

// draw returns the rows, and queries of which half lie in clumps and half between them.
func (c clumpSet) draw(s *source) (rows, queries [][]byte) {
	const pairs = 40
	for i := range c.clumps {
		centre := c.centre(s, i*clusters/c.clumps)
		members := generate(c.size+1, func() []float32 { return addScaled(s.noise(c.dims, c.spread), 1, centre) })
		rows = append(rows, members[1:]...)
		if i%max(1, c.clumps/pairs) == 0 {
			queries = append(queries, members[0], asFloat32(c.centre(s, s.IntN(clusters))))
		}
	}
	return rows, queries
}

// wantRowsToFindThemselves searches for every step'th row. A walk may miss a stray
// row in any graph, but one lost clump is more than that.
func (f *fixture) wantRowsToFindThemselves(step int) {
	f.Helper()
	var lost []uint64
	for rows := range slices.Chunk(f.rows(), step) {
		if f.search(f.model[rows[0]], 1, 0)[0].Row != rows[0] {
			lost = append(lost, rows[0])
		}
	}
	if len(lost) > len(f.model)/step/500 {
		f.Errorf("%d rows do not find themselves, the first of them %d", len(lost), lost[0])
	}
}

func TestClumpsInOrderOfArrival(t *testing.T) {
	for name, set := range map[string]clumpSet{
		"of 5":             {dims: 32, clumps: 800, size: 5, spread: 0.02, batch: 1},
		"of 50":            {dims: 64, clumps: 200, size: 50, spread: 0.02, batch: 50},
		"of 500":           {dims: 64, clumps: 16, size: 500, spread: 0.02, batch: 2000},
		"loose":            {dims: 64, clumps: 80, size: 50, spread: 0.3, batch: 1},
		"by topic":         {dims: 64, clumps: 200, size: 40, spread: 0.05, byTopic: true, batch: 1},
		"in four bits":     {dims: 300, clumps: 100, size: 50, spread: 0.1, byTopic: true, batch: 50},
		"by inner product": {dims: 64, clumps: 200, size: 50, spread: 0.02, batch: 1, metric: InnerProduct},
	} {
		t.Run(name, func(t *testing.T) {
			rows, queries := set.draw(newSource(set.dims))
			f := newFixture(t, Options{Dimensions: set.dims, Metric: set.metric}, nil)
			for batch := range slices.Chunk(rows, set.batch) {
				f.insert(batch...)
			}
			f.wantRecall(queries)
			f.check()
			if set.metric != InnerProduct { // under which a longer vector may be nearer than itself
				f.wantRowsToFindThemselves(7)
			}
		})
	}
}

func TestClumpsReplaceThoseOfABuild(t *testing.T) {
	set, s := clumpSet{dims: 64, clumps: 150, size: 50, spread: 0.02}, newSource(64)
	rows, _ := set.draw(s)
	f := newFixture(t, Options{Dimensions: set.dims}, rows)
	old := f.rows()
	rows, queries := set.draw(s)
	for clump := range slices.Chunk(rows, set.size) {
		f.delete(old[:set.size]...)
		f.insert(clump...)
		old = old[set.size:]
	}
	f.check()
	f.wantRecall(queries)
	f.wantRowsToFindThemselves(7)
}

func TestShuffledRowsSeldomWalkCoarsely(t *testing.T) {
	for _, dims := range []int{2, 64} {
		s := newSource(dims)
		f := newFixture(t, Options{Dimensions: dims}, s.vectors(3000))
		w := f.ix.takeWorker()
		w.useCodec()
		slots, coarse := f.ix.appendSlots(nil, node), 0
		for _, slot := range slots {
			w.coarse.taken = 0
			must(t, w.walkToSlot(f.ctx, slot))
			if w.coarse.taken > 0 {
				coarse++
			}
		}
		w.release()
		if coarse > len(slots)/20 {
			t.Errorf("in %d dimensions, %d walks of %d went on coarsely", dims, coarse, len(slots))
		}
	}
}
