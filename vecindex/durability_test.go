package vecindex

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"

	"yisql/internal/base/pgerr"
	"yisql/vecfs"
)

// cheap keeps the tests that are not about recall quick.
var cheap = Options{Dimensions: 16, Degree: 8, BuildWidth: 16}

// tinyPool is raised to the least that a pool can be, eight pages.
const tinyPool = 1

func TestCheckpointHoldsBothListsAndTheCursor(t *testing.T) {
	s := newSource(16)
	f := newFixture(t, cheap, s.vectors(1000))
	f.ix.stopMaintenance()
	f.store.maintenance.Wait()
	f.delete(f.someRows(s.Rand, 40)...)
	w := f.ix.takeWorker()
	_, err := w.sweepOn(f.ctx)
	must(t, err)
	f.insert(s.vectors(10)...)
	f.checkpoint(7)
	want, stats := f.ix.schema(), f.ix.Stats()
	if stats.DeleteList != 40 || stats.ConnectList == 0 || want.Cursor.slot() != stretch {
		t.Fatalf("the lists are %+v, and the cursor is at %d", stats, want.Cursor.slot())
	}
	must(t, f.ix.Insert(f.ctx, Entry{5000, 5001, s.vectors(1)[0]})) // to be lost

	f.restart()
	f.ix.gate.Lock()
	got := f.ix.schema()
	f.ix.gate.Unlock()
	if f.store.Position() != 7 || got.Cursor != want.Cursor || !slices.Equal(got.tombstones, want.tombstones) || len(got.listed) != len(want.listed) {
		t.Errorf("restarted at %d with %+v, want %+v", f.store.Position(), got, want)
	}
	f.check()
}

func TestUnbuiltAndDroppedIndexesAreInNoCheckpoint(t *testing.T) {
	f := newFixture(t, cheap, newSource(16).vectors(10))
	f.checkpoint(1)
	_, err := f.store.Create(2, cheap)
	must(t, err)
	must(t, f.store.Drop(1))
	f.checkpoint(2)
	f.restart()
	if len(f.store.IDs()) != 0 {
		t.Errorf("the store has %v", f.store.IDs())
	}
}

// event is an entry's coming, or with no vector its going.
type event Entry

func (f *fixture) apply(e event) error {
	if e.Vector == nil {
		return f.ix.Delete(f.ctx, e.Row, e.ID)
	}
	return f.ix.Insert(f.ctx, Entry(e))
}

// history returns random events, and applies them to the model only.
func (f *fixture) history(s *source, n int) (log []event) {
	rows := f.rows()
	for len(log) < n {
		if i := s.IntN(len(rows) + 1); s.IntN(3) == 0 && i < len(rows) {
			log = append(log, event{Row: rows[i], ID: rows[i] + 1})
			delete(f.model, rows[i])
			rows = slices.Delete(rows, i, i+1)
			continue
		}
		v := s.vectors(1)
		if s.IntN(10) == 0 && len(rows) > 0 {
			v[0] = f.model[rows[s.IntN(len(rows))]]
		}
		log, rows = append(log, event(f.name(v)[0])), append(rows, f.nextRow)
	}
	return log
}

// A writer goes from an empty index to a graph while checkpoints are cut under it.
// Whatever a power cut then leaves, replaying the log from its position mends it.
func TestCrashAndReplay(t *testing.T) {
	s, disk := newSource(16), vfs.NewCrashableMem()
	f := openFixture(t, Config{FS: disk, BufferPool: 32 * vecfs.BlockSize}).build(cheap, nil)
	f.checkpoint(0)
	log := f.history(s, 2400)
	var applied atomic.Uint64
	var crashes []*vfs.MemFS
	var checkpointer sync.WaitGroup
	due := make(chan struct{})
	checkpointer.Go(func() {
		random := rand.New(rand.NewPCG(3, 4))
		crash := func() error {
			crashes = append(crashes, disk.CrashClone(vfs.CrashCloneCfg{UnsyncedDataPercent: 50, RNG: random}))
			return nil
		}
		for range due {
			if _, err := f.store.Checkpoint(f.ctx, applied.Load(), crash); err != nil {
				t.Error(err)
			}
		}
	})
	for i, e := range log {
		must(t, f.apply(e))
		applied.Add(1)
		if i%(len(log)/scaled(12)) == 0 {
			due <- struct{}{}
		}
	}
	close(due)
	checkpointer.Wait()
	for _, crashed := range crashes {
		g := openFixture(t, Config{FS: crashed})
		for _, e := range log[g.store.Position():] {
			must(t, g.apply(e))
		}
		g.model, g.options = f.model, f.options
		g.check()
		must(t, g.store.Check(g.ctx))
	}
}

