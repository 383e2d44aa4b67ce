package rowstore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cockroachdb/pebble/v2"
	wal "github.com/cockroachdb/pebble/v2/record"
	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"yisql/internal/base/pgerr"
	"yisql/internal/store/lock"
)

var errClosed error = pgerr.New(pgerr.AdminShutdown, "the row store is closed")

// Config is what a Store needs.
type Config struct {
	Dir string
	FS  vfs.FS // the real one if nil
	Log zerolog.Logger
	// Memory is shared by Pebble's cache and memtables, and the cache of rows.
	Memory int64
	// Replicated makes the store a member of a group. It writes only while it leads.
	Replicated bool
	// JournalBytes, unless zero, is how much of its latest history the store keeps for an archive.
	JournalBytes int
	// OnCatalogCommit runs when a commit that wrote the Catalog has become visible,
	// here or from a leader, before Commit returns and its waiters wake. It is told
	// which rows may have changed, or nil if that is not known.
	OnCatalogCommit func(rows []RowID)

	maxBacklog int32 // for tests
}

// Store holds the rows of one database.
type Store struct {
	config Config
	db     *pebble.DB
	folder *pebble.Lock
	locks  *lock.Manager
	failed atomic.Pointer[error]

	damage       atomic.Pointer[error] // the first that Pebble found
	damagedFiles sync.Map              // a set of paths

	// mu admits one writer. It is never held across a wait, except for Pebble to catch up.
	mu      sync.Mutex
	epoch   uint64
	lastID  uint64 // of spaces and vectors
	batch   batch
	record  record
	probe   []byte
	garbage garbage
	journal *journal // nil unless one is kept
	// group is nil on a single server. It is set once, and its fields are under mu.
	group *group
	// leading is the epoch while this server may start changes, and else 0.
	leading atomic.Uint64

	txns      txnTable
	heads     headCache
	counts    countTable
	log       vectorLog
	sequences sync.Map // Space to *counter
	syncs     syncQueue
	purger    purger
	disk      diskGuard
	compactor compactor
	cursors   cursorList

	commits, rollbacks, oldVersionsRead atomic.Uint64

	ctx        context.Context
	stop       context.CancelFunc
	background sync.WaitGroup
}

// Open opens or creates a store. Transactions that were open when it last
// stopped are rolled back in the background; in a group, by the next epoch.
func Open(config Config) (_ *Store, err error) {
	if config.FS == nil {
		config.FS = vfs.Default
	}
	config.maxBacklog = cmp.Or(config.maxBacklog, maxBacklog)
	memory := max(config.Memory, minMemory)
	s := &Store{config: config, locks: lock.NewManager(), garbage: garbage{}}
	s.log.grew, s.purger.due, s.purger.turn = make(chan struct{}, 1), make(chan struct{}, 1), make(chan struct{}, 1)
	s.compactor.due, s.cursors.due = make(chan struct{}, 1), make(chan struct{}, 1)
	s.syncs.sync = s.Sync
	s.heads.init(memory / 3)
	memory -= memory / 3
	s.disk.fs, s.disk.dir, s.disk.reserve = config.FS, config.Dir, uint64(6*memtableBytes(memory)+64<<20)

	version, err := checkFormat(config.FS, config.Dir)
	if err != nil {
		return nil, err
	}
	if err := config.FS.MkdirAll(config.Dir, 0o700); err != nil {
		return nil, err
	}
	if s.folder, err = pebble.LockDirectory(config.Dir, config.FS); err != nil {
		return nil, fmt.Errorf("cannot lock %s (%w): if it is in use by another yisql, stop that one or choose another folder", config.Dir, err)
	}
	s.ctx, s.stop = context.WithCancel(context.Background())
	defer func() {
		if err != nil {
			_ = s.release()
		}
	}()
	s.disk.allows() // on a full disk this gives up the ballast, which recovery needs
	options := s.pebbleOptions(memory)
	// If its manifest were lost, Pebble would start afresh and delete every file.
	options.ErrorIfNotExists = version != 0
	s.db, err = pebble.Open(config.Dir, options)
	if errors.Is(err, pebble.ErrDBDoesNotExist) {
		return nil, fmt.Errorf("%s is damaged: it has no manifest; restore the folder from a backup", config.Dir)
	} else if pebble.IsCorruptionError(err) || errors.Is(err, wal.ErrUnexpectedEOF) {
		return nil, fmt.Errorf("%s is damaged (%w); restore the folder from a backup", config.Dir, err)
	} else if err != nil {
		return nil, fmt.Errorf("opening %s: %w", config.Dir, err)
	}
	if version != formatVersion {
		if err := writeFormat(config.FS, config.Dir); err != nil {
			return nil, err
		}
	}
	if err := s.recover(); err != nil {
		return nil, err
	}
	s.background.Go(s.compactRegularly)
	s.background.Go(s.suspendCursorsRegularly)
	s.background.Go(s.purgeRegularly)
	s.background.Go(s.reclaimRegularly)
	return s, nil
}

