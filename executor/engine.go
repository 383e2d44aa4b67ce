package executor

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"
	"golang.org/x/sync/semaphore"

	"yisql/internal/catalog"
	"yisql/internal/eval"
	"yisql/internal/operator"
	"yisql/internal/plan"
	"yisql/internal/replica"
	"yisql/internal/rowstore"
	"yisql/internal/spill"
	"yisql/internal/storage"
	"yisql/internal/tasklet"
	"yisql/internal/types"
	"yisql/sql"
	"yisql/vecindex"
)

// Config describes an Engine. Only Dir is required.
type Config struct {
	Dir string
	// MustExist refuses to make a new data folder.
	MustExist bool
	// FS holds the folder; nil is the operating system's.
	FS vfs.FS
	// Memory is the budget of the whole process in bytes, and BufferPool the part
	// of it that caches index pages.
	Memory, BufferPool int64
	// DirectIO reads and writes the index file past the system's page cache.
	DirectIO bool
	// Password, unless empty, becomes that of the first superuser.
	Password string
	// SlowStatement is the duration above which a statement is logged; 0 logs none.
	SlowStatement time.Duration
	Log           zerolog.Logger
	// Group makes the engine a member of a group of replicas; FS must then be nil.
	// Without it a member's folder opens read-only.
	Group *Group
}

// Engine is an open data folder. It is safe for concurrent use.
type Engine struct {
	config    Config
	memory    memoryPlan
	store     *storage.Store
	scheduler *tasklet.Scheduler
	budget    *operator.Budget
	spill     *spill.Folder
	tokens    tokenBudget
	prepared  *semaphore.Weighted // bytes, for prepared statements
	opened    time.Time
	member    *replica.Member // nil on a single server

	catalogs catalogStore
	// outdated are the indexes that had to be built again when the folder opened.
	outdated []*catalog.Index
	// startVerifier stands in for a password that a follower could not store.
	startVerifier string

	mu       sync.Mutex
	sessions map[uint32]*Session
	lastPID  uint32

	statements, failures atomic.Uint64
}

// Open opens a data folder, and recovers it if it was not closed.
func Open(config Config) (*Engine, error) {
	if config.FS == nil {
		config.FS = vfs.Default
	}
	if config.MustExist && !storage.Exists(config.FS, config.Dir) {
		return nil, errors.New("this is not a yisql data folder")
	}
	e := &Engine{
		config:    config,
		memory:    planMemory(cmp.Or(config.Memory, defaultMemory), config.BufferPool),
		scheduler: tasklet.NewPreemptiveScheduler(tasklet.Processors()),
		opened:    time.Now(),
		sessions:  map[uint32]*Session{},
	}
	e.budget = operator.NewBudget(e.memory.queries)
	e.tokens = newTokenBudget(cmp.Or(config.Memory, defaultMemory))
	e.prepared = semaphore.NewWeighted(e.memory.prepared)
	err := e.openMember()
	if err != nil {
		return nil, err
	}
	if e.store, err = storage.Open(e.storageConfig()); err != nil {
		return nil, errors.Join(err, e.closeMember())
	}
	if err := e.start(); err != nil {
		return nil, errors.Join(err, e.Close())
	}
	if e.member != nil {
		e.member.Start(e.store.Rows, e.lead)
	}
	return e, nil
}

func (e *Engine) storageConfig() storage.Config {
	background := &operator.Environment{Budget: e.budget, Scope: eval.Scope{Env: &types.Env{ExtraFloatDigits: 1}}, Host: noSession{}}
	return storage.Config{
		Dir: e.config.Dir, FS: e.config.FS, Scheduler: e.scheduler, Log: e.config.Log,
		Rows:   rowstore.Config{Memory: e.memory.rows, Replicated: e.inGroup(), OnCatalogCommit: e.catalogCommitted},
		Graphs: vecindex.Config{BufferPool: e.memory.pool, Resident: e.memory.codes, DirectIO: e.config.DirectIO},
		Rules:  indexRules,
		Frames: background.Frame,
	}
}

func (e *Engine) start() error {
	if err := e.openSpill(); err != nil {
		return err
	}
	e.catalogs.rows = e.store.Rows
	if _, err := e.catalogs.load(nil); err != nil {
		return err
	}
	if err := e.store.Start(e.catalogs.committed()); err != nil {
		return err
	}
	if err := e.setStartPassword(); err != nil {
		return err
	}
	e.outdated = outdatedIndexes(e.catalogs.committed())
	if e.inGroup() {
		return nil
	}
	return e.upgradeIndexes()
}

// lead does what only the leader of a group can, once this member has become that.
func (e *Engine) lead() {
	e.adoptStartPassword()
	if err := e.upgradeIndexes(); err != nil {
		e.config.Log.Error().Err(err).Msg("could not rebuild the outdated indexes; the next leader will")
	}
}

// catalogCommitted runs after each commit that changed the catalog.
func (e *Engine) catalogCommitted(rows []rowstore.RowID) {
	changed, err := e.catalogs.load(rows)
	if err != nil {
		e.config.Log.Error().Err(err).Msg("cannot read the catalog; no statement will run until a restart")
		e.catalogs.fault.Store(&err)
		return
	}
	e.store.Reconcile(e.catalogs.committed, changed)
}

func indexRules(c *catalog.Catalog, index *catalog.Index) (*plan.Rules, error) {
	path := catalog.Path{Catalog: c, Database: c.DatabaseOf(index.Table)}
	return sql.Rules(&sql.Environment{Path: path}, catalog.Get[*catalog.Table](c, index.Table))
}

// Close checkpoints and closes the folder. All sessions must have been closed.
func (e *Engine) Close() error { return errors.Join(e.closeMember(), e.store.Close()) }

// Check verifies both stores, and that they agree. Nothing may write meanwhile.
func (e *Engine) Check(ctx context.Context) error { return e.store.Check(ctx, e.catalogs.committed()) }

// Health returns why the engine cannot serve, or nil if it can.
func (e *Engine) Health() error {
	if fault := e.catalogs.fault.Load(); fault != nil {
		return *fault
	}
	return cmp.Or(e.store.Rows.Err(), e.Err())
}

// HeapLimit is the part of the memory that the Go runtime may use.
func (e *Engine) HeapLimit() int64 { return e.memory.heap }

func (e *Engine) isStandby() bool { return !e.store.Rows.IsPrimary() }
