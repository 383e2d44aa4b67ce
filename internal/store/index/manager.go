package index

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"yisql/internal/base/tasklet"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/store/rowstore"
)

// Config is what a Manager needs.
type Config struct {
	Methods Methods
	Dir     string
	FS      vfs.FS
	// Files gives the memory and the kind of I/O of each derived method's file.
	Files FileConfig
	// Replicated means that the rows may come from a leader.
	Replicated bool
	Scheduler  *tasklet.Scheduler
	Log        zerolog.Logger
	// Rules binds an index's expressions, and Frames runs them, outside any session.
	Rules  func(*catalog.Catalog, *catalog.Index) (*plan.Rules, error)
	Frames Frames
}

// Manager builds and checks the indexes of a row store, and keeps the derived ones
// in step with it.
type Manager struct {
	rows   *rowstore.Store
	files  []methodFile
	config Config

	derived derivedSet // changed only under mu
	mu      sync.Mutex
	// unbound has the indexes that call a missing function, which any change of
	// the catalog may bring back. Under mu.
	unbound map[uint64]*catalog.Index
	// damage is what has been found in the files, for Check. Under mu.
	damage []error

	writers     writerSet
	feeder      feeder
	checkpoints checkpointer

	ctx        context.Context
	stop       context.CancelFunc
	background sync.WaitGroup
}

// Open opens the files of the derived methods. Their indexes are not in use until Start.
func Open(rows *rowstore.Store, config Config) (*Manager, error) {
	m := &Manager{rows: rows, config: config, unbound: map[uint64]*catalog.Index{}}
	m.derived.init()
	m.feeder.wake = make(chan struct{}, 1)
	for _, method := range config.Methods {
		if method.Derived == nil {
			continue
		}
		if err := m.openFile(method); err != nil {
			return nil, errors.Join(err, m.closeFiles())
		}
	}
	rows.ShareDisk(func() int64 { return m.FileStats().DirtyBytes })
	m.ctx, m.stop = context.WithCancel(context.Background())
	return m, nil
}

// Start takes up the indexes of the committed catalog, and returns when the
// log has been replayed into those that the files have. The rest are rebuilt in
// the background.
func (m *Manager) Start(committed *catalog.Catalog) error {
	if err := m.adopt(committed); err != nil {
		return err
	}
	adopted := slices.Collect(m.derived.all())
	m.Reconcile(func() *catalog.Catalog { return committed }, catalog.All[catalog.Object](committed))
	m.background.Go(m.feed)
	m.background.Go(m.checkpointRegularly)
	replayed := m.awaitFeeder(m.ctx, m.rows.LogEnd()) == nil
	for _, d := range adopted {
		if replayed {
			d.reached.Store(int32(ready))
		} else { // as on a full disk, which only a running server can empty
			m.background.Go(func() { _ = m.catchUp(m.ctx, d) })
		}
	}
	return nil
}

// Close checkpoints and closes the files.
func (m *Manager) Close() error {
	m.mu.Lock() // so that no rebuild starts once the wait has begun
	m.stop()
	m.mu.Unlock()
	m.background.Wait()
	var err error
	if m.feeder.started.Load() {
		if err = m.advance(context.Background(), m.rows.LogEnd()); err == nil {
			err = m.Checkpoint(context.Background())
		}
	}
	return errors.Join(err, m.closeFiles())
}

// Settle waits for the deferred work on a table, or with nil on all: purging
// what no snapshot holds back, and mending the indexes after it.
func (m *Manager) Settle(ctx context.Context, table *catalog.Table) error {
	if err := m.rows.Purge(ctx); err != nil {
		return err
	}
	if err := m.awaitFeeder(ctx, m.rows.LogEnd()); err != nil {
		return err
	}
	for d := range m.derived.all() {
		if d.stage() == ready && (table == nil || d.def.Table == table.OID) {
			if err := d.structure.Settle(ctx); err != nil && !m.Lost(d.def, d.structure, err) {
				return err
			}
		}
	}
	return nil
}

// DiskBytes returns the size of an index. A derived one has none while it is rebuilt.
func (m *Manager) DiskBytes(def *catalog.Index) int64 {
	method := m.config.Methods.Of(def)
	if method.Derived == nil {
		return m.rows.SpaceBytes(rowstore.Space(def.Space))
	}
	stats, _ := m.Stats(def)
	return stats.DiskBytes
}

// Stats describes a derived index, and reports false while it is rebuilt.
func (m *Manager) Stats(def *catalog.Index) (Stats, bool) {
	if structure := m.Structure(def); structure != nil {
		return m.config.Methods.Of(def).Derived.Stats(structure), true
	}
	return Stats{}, false
}
