package bufmgr

import (
	"context"
	"math/rand/v2"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"

	"yisql/internal/base/tasklet"
	"yisql/vecfs"
)

func cachedRig(b *testing.B, pages uint32) *rig {
	r := newRig(b, 2*int(pages))
	for n := range pages {
		r.increment(b.Context(), n)
	}
	return r
}

func BenchmarkHit(b *testing.B) {
	r, ctx := cachedRig(b, 1024), b.Context()
	b.ReportAllocs()
	for n := uint32(0); b.Loop(); n++ {
		page, _ := r.Read(ctx, n%1024)
		page.Release()
	}
}

func BenchmarkUpdate(b *testing.B) {
	r, ctx := cachedRig(b, 1024), b.Context()
	b.ReportAllocs()
	for n := uint32(0); b.Loop(); n++ {
		u, _ := r.PrepareUpdate(ctx, n%1024, 168, 168)
		u.Bytes()[0]++
		u.Finish()
	}
}

// BenchmarkMisses is the paper's ablation. Eight clients share two workers, over
// direct I/O and a pool a tenth the size of the data. An operation is shaped like
// a search: 20 reads that depend on each other, with work between, then 16 that don't.
func BenchmarkMisses(b *testing.B) {
	const blocks, clients, workers = 20_000, 8, 2
	region := directRegion(b, blocks)
	for _, mode := range []struct {
		name           string
		suspend, batch bool
	}{{"blocking", false, false}, {"suspending", true, false}, {"suspending and batched", true, true}} {
		b.Run(mode.name, func(b *testing.B) {
			space, scheduler := newPool(b, blocks/10).Attach(region), tasklet.NewScheduler(workers)
			var started atomic.Int64
			var done sync.WaitGroup
			for range clients {
				done.Go(func() {
					ctx, t := scheduler.Attach(b.Context())
					if !mode.suspend {
						ctx = b.Context() // the pool sees no tasklet, so the worker is held through each read
					}
					for started.Add(1) <= int64(b.N) {
						t.Start(tasklet.Search)
						mockSearch(ctx, b, space, blocks, mode.batch)
						t.Stop()
					}
				})
			}
			done.Wait()
			b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "searches/s")
		})
	}
}

func directRegion(b *testing.B, blocks uint32) *vecfs.Region {
	fs, err := vecfs.Open(vecfs.Config{Path: filepath.Join(b.TempDir(), "vectors"), DirectIO: true})
	must(b, err)
	b.Cleanup(func() { must(b, fs.Close()) })
	file, err := fs.Create(1)
	must(b, err)
	page := [PageSize]byte{1}
	for n := range blocks {
		must(b, file.Region(vecfs.Index).WriteBlock(n, page[:]))
	}
	return file.Region(vecfs.Index)
}

func mockSearch(ctx context.Context, b *testing.B, space *Space, blocks uint32, batch bool) {
	var visits [36]uint32
	for i := range visits {
		visits[i] = rand.Uint32N(blocks)
	}
	for i, n := range visits {
		if batch && i == 20 {
			space.Prefetch(ctx, visits[i:])
		}
		page, err := space.Read(ctx, n)
		if err != nil {
			b.Error(err)
			return
		}
		sum := 0
		for _, v := range page.Bytes() {
			sum += int(v)
		}
		page.Release()
		if sum != 1 {
			b.Errorf("block %d sums to %d", n, sum)
		}
	}
}