func TestConcurrentUse(t *testing.T) {
	for name, pool := range map[string]int64{"cached": 0, "tiny pool": tinyPool} {
		t.Run(name, func(t *testing.T) {
			s := newSource(16)
			f := openFixture(t, Config{BufferPool: pool}).build(cheap, s.vectors(450))
			lasting, queries := maps.Clone(f.model), s.vectors(16)
			clear(f.model)
			log := f.history(s, scaled(2400))
			maps.Copy(f.model, lasting)

			var writers, others sync.WaitGroup
			var done atomic.Bool
			report := func(err error) {
				if err != nil {
					t.Error(err)
				}
			}
			for writer := range uint64(4) {
				writers.Go(func() {
					for _, e := range log {
						// Two writers insert each entry that stays.
						if e.Row%4 == writer || (e.Row+1)%4 == writer && f.model[e.Row] != nil {
							report(f.apply(e))
						}
					}
				})
			}
			for _, job := range []func(i int) error{
				func(i int) error { return f.readToTheEnd(queries[i%len(queries)], lasting) },
				func(int) error { _, err := f.store.Checkpoint(f.ctx, 0, nil); return err },
				func(int) error { return f.ix.Settle(f.ctx) },
			} {
				others.Go(func() {
					for i := 0; !done.Load(); i++ {
						report(job(i))
					}
				})
			}
			writers.Wait()
			done.Store(true)
			others.Wait()
			f.check()

			// Enough deletes for a compaction, beside searches.
			f.delete(f.someRows(s.Rand, len(f.model)/2)...)
			others.Go(func() { report(f.readToTheEnd(queries[0], f.model)) })
			f.check()
			others.Wait()
			f.checkpoint(1)
			f.restart()
			f.check()
		})
	}
}

// readToTheEnd fails if a search repeats an entry or misses one of expected.
func (f *fixture) readToTheEnd(query []byte, expected map[uint64][]byte) error {
	stream := f.ix.Search(f.ctx, query, k, 0)
	defer stream.Close()
	seen, found := map[uint64]bool{}, 0
	for {
		hit, ok, err := stream.Next()
		switch {
		case err != nil || !ok && found == len(expected):
			return err
		case !ok || seen[hit.Row]:
			return fmt.Errorf("the search ended or repeated itself at %+v, with %d of %d", hit, found, len(expected))
		case expected[hit.Row] != nil:
			found++
		}
		seen[hit.Row] = true
	}
}

func TestFullDisk(t *testing.T) {
	var full atomic.Bool
	disk := errorfs.Wrap(vfs.NewMem(), errorfs.InjectorFunc(func(op errorfs.Op) error {
		if full.Load() && op.Kind == errorfs.OpFileWriteAt {
			return syscall.ENOSPC
		}
		return nil
	}))
	s := newSource(16)
	f := openFixture(t, Config{FS: disk, BufferPool: 16 * vecfs.BlockSize}).build(cheap, s.vectors(1000))
	full.Store(true)
	for refused := 0; refused < 20; {
		entry := f.name(s.vectors(1))[0]
		if err := f.ix.Insert(f.ctx, entry); pgerr.Is(err, pgerr.DiskFull) {
			delete(f.model, entry.Row)
			refused++
		} else {
			must(t, err)
		}
	}
	f.delete(f.someRows(s.Rand, 100)...)
	f.wantRecall(s.vectors(20))
	if _, err := f.store.Checkpoint(f.ctx, 1, nil); !pgerr.Is(err, pgerr.DiskFull) {
		t.Errorf("a checkpoint gave %v", err)
	}
	full.Store(false)
	f.insert(s.vectors(50)...)
	f.checkpoint(1)
	f.restart()
	f.check()
}

func TestMemoryBudget(t *testing.T) {
	s := newSource(16)
	f := openFixture(t, Config{Resident: 60_000}).build(cheap, s.vectors(600))
	for f.ix.Admit(1) == nil {
		f.insert(s.vectors(1)...)
	}
	if err, used := f.ix.Admit(1), f.store.Stats().ResidentBytes; !pgerr.Is(err, pgerr.OutOfMemory) || used > 60_000 || used < 59_000 {
		t.Fatalf("with %d bytes used: %v", used, err)
	}
	f.delete(1, 2, 3)
	must(t, f.ix.Admit(3))
	other, err := f.store.Create(2, cheap)
	must(t, err)
	if err := other.Build(f.ctx, 1, sequence([]Entry{{1, 2, s.vectors(1)[0]}}), func(int) {}); !pgerr.Is(err, pgerr.OutOfMemory) {
		t.Errorf("a build gave %v", err)
	}
}

