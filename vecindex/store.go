package vecindex

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"yisql/bufmgr"
	"yisql/internal/base/pgerr"
	"yisql/internal/base/tasklet"
	"yisql/vecfs"
)

// Config says where a store lives and what it may use. Only Path is required.
type Config struct {
	FS       vfs.FS
	Path     string
	DirectIO bool // bypass the operating system's page cache
	// BufferPool is the memory for pages, in bytes. Zero means 256 MiB.
	BufferPool int64
	// Resident is the memory for codes and all else that is kept for each vector,
	// over all indexes, in bytes. Zero means 16 GiB.
	Resident  int64
	Scheduler *tasklet.Scheduler
	Log       zerolog.Logger
	// MayGrow, unless nil, may refuse the file another block, as a full disk would.
	MayGrow func() bool
	// OnDamage hears that an index's background work met a damaged block or panicked, and has stopped.
	OnDamage func(id uint64, cause error)
}

func (c Config) withDefaults() Config {
	c.BufferPool, c.Resident = cmp.Or(c.BufferPool, 256<<20), cmp.Or(c.Resident, 16<<30)
	if c.Scheduler == nil {
		c.Scheduler = tasklet.NewScheduler(runtime.GOMAXPROCS(0))
	}
	if c.OnDamage == nil {
		c.OnDamage = func(uint64, error) {}
	}
	return c
}

// Store is the indexes of one vector file. It is safe for concurrent use.
type Store struct {
	config   Config
	fs       *vecfs.FileSystem
	pool     *bufmgr.Pool
	resident atomic.Int64

	maintenance   sync.WaitGroup
	checkpointing sync.Mutex

	mu      sync.Mutex
	indexes map[uint64]*Index // nil once it is closed
	damaged map[uint64]error
}

// Open returns the store as of its last checkpoint, and creates it if there is none.
// An index that is damaged does not stop it. The error wraps [vecfs.ErrDamaged] if
// nothing can be read, and [vecfs.ErrNewerFormat] for the file of a later version.
func Open(config Config) (*Store, error) {
	s := &Store{config: config.withDefaults(), indexes: map[uint64]*Index{}, damaged: map[uint64]error{}}
	var err error
	if s.fs, err = vecfs.Open(vecfs.Config{FS: config.FS, Path: config.Path, DirectIO: config.DirectIO, MayGrow: config.MayGrow}); err != nil {
		return nil, err
	}
	if s.pool, err = bufmgr.New(s.config.BufferPool); err != nil {
		return nil, errors.Join(err, s.fs.Close())
	}
	maps.Copy(s.damaged, s.fs.Damaged())
	for _, file := range s.fs.Files() {
		switch ix, err := s.load(file); {
		case errors.Is(err, vecfs.ErrDamaged):
			s.damaged[file.ID()] = err
		case err != nil:
			return nil, errors.Join(fmt.Errorf("open vector index %d: %w", file.ID(), err), s.Close())
		default:
			s.indexes[ix.id] = ix
		}
	}
	for id, cause := range s.damaged {
		s.config.Log.Error().Err(cause).Uint64("index", id).Msg("a vector index is damaged")
	}
	for _, ix := range s.indexes {
		s.publish(ix)
	}
	return s, nil
}

// publish lets checkpoints hold a complete index, and starts its background work.
func (s *Store) publish(ix *Index) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.indexes[ix.id] != ix || ix.stopMaintenance != nil || !ix.acquire() {
		return
	}
	ctx, stop := context.WithCancel(context.Background())
	ix.stopMaintenance = stop
	s.maintenance.Go(func() {
		defer ix.release()
		ix.maintain(ctx)
	})
}

// Close loses what changed since the last checkpoint. No call may be under way.
func (s *Store) Close() error {
	s.mu.Lock()
	indexes := s.indexes
	s.indexes = nil
	s.mu.Unlock()
	if indexes == nil {
		return nil
	}
	for _, ix := range indexes {
		ix.abandon()
	}
	s.maintenance.Wait()
	return errors.Join(s.pool.Close(), s.fs.Close())
}

