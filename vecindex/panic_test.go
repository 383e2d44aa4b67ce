package vecindex

import (
	"context"
	"math"
	"sync/atomic"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"yisql/internal/base/pgerr"
	"yisql/vecindex/internal/quant"
)

func wantFailed(t *testing.T, err error) {
	t.Helper()
	if !pgerr.Is(err, pgerr.IndexCorrupted) {
		t.Fatalf("got %v, want the error of a damaged index", err)
	}
}

// strayEdges gives every node an edge to a slot that no index has.
func (f *fixture) strayEdges() {
	for slot := range f.ix.touched.Load() {
		update, record, err := f.ix.graph.updateEdges(f.ctx, slot)
		must(f, err)
		record.room()[0] = math.MaxUint32
		update.Finish()
	}
}

func TestPanicCostsOnlyItsIndex(t *testing.T) {
	for name, provoke := range map[string]func(*fixture, *source){
		"a sweep that reads a page": func(f *fixture, _ *source) {
			f.strayEdges()
			must(f, f.ix.Delete(f.ctx, 1, 2))
		},
		"a connect task that updates a page": func(f *fixture, _ *source) {
			f.ix.list(0, []uint32{1})
			f.ix.cells[f.ix.status(1).firstCell()].newcomer.Store(math.MaxUint32)
			f.ix.deletes.length.Add(1)
			f.ix.changes.Add(1)
			f.ix.wakeUp()
		},
		"freeing a slot with the mutex held": func(f *fixture, _ *source) {
			f.ix.locked(func() { f.ix.slots.taken = nil })
			must(f, f.ix.Delete(f.ctx, 1, 2))
		},
		"a parallel insert": func(f *fixture, data *source) {
			f.ix.setEntryPoints([]uint32{0})
			f.ix.locked(func() { f.ix.rows.names = nil })
			wantFailed(f.TB.(*testing.T), f.ix.Insert(f.ctx, f.name(data.vectors(2*parallelBatch))...))
		},
		"a checkpoint": func(f *fixture, _ *source) {
			f.ix.locked(func() { f.ix.statuses, f.ix.listed = f.ix.statuses[:0:0], f.ix.listed[:0:0] })
			f.checkpoint(2)
		},
	} {
		t.Run(name, func(t *testing.T) {
			data, options := newSource(16), Options{Dimensions: 16, Degree: 8, BuildWidth: 16}
			reported := make(chan error, 1)
			f := openFixture(t, Config{OnDamage: func(_ uint64, cause error) { reported <- cause }})
			f.build(options, data.vectors(600))
			other, err := f.store.Create(2, options)
			must(t, err)
			must(t, other.Build(f.ctx, 1, sequence([]Entry{{1, 1, data.vectors(1)[0]}}), func(int) {}))
			f.checkpoint(1)

			provoke(f, data)
			select {
			case err := <-reported:
				wantFailed(t, err)
			case <-time.After(30 * time.Second):
				t.Fatal("the failure was not reported")
			}
			query := data.vectors(1)[0]
			stream := f.ix.Search(f.ctx, query, k, 0)
			_, _, err = stream.Next()
			stream.Close()
			wantFailed(t, err)
			wantFailed(t, f.ix.Insert(f.ctx, Entry{9999, 1, query}))
			wantFailed(t, f.ix.Delete(f.ctx, 2, 3))
			wantFailed(t, f.ix.Settle(f.ctx))

			// These would hang on a lock or a page that was left held.
			f.ix.locked(func() {})
			f.checkpoint(3)
			f.restart()
			if f.ix != nil || f.store.Index(2).Len() != 1 {
				t.Fatalf("after a restart the store has %v", f.store.IDs())
			}
			clear(f.model)
			f.build(options, data.vectors(100)).check()
			must(t, f.store.Check(f.ctx))
		})
	}
}

func TestPanicInABuild(t *testing.T) {
	f := openFixture(t, Config{})
	ix, err := f.store.Create(1, Options{Dimensions: 16})
	must(t, err)
	entries := sequence(f.name(newSource(16).vectors(600)))
	wantFailed(t, ix.Build(f.ctx, 600, entries, func(int) { panic("a bug") }))
	must(t, f.store.Drop(1))
}

func TestPanicInTraining(t *testing.T) {
	f := newFixture(t, Options{Dimensions: 16}, nil)
	wantFailed(t, f.ix.repeat(f.ctx, func(*worker, context.Context) (bool, error) {
		quant.NewPQ(16, [][]float32{{1}})
		return false, nil
	}))
}

type panickingFS struct {
	vfs.FS
	armed atomic.Bool
}

func (p *panickingFS) OpenReadWrite(path string, category vfs.DiskWriteCategory, options ...vfs.OpenOption) (vfs.File, error) {
	file, err := p.FS.OpenReadWrite(path, category, options...)
	return panickingFile{file, p}, err
}

type panickingFile struct {
	vfs.File
	fs *panickingFS
}

func (f panickingFile) ReadAt(into []byte, offset int64) (int, error) {
	if f.fs.armed.Load() {
		panic("a bug")
	}
	return f.File.ReadAt(into, offset)
}

func TestPanicBelowThePoolIsNotContained(t *testing.T) {
	files := &panickingFS{FS: vfs.NewMem()}
	f := openFixture(t, Config{FS: files}).build(Options{Dimensions: 16}, newSource(16).vectors(10))
	f.checkpoint(1)
	// The page that was being read stays busy, so this store cannot be closed.
	must(t, f.store.Close())
	store, err := Open(f.config)
	must(t, err)
	files.armed.Store(true)
	defer func() {
		if recover() == nil {
			t.Error("the panic was contained")
		}
	}()
	_ = store.Index(1).repeat(f.ctx, func(w *worker, ctx context.Context) (bool, error) {
		_, err := w.readVector(ctx, 0)
		return false, err
	})
}
