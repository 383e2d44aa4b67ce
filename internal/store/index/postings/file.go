package postings

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"sync"
	"sync/atomic"

	"yisql/bufmgr"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/store/index"
	"yisql/vecfs"
)

// The file divides FileConfig.Resident by these, for its cache of pages, for what
// segments keep in memory, and for one memtable.
const poolDivisor, residentDivisor, memtableDivisor = 4, 4, 32

const (
	largestMemtable = 32 << 20
	// firstSegment sets the ids of segments' files apart from those of manifests.
	firstSegment = 1 << 63
)

// file holds every index of the method.
type file struct {
	config index.FileConfig
	// storage is nil until there has been an index.
	storage atomic.Pointer[storage]
	// resident and buffered are the memory of segments and of memtables.
	resident, buffered atomic.Int64
	// current is the part of resident that is not a merge's second copy of some rows.
	current atomic.Int64
	// changed means that a merge has left work for a checkpoint.
	changed     atomic.Bool
	lastSegment atomic.Uint64

	wake    chan struct{}
	stop    context.CancelFunc
	mergers sync.WaitGroup

	// mu keeps the set of segments still while a checkpoint lists it.
	mu sync.Mutex
	// indexes has nil for one that is damaged.
	indexes map[uint64]*structure
	// stored means that the checkpoint on disk may hold an index.
	stored bool
}

type storage struct {
	fs   *vecfs.FileSystem
	pool *bufmgr.Pool
}

func openFile(config index.FileConfig) (index.File, error) {
	f := &file{config: config, indexes: map[uint64]*structure{}, wake: make(chan struct{}, 1)}
	f.lastSegment.Store(firstSegment)
	if _, err := config.FS.Stat(config.Path); errors.Is(err, os.ErrNotExist) {
		return f, nil
	}
	if err := f.openStorage(); err != nil {
		return nil, err
	}
	if err := f.load(); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return f, nil
}

func (f *file) openStorage() error {
	c := f.config
	fs, err := vecfs.Open(vecfs.Config{FS: c.FS, Path: c.Path, DirectIO: c.DirectIO, MayGrow: c.MayGrow})
	if err != nil {
		return err
	}
	pool, err := bufmgr.New(c.Resident / poolDivisor)
	if err != nil {
		return errors.Join(err, fs.Close())
	}
	f.storage.Store(&storage{fs, pool})
	var ctx context.Context
	ctx, f.stop = context.WithCancel(context.Background())
	for range mergers {
		f.mergers.Go(func() { f.keepMerging(ctx) })
	}
	return nil
}

func (f *file) IDs() []uint64 {
	f.mu.Lock()
	defer f.mu.Unlock()
	return slices.Sorted(maps.Keys(f.indexes))
}

func (f *file) Structure(id uint64) index.Structure {
	f.mu.Lock()
	defer f.mu.Unlock()
	if ix := f.indexes[id]; ix != nil {
		return ix
	}
	return nil
}

func (f *file) builtIndexes() (built []*structure) {
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, ix := range f.indexes {
		if ix != nil && ix.built.Load() {
			built = append(built, ix)
		}
	}
	return built
}

func (f *file) Create(def *catalog.Index) (index.Structure, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.storage.Load() == nil {
		if err := f.openStorage(); err != nil {
			return nil, classify(context.Background(), err)
		}
	}
	if _, err := f.storage.Load().fs.Create(def.Space); err != nil {
		return nil, err
	}
	options := def.Postings
	ix := &structure{id: def.Space, owner: f, settings: settings{metrics[options.Operator], options.K1, options.B}}
	f.indexes[ix.id] = ix
	return ix, nil
}

func (f *file) createSegmentFile() (*vecfs.File, error) {
	return f.storage.Load().fs.Create(f.lastSegment.Add(1))
}

// retire takes a segment out of later checkpoints. Those who read it may go on.
func (f *file) retire(s *segment) {
	f.storage.Load().fs.Unlink(s.info.ID)
	s.release()
}

func (f *file) Drop(id uint64) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	ix, known := f.indexes[id]
	if !known {
		return nil
	}
	delete(f.indexes, id)
	f.storage.Load().fs.Drop(id)
	if ix != nil {
		ix.dropped.Store(true)
		for _, s := range ix.empty() {
			f.current.Add(-s.memory)
			f.retire(s)
		}
	}
	return nil
}

// isFull also holds the memtables of many indexes to a few times the limit of one.
func (f *file) isFull(t *memtable) bool {
	limit := min(f.config.Resident/memtableDivisor, largestMemtable)
	return len(t.rows) == memtableDocs || t.bytes > limit || t.bytes > limit/64 && f.buffered.Load() > 3*limit
}

// admit leaves out replaced segments that are still read, or every merge of a large
// index would fail some inserts. They count in Memory, which has its own limit.
func (f *file) admit(count int) error {
	if f.current.Load()+int64(count)*residentDocBytes > f.config.Resident/residentDivisor {
		return pgerr.New(pgerr.OutOfMemory, "out of memory for the rows of BM25 and sparsevec indexes").
			WithHint("Start the server with a larger --memory.")
	}
	return nil
}

func (f *file) Memory() int64 {
	s := f.storage.Load()
	if s == nil || f.resident.Load()+f.buffered.Load() == 0 {
		return 0
	}
	return f.resident.Load() + f.buffered.Load() + int64(s.pool.Stats().Resident)*bufmgr.PageSize
}

// Position asks for none of the log while there is no file.
func (f *file) Position() uint64 {
	if s := f.storage.Load(); s != nil {
		return s.fs.Position()
	}
	return math.MaxUint64
}

func (f *file) Backup() index.Copy {
	if s := f.storage.Load(); s != nil {
		return s.fs.Backup()
	}
	return nil
}

func (f *file) Shrink() error {
	if s := f.storage.Load(); s != nil {
		return s.fs.Shrink()
	}
	return nil
}

func (f *file) Stats() index.FileStats {
	s := f.storage.Load()
	if s == nil {
		return index.FileStats{}
	}
	const compression = 4 // of a memtable, at least, when it is written out
	disk, cache := s.fs.Stats(), s.pool.Stats()
	stats := index.FileStats{
		FileBytes: disk.FileBytes, UsedBytes: disk.UsedBytes, DirtyBytes: f.buffered.Load() / compression,
		Hits: cache.Hits, Misses: cache.Misses,
	}
	if f.changed.Load() {
		stats.DirtyBytes += vecfs.BlockSize
	}
	return stats
}

func (f *file) Check(ctx context.Context) error {
	if s := f.storage.Load(); s != nil {
		if err := s.fs.Check(ctx); err != nil {
			return fmt.Errorf("%s: %w", fileName, err)
		}
	}
	return nil
}

func (f *file) Close() error {
	s := f.storage.Load()
	if s == nil {
		return nil
	}
	f.stopMergers()
	return errors.Join(s.pool.Close(), s.fs.Close())
}

func (f *file) stopMergers() {
	f.stop()
	f.mergers.Wait()
}