// abandon gives up the store's reference to an index that it no longer lists.
func (ix *Index) abandon() {
	if ix.stopMaintenance != nil {
		ix.stopMaintenance()
	}
	ix.release()
}

// IDs returns the ids of all indexes, damaged ones too, in order.
func (s *Store) IDs() []uint64 {
	s.mu.Lock()
	defer s.mu.Unlock()
	ids := slices.AppendSeq(slices.Collect(maps.Keys(s.indexes)), maps.Keys(s.damaged))
	slices.Sort(ids)
	return ids
}

// Index returns the index with that id, or nil if there is none or it was found damaged by Open.
func (s *Store) Index(id uint64) *Index {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.indexes[id]
}

// Create adds an empty index, which the caller must go on to Build or Drop.
func (s *Store) Create(id uint64, options Options) (*Index, error) {
	return s.CreateWithKeys(id, options, 0)
}

// CreateWithKeys is Create for an index whose entries have a value for each of that many filter keys.
func (s *Store) CreateWithKeys(id uint64, options Options, keys int) (*Index, error) {
	if keys < 0 || keys > MaxKeys {
		return nil, pgerr.New(pgerr.TooManyColumns, "a vector index cannot have more than %d filter keys", MaxKeys)
	}
	options = options.withDefaults()
	if err := options.validate(); err != nil {
		return nil, err
	}
	return s.create(id, options, keys, options.room())
}

func (s *Store) create(id uint64, options Options, keys, room int) (*Index, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.indexes == nil {
		return nil, errGone()
	}
	file, err := s.fs.Create(id)
	if err != nil {
		return nil, err
	}
	ix, err := newIndex(s, file, options, keys, room, 0)
	if err != nil {
		s.fs.Drop(id)
		return nil, err
	}
	s.indexes[id] = ix
	delete(s.damaged, id)
	return ix, nil
}

// Drop removes an index, if there is one. Its id is free at once, and its blocks
// when its last user has left.
func (s *Store) Drop(id uint64) error {
	s.mu.Lock()
	ix := s.indexes[id]
	delete(s.indexes, id)
	delete(s.damaged, id)
	if ix == nil {
		s.fs.Drop(id)
	} else {
		s.fs.Unlink(id)
	}
	s.mu.Unlock()
	if ix != nil {
		ix.abandon()
	}
	return nil
}

// Backup pins the last checkpoint, for copying.
func (s *Store) Backup() *vecfs.Backup { return s.fs.Backup() }

// Shrink gives the file's free blocks back to the operating system.
func (s *Store) Shrink() error { return s.fs.Shrink() }

// Check reads the last checkpoint back, and verifies its checksums and bitmaps. It
// also reports the indexes that Open found damaged.
func (s *Store) Check(ctx context.Context) (err error) {
	tasklet.Suspend(ctx, func() { err = s.fs.Check(ctx) })
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if err == nil {
		err = errors.Join(slices.Collect(maps.Values(s.damaged))...)
	}
	return classify(ctx, err)
}

// StoreStats describes a store's size and traffic.
type StoreStats struct {
	// FileBytes is what the file occupies, and UsedBytes how much of that holds indexes.
	FileBytes, UsedBytes int64
	// ResidentBytes counts toward Config.Resident. PoolBytes is the size of the buffer pool.
	ResidentBytes, PoolBytes int64
	// DirtyBytes of the pool have yet to be written.
	DirtyBytes                int64
	Hits, Misses              uint64
	BlocksRead, BlocksWritten uint64
}

// Stats returns the current figures.
func (s *Store) Stats() StoreStats {
	file, pool := s.fs.Stats(), s.pool.Stats()
	return StoreStats{
		FileBytes: file.FileBytes, UsedBytes: file.UsedBytes,
		ResidentBytes: s.resident.Load(), PoolBytes: int64(pool.Pages) * bufmgr.PageSize,
		DirtyBytes: int64(pool.Dirty) * bufmgr.PageSize,
		Hits:       pool.Hits, Misses: pool.Misses,
		BlocksRead: file.BlocksRead, BlocksWritten: file.BlocksWritten,
	}
}
