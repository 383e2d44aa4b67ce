package vecindex

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"yisql/internal/base/uring"
)

// nearEdges is the share of edges that lead no more than a few blocks away.
func (f *fixture) nearEdges() float64 {
	w, near, all := newWorker(f.ix), 0, 0
	for slot := range f.ix.limit.Load() {
		neighbours, err := w.appendEdges(f.ctx, nil, slot)
		must(f, err)
		for _, neighbour := range neighbours {
			all++
			if max(slot, neighbour)-min(slot, neighbour) < 100 {
				near++
			}
		}
	}
	return float64(near) / float64(all)
}

func TestBuildPutsNeighboursTogether(t *testing.T) {
	s := newSource(32)
	vectors, queries := s.vectors(2400), s.vectors(30)
	// With the tiny pool, the entries are dealt out twice before any part fits.
	for _, pool := range []int64{0, 1 << 10} {
		for _, options := range []Options{{Dimensions: 32}, {Dimensions: 32, Metric: InnerProduct}} {
			t.Run(fmt.Sprint(pool, options.Metric), func(t *testing.T) {
				f := openFixture(t, Config{BufferPool: pool}).build(options, vectors)
				if share, chance := f.nearEdges(), 200/float64(len(vectors)); share < 5*chance {
					t.Errorf("only %.2f of the edges are near", share)
				}
				f.delete(f.rows()[:50]...)
				f.check()
				f.checkpoint(1)
				f.restart()
				f.check()
				f.wantRecall(queries)
			})
		}
	}
}

func TestDirectIOWithASmallPool(t *testing.T) {
	test := func(t *testing.T) {
		s := newSource(128)
		config := Config{FS: vfs.Default, Path: filepath.Join(t.TempDir(), testFile), DirectIO: true, BufferPool: 256 << 10}
		f := openFixture(t, config).build(Options{Dimensions: 128}, s.vectors(scaled(2400)))
		t.Log("batching:", f.ix.batches)
		f.checkpoint(1)
		f.delete(f.someRows(s.Rand, 200)...)
		f.insert(s.vectors(200)...)
		f.checkpoint(2)
		f.restart()
		f.wantRecall(s.vectors(30))
		f.check()
		must(t, f.store.Check(f.ctx))
	}
	t.Run("as the system allows", test)
	t.Run("without io_uring", func(t *testing.T) {
		defer uring.Forbid()()
		test(t)
	})
}
