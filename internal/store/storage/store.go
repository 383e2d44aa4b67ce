package storage

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"yisql/internal/base/tasklet"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/store/rowstore"
	"yisql/vecfs"
	"yisql/vecindex"
)

// The two stores, within the data folder.
const (
	rowsFolder = "rows"
	graphsFile = "vectors.yi"
)

// Config is what a Store needs.
type Config struct {
	Dir string
	FS  vfs.FS
	// Rows and Graphs configure the two stores; Open fills in their places.
	Rows      rowstore.Config
	Graphs    vecindex.Config
	Scheduler *tasklet.Scheduler
	Log       zerolog.Logger
	// Rules binds an index's expressions, and Frames runs them, outside any session.
	Rules  func(*catalog.Catalog, *catalog.Index) (*plan.Rules, error)
	Frames Frames
}

// Store is the row store and the graphs that are derived from it.
type Store struct {
	Rows   *rowstore.Store
	file   *vecindex.Store
	config Config

	graphs graphSet // changed only under mu
	mu     sync.Mutex
	// unbound has the indexes that call a missing function, which any change of
	// the catalog may bring back. Under mu.
	unbound map[uint64]*catalog.Index
	// damage is what has been found in the vector file, for Check. Under mu.
	damage []error

	writers     writerSet
	follower    follower
	checkpoints checkpointer

	ctx        context.Context
	stop       context.CancelFunc
	background sync.WaitGroup
}

// Open opens both stores. The graphs are not in use until Start.
func Open(config Config) (*Store, error) {
	s := &Store{config: config, unbound: map[uint64]*catalog.Index{}}
	s.graphs.init()
	s.follower.wake = make(chan struct{}, 1)
	if err := checkFolder(config.FS, config.Dir); err != nil {
		return nil, err
	}
	if err := config.FS.MkdirAll(config.Dir, 0o700); err != nil {
		return nil, err
	}
	rows := config.Rows
	rows.Dir, rows.FS, rows.Log = config.FS.PathJoin(config.Dir, rowsFolder), config.FS, config.Log
	var err error
	if s.Rows, err = rowstore.Open(rows); err != nil {
		return nil, err
	}
	if err := errors.Join(s.openGraphs(), s.removeBackups()); err != nil {
		if s.file != nil {
			err = errors.Join(err, s.file.Close())
		}
		return nil, errors.Join(err, s.Rows.Close())
	}
	s.ctx, s.stop = context.WithCancel(context.Background())
	return s, nil
}

// Exists reports whether dir holds a store.
func Exists(fs vfs.FS, dir string) bool {
	_, err := fs.Stat(fs.PathJoin(dir, rowsFolder))
	return err == nil
}

// ReplaceRows moves a copy of another server's rows into a folder that is not
// open. The graphs go first, so that none can outlive its rows. If it is
// interrupted it must be called again.
func ReplaceRows(fs vfs.FS, dir, copyDir string) error {
	folder, err := fs.OpenDir(dir)
	if err != nil {
		return err
	}
	defer folder.Close()
	rows := fs.PathJoin(dir, rowsFolder)
	if err := errors.Join(fs.RemoveAll(fs.PathJoin(dir, graphsFile)), fs.RemoveAll(rows), folder.Sync()); err != nil {
		return err
	}
	return errors.Join(fs.Rename(copyDir, rows), folder.Sync())
}

func (s *Store) openGraphs() (err error) {
	graphs := s.config.Graphs
	graphs.Path, graphs.FS = s.config.FS.PathJoin(s.config.Dir, graphsFile), s.config.FS
	graphs.Scheduler, graphs.Log, graphs.OnDamage = s.config.Scheduler, s.config.Log, s.damaged
	graphs.MayGrow = func() bool { return s.Rows.MayTake(vecfs.BlockSize) }
	s.file, err = vecindex.Open(graphs)
	if errors.Is(err, vecfs.ErrDamaged) {
		s.config.Log.Error().Err(err).Msg("the vector file is damaged; its indexes will be rebuilt")
		s.damage = append(s.damage, fmt.Errorf("%s: %w", graphsFile, err))
		if err = s.config.FS.Remove(graphs.Path); err == nil {
			s.file, err = vecindex.Open(graphs)
		}
	}
	if err != nil {
		return fmt.Errorf("opening %s: %w", graphs.Path, err)
	}
	s.Rows.ShareDisk(func() int64 { return s.file.Stats().DirtyBytes })
	return nil
}

// Start takes up the graphs of the committed catalog, and returns when the
// log has been replayed into those that the file has. The rest are rebuilt in
// the background.
func (s *Store) Start(committed *catalog.Catalog) error {
	if err := s.adopt(committed); err != nil {
		return err
	}
	adopted := slices.Collect(s.graphs.all())
	s.Reconcile(func() *catalog.Catalog { return committed }, catalog.All[catalog.Object](committed))
	s.background.Go(s.follow)
	s.background.Go(s.checkpointRegularly)
	replayed := s.awaitFollower(s.ctx, s.Rows.LogEnd()) == nil
	for _, g := range adopted {
		if replayed {
			g.reached.Store(int32(ready))
		} else { // as on a full disk, which only a running server can empty
			s.background.Go(func() { _ = s.catchUp(s.ctx, g) })
		}
	}
	return nil
}

// Close checkpoints and closes both stores.
func (s *Store) Close() error {
	s.mu.Lock() // so that no rebuild starts once the wait has begun
	s.stop()
	s.mu.Unlock()
	s.background.Wait()
	var err error
	if s.follower.started.Load() {
		if err = s.advance(context.Background(), s.Rows.LogEnd()); err == nil {
			err = s.Checkpoint(context.Background())
		}
	}
	return errors.Join(err, s.file.Close(), s.Rows.Close())
}

// Settle waits for the deferred work on a table, or with nil on all: purging
// what no snapshot holds back, and mending the graphs after it.
func (s *Store) Settle(ctx context.Context, table *catalog.Table) error {
	if err := s.Rows.Purge(ctx); err != nil {
		return err
	}
	if err := s.awaitFollower(ctx, s.Rows.LogEnd()); err != nil {
		return err
	}
	for g := range s.graphs.all() {
		if g.stage() == ready && (table == nil || g.def.Table == table.OID) {
			if err := g.index.Settle(ctx); err != nil && !s.Lost(g.def, g.index, err) {
				return err
			}
		}
	}
	return nil
}

// FileStats describes the vector file and its buffer pool.
func (s *Store) FileStats() vecindex.StoreStats { return s.file.Stats() }
