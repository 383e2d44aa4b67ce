package executor

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"
	"golang.org/x/sync/semaphore"

	"yisql/executor/internal/operator"
	"yisql/executor/internal/run"
	"yisql/internal/base/tasklet"
	"yisql/internal/lang/catalog"
	"yisql/internal/store"
	"yisql/internal/store/archive"
	"yisql/internal/store/index"
	"yisql/internal/store/rowstore"

	// These register their statements, functions and watchers with the runner.
	_ "yisql/executor/internal/command"
	_ "yisql/executor/internal/fkey"
	_ "yisql/executor/internal/sysfunc"
	_ "yisql/executor/internal/trigger"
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
	archive   Archive
	memory    memoryPlan
	server    run.Server
	scheduler *tasklet.Scheduler
	tokens    tokenBudget
	prepared  *semaphore.Weighted // bytes, for prepared statements
	archiver  *archive.Archiver   // nil without an archive

	// outdated are the indexes that had to be built again when last looked for.
	outdated atomic.Pointer[[]*catalog.Index]
	// startVerifier stands in for a password that a follower could not store.
	startVerifier string

	statements, failures atomic.Uint64
}

// Open opens a data folder, and recovers it if it was not closed.
func Open(config Config) (*Engine, error) { return OpenArchived(config, Archive{}) }

// OpenArchived is Open for an engine that keeps a continuous backup. Config.FS must be nil.
func OpenArchived(config Config, backup Archive) (*Engine, error) {
	if config.FS == nil {
		config.FS = vfs.Default
	}
	if config.MustExist && !store.Exists(config.FS, config.Dir) {
		return nil, errors.New("this is not a yisql data folder")
	}
	e := &Engine{
		config:    config,
		archive:   backup,
		memory:    planMemory(cmp.Or(config.Memory, defaultMemory), config.BufferPool),
		scheduler: tasklet.NewPreemptiveScheduler(tasklet.Processors()),
	}
	e.server.Started, e.server.MaxLocks = time.Now(), e.memory.locks
	e.server.Budget = operator.NewBudget(e.memory.queries)
	e.tokens = newTokenBudget(cmp.Or(config.Memory, defaultMemory))
	e.prepared = semaphore.NewWeighted(e.memory.prepared)
	err := e.openMember()
	if err != nil {
		return nil, err
	}
	if e.server.Store, err = store.Open(e.storeConfig()); err != nil {
		return nil, errors.Join(err, e.closeMember())
	}
	if err := e.start(); err != nil {
		return nil, errors.Join(err, e.Close())
	}
	if err := e.startArchiver(); err != nil {
		return nil, errors.Join(err, e.Close())
	}
	if e.server.Member != nil {
		e.server.Member.Start(e.server.Store.Rows, e.lead)
	}
	return e, nil
}

func (e *Engine) storeConfig() store.Config {
	return store.Config{
		Dir: e.config.Dir, FS: e.config.FS, Scheduler: e.scheduler, Log: e.config.Log,
		Rows: rowstore.Config{
			Memory: e.memory.rows, Replicated: e.inGroup(), JournalBytes: e.journalBytes(), OnCatalogCommit: e.catalogCommitted,
		},
		Files:  index.FileConfig{BufferPool: e.memory.pool, Resident: e.memory.codes, DirectIO: e.config.DirectIO},
		Rules:  run.IndexRules,
		Frames: run.Background(e.server.Budget).Frame,
	}
}

func (e *Engine) start() error {
	if err := e.openSpill(); err != nil {
		return err
	}
	if err := e.server.Catalogs.Open(e.server.Store.Rows); err != nil {
		return err
	}
	if err := e.server.Store.Start(e.server.Catalogs.Committed()); err != nil {
		return err
	}
	if err := e.setStartPassword(); err != nil {
		return err
	}
	e.findOutdated()
	if e.inGroup() {
		return nil
	}
	e.dropAbandoned()
	return e.upgradeIndexes()
}

// lead does what only the leader of a group can, once this member has become that.
func (e *Engine) lead() {
	e.adoptStartPassword()
	e.dropAbandoned()
	if err := e.upgradeIndexes(); err != nil {
		e.config.Log.Error().Err(err).Msg("could not rebuild the outdated indexes; the next leader will")
	}
}

// catalogCommitted runs after each commit that changed the catalog.
func (e *Engine) catalogCommitted(rows []rowstore.RowID) {
	changed, err := e.server.Catalogs.Load(rows)
	if err != nil {
		e.config.Log.Error().Err(err).Msg("cannot read the catalog; no statement will run until a restart")
		return
	}
	// A member's log can have definitions from format 1 that its rows lacked when it opened.
	if slices.ContainsFunc(changed, mayBeOutdated) {
		e.findOutdated()
	}
	e.server.Store.Reconcile(e.server.Catalogs.Committed, changed)
}

// Close checkpoints and closes the folder. All sessions must have been closed.
func (e *Engine) Close() error {
	if e.archiver != nil {
		e.archiver.Stop()
	}
	err := errors.Join(e.closeMember(), e.server.Store.Close())
	if e.archiver != nil && err == nil {
		e.archiver.Finish()
	}
	return err
}

// Check verifies both stores, and that they agree. Nothing may write meanwhile.
func (e *Engine) Check(ctx context.Context) error {
	return e.server.Store.Check(ctx, e.server.Catalogs.Committed())
}

// Health returns why the engine cannot serve, or nil if it can.
func (e *Engine) Health() error {
	return cmp.Or(e.server.Catalogs.Err(), e.server.Store.Rows.Err(), e.Err())
}

// HeapLimit is the part of the memory that the Go runtime may use.
func (e *Engine) HeapLimit() int64 { return e.memory.heap }
