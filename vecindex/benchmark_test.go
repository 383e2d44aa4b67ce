package vecindex

import (
	"context"
	"path/filepath"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"yisql/internal/base/tasklet"
	"yisql/internal/base/uring"
)

const benchmarkRows = 50_000

func benchmarkFixture(b *testing.B, config Config) (*fixture, *source) {
	s := newSource(128)
	config.Resident = 1 << 30
	return openFixture(b, config).build(Options{Dimensions: 128}, s.vectors(benchmarkRows)), s
}

func (f *fixture) searchOnce(ctx context.Context, query []byte) {
	stream := f.ix.Search(ctx, query, k, 0)
	defer stream.Close()
	for range k {
		if _, _, err := stream.Next(); err != nil {
			f.Error(err)
		}
	}
}

func BenchmarkCached(b *testing.B) {
	f, s := benchmarkFixture(b, Config{BufferPool: 1 << 30})
	queries := s.vectors(1000)
	b.Run("search", func(b *testing.B) {
		b.ReportAllocs()
		for i := 0; b.Loop(); i++ {
			f.searchOnce(f.ctx, queries[i%len(queries)])
		}
	})
	for name, incremental := range map[string]bool{"prune": false, "incremental prune": true} {
		b.Run(name, func(b *testing.B) { f.benchmarkPrune(b, incremental) })
	}
	// These two count the deferred work, of which the other core does some.
	for name, deletes := range map[string]bool{"insert": false, "replace": true} {
		b.Run(name, func(b *testing.B) {
			rows, entries := f.someRows(s.Rand, min(b.N, benchmarkRows)), f.name(s.vectors(b.N))
			b.ResetTimer()
			for i, entry := range entries {
				if deletes && i < len(rows) {
					f.delete(rows[i])
				}
				must(b, f.ix.Insert(f.ctx, entry))
			}
			must(b, f.ix.Settle(f.ctx))
		})
	}
}

// benchmarkPrune prunes what connect would if a node's first neighbour were swapped for its own.
func (f *fixture) benchmarkPrune(b *testing.B, incremental bool) {
	w := f.ix.takeWorker()
	w.useCodec()
	lists := make([]edgeList, 64)
	for slot := range uint32(len(lists)) {
		page, record, err := w.readEdges(f.ctx, slot)
		must(b, err)
		list := record.list()
		w.repair.before = append(w.repair.before[:0], list.slots...)
		page.Release()
		w.repair.before, err = w.appendEdges(f.ctx, w.repair.before, w.repair.before[0])
		must(b, err)
		if !incremental {
			list = edgeList{}
		}
		lists[slot], _, err = w.expand(f.ctx, slot, list)
		must(b, err)
		w.repair.expanded = nil
	}
	for i := 0; b.Loop(); i++ {
		w.prune(uint32(i%len(lists)), lists[i%len(lists)])
	}
}

// BenchmarkMisses is the paper's ablation of tasklets: eight clients search an index
// forty times the size of the pool, with direct I/O, and either lend their worker
// to another while they wait for the disk or keep it. Reads overlap through
// threads, or through io_uring. The temporary folder must be on the disk to be measured.
func BenchmarkMisses(b *testing.B) {
	const clients = 8
	f, s := benchmarkFixture(b, Config{FS: vfs.Default, Path: filepath.Join(b.TempDir(), testFile), BufferPool: 1 << 30})
	f.checkpoint(1)
	f.config.BufferPool, f.config.DirectIO = f.ix.Stats().DiskBytes/40, true
	queries := s.vectors(1000)
	for _, mode := range []string{"blocking", "suspending", "io_uring"} {
		b.Run(mode, func(b *testing.B) {
			if mode != "io_uring" {
				defer uring.Forbid()()
			}
			f.restart()
			if mode == "io_uring" && !f.ix.batches {
				b.Skip("this system does not allow io_uring")
			}
			b.ResetTimer()
			defer runtime.GOMAXPROCS(tasklet.AllowBlockingReads())
			var next atomic.Int64
			var done sync.WaitGroup
			done.Add(clients)
			reads := f.store.Stats().BlocksRead
			for range clients {
				f.config.Scheduler.Go(f.ctx, tasklet.Search, func(ctx context.Context) {
					defer done.Done()
					if mode == "blocking" {
						ctx = f.ctx // which carries no tasklet to suspend
					}
					for i := int(next.Add(1)); i <= b.N; i = int(next.Add(1)) {
						f.searchOnce(ctx, queries[i%len(queries)])
					}
				})
			}
			done.Wait()
			b.ReportMetric(float64(f.store.Stats().BlocksRead-reads)/float64(b.N), "reads/op")
		})
	}
}