// Close stops the store. Every cursor must be closed by now.
func (s *Store) Close() error {
	var err error
	if s.failure() == nil && s.group == nil {
		err = s.returnSpareValues()
	}
	if s.failure() == nil {
		err = errors.Join(err, s.Sync())
		s.flush() // so that nothing depends on the files named .log, which people delete
	}
	return errors.Join(err, s.release())
}

func (s *Store) release() (err error) {
	s.mu.Lock()
	s.failed.CompareAndSwap(nil, &errClosed)
	folder := s.folder
	s.folder = nil
	s.mu.Unlock()
	if folder == nil {
		return nil
	}
	s.stop()
	s.wakeAll()
	s.background.Wait()
	if failure := s.failure(); !errors.Is(failure, errClosed) {
		// Pebble may hold its own locks for good after a failed write.
		return errors.Join(failure, s.abandon(), folder.Close())
	}
	if s.db != nil {
		err = s.db.Close()
	}
	return errors.Join(err, folder.Close())
}

// abandon closes a failed Pebble, if it lets us.
func (s *Store) abandon() error {
	if s.db == nil {
		return nil
	}
	closed := make(chan struct{})
	go func() {
		defer close(closed)
		defer func() { _ = recover() }()
		_ = s.db.Close() // it can only repeat the failure
	}()
	select {
	case <-closed:
		return nil
	case <-time.After(time.Second):
		return errors.New("the failed row store did not close")
	}
}

// Locks returns the manager through which transactions wait for each other.
func (s *Store) Locks() *lock.Manager { return s.locks }

// Sync makes every write so far durable.
func (s *Store) Sync() error {
	// Pebble would skip an empty batch.
	return s.writeLocally(true, func(b *batch) error { return b.raw.LogData(nil, nil) })
}

// Backup copies the store as it is now into a new folder, which opens as a store.
func (s *Store) Backup(dir string) error {
	if err := s.Sync(); err != nil {
		return err
	}
	if err := s.db.Checkpoint(dir, pebble.WithFlushedWAL()); err != nil {
		return err
	}
	if err := s.failure(); err != nil {
		return err
	}
	return writeFormat(s.config.FS, dir)
}

// Stats describes a store since it opened.
type Stats struct {
	// Commits and Rollbacks count the transactions that wrote or locked a row.
	Commits, Rollbacks uint64
	OpenTransactions   int
	// Unpurged is the number of commits whose old versions are still kept.
	Unpurged  uint64
	DiskBytes int64
	// MemtableBytes includes the memtables that are flushed, but still being read.
	MemtableBytes int64
	// OldVersionsRead counts the steps that readers took from a row's version to the one before.
	OldVersionsRead uint64
	// DiskFull says that inserts and updates are being refused.
	DiskFull bool
}

// Stats returns the present figures.
func (s *Store) Stats() Stats {
	horizon, end := s.txns.purgeable()
	engine := s.db.Metrics()
	return Stats{
		Commits: s.commits.Load(), Rollbacks: s.rollbacks.Load(), OpenTransactions: len(s.txns.list(nil)), Unpurged: end - horizon,
		DiskBytes: int64(engine.DiskSpaceUsage()), DiskFull: s.disk.allows() < needRoom,
		MemtableBytes: int64(engine.MemTable.Size + engine.MemTable.ZombieSize), OldVersionsRead: s.oldVersionsRead.Load(),
	}
}

func (s *Store) locked(f func() error) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return f()
}

// newID returns an id for a space or a vector. The caller holds the mutex.
func (s *Store) newID() uint64 {
	s.lastID++
	return s.lastID
}

func (s *Store) wakeAll() {
	for _, t := range s.txns.list(nil) {
		s.txns.wake(t)
	}
}

func (s *Store) pause(d time.Duration) {
	select {
	case <-time.After(d):
	case <-s.ctx.Done():
	}
}

func signal(c chan struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}