func (f *fixture) image() []byte {
	backup := f.store.Backup()
	defer backup.Close()
	var image bytes.Buffer
	_, err := backup.WriteTo(&image)
	must(f, err)
	return image.Bytes()
}

func openImage(tb testing.TB, image []byte) *fixture {
	disk := vfs.NewMem()
	file, err := disk.Create(testFile, vfs.WriteCategoryUnspecified)
	must(tb, err)
	_, err = file.Write(slices.Clone(image))
	must(tb, errors.Join(err, file.Close()))
	return openFixture(tb, Config{FS: disk})
}

func TestDamagedBlockIsReportedAndNeverBelieved(t *testing.T) {
	s := newSource(16)
	f := newFixture(t, cheap, s.vectors(600))
	f.checkpoint(1)
	image, query := f.image(), s.vectors(1)[0]
	atOpen, atSearch := 0, 0
	for at := 100; at < len(image); at += vecfs.BlockSize {
		image[at] ^= 1
		g := openImage(t, image)
		image[at] ^= 1
		if g.ix == nil {
			atOpen++
			if !slices.Equal(g.store.IDs(), []uint64{1}) || !pgerr.Is(g.store.Check(g.ctx), pgerr.IndexCorrupted) {
				t.Errorf("damage at %d is not reported", at)
			}
			must(t, g.store.Drop(1))
			g.build(cheap, nil)
			continue
		}
		stream := g.ix.Search(g.ctx, query, math.MaxInt32, 0)
		if _, _, err := stream.Next(); pgerr.Is(err, pgerr.IndexCorrupted) {
			atSearch++
		} else if hits := take(t, stream, math.MaxInt); !slices.Equal(hits, f.scan(query)[1:]) {
			t.Errorf("damage at %d changed the answer", at)
		}
		stream.Close()
	}
	if atOpen == 0 || atSearch == 0 {
		t.Errorf("damage was met %d times by Open and %d times by a search", atOpen, atSearch)
	}
}

func TestBackgroundWorkReportsDamage(t *testing.T) {
	var failing atomic.Bool
	disk := errorfs.Wrap(vfs.NewMem(), errorfs.InjectorFunc(func(op errorfs.Op) error {
		if failing.Load() && op.Kind == errorfs.OpFileReadAt {
			return syscall.EIO
		}
		return nil
	}))
	heard := make(chan error, 1)
	f := openFixture(t, Config{FS: disk, BufferPool: tinyPool, OnDamage: func(_ uint64, cause error) { heard <- cause }})
	f.build(cheap, newSource(16).vectors(600))
	failing.Store(true)
	f.delete(f.rows()[:100]...)
	if err := <-heard; !pgerr.Is(err, pgerr.IndexCorrupted) {
		t.Error(err)
	}
}

// FuzzSchema gives sound blocks any description, as only a fault of ours could.
// The store must refuse it, or else be safe to use.
func FuzzSchema(f *testing.F) {
	s := newSource(16)
	sample := newFixture(f, cheap, s.vectors(520))
	sample.insert(append(s.vectors(5), sample.model[1])...)
	sample.delete(1, 2)
	sample.checkpoint(1)
	image, vector := sample.image(), s.vectors(1)[0]
	sample.restart()
	sound := sample.ix.file.Schema()
	f.Add(sound)
	f.Add(sound[:len(sound)-1])
	f.Add(append([]byte{schemaVersion + 1}, sound[1:]...))
	f.Fuzz(func(t *testing.T, description []byte) {
		if s, err := decodeSchema(description); err == nil && s.Limit > 1<<16 {
			return // sound, and only slow
		}
		g := openImage(t, image)
		must(t, g.store.fs.Freeze(2, map[uint64][]byte{1: description}).Commit(nil))
		must(t, g.store.Close())
		store, err := Open(g.config)
		if errors.Is(err, vecfs.ErrNewerFormat) && order.Uint32(description) > schemaVersion {
			return
		}
		must(t, err)
		g.store, g.ix = store, store.Index(1)
		if g.ix == nil {
			if bytes.Equal(description, sound) {
				t.Fatal("a sound schema was refused")
			}
			return
		}
		errs := errors.Join(g.readToTheEnd(vector, nil), g.ix.Insert(g.ctx, Entry{0, 0, vector}), g.ix.Settle(g.ctx))
		if bytes.Equal(description, sound) {
			must(t, errs)
		}
	})
}
