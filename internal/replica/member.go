package replica

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/raft"
	raftboltdb "github.com/hashicorp/raft-boltdb/v2"
	"github.com/rs/zerolog"
	"go.etcd.io/bbolt"

	"yisql/internal/rowstore"
)

// Folder, within the data folder, holds all that makes a server a member.
const Folder = "raft"

const (
	logFile = "log.db"
	// silence is how long followers wait for a leader, and it for a majority.
	// Writes resume within about four times as long.
	silence      = 700 * time.Millisecond
	pollInterval = 100 * time.Millisecond
	rpcTimeout   = 10 * time.Second
)

// ErrOutdated stops a member that has received a copy of its leader's rows. It
// must be closed, with its store, and opened again.
var ErrOutdated = errors.New("the leader has sent a newer copy of the data")

// Member is one server's part in a group.
type Member struct {
	config    Config
	log       zerolog.Logger
	entries   *raftboltdb.BoltStore
	snapshots *snapshotStore
	network   *network
	store     *rowstore.Store
	// raft is nil until the group has been found or founded.
	raft     atomic.Pointer[raft.Raft]
	founding founding
	unsaved  backlog
	outdated atomic.Bool // a copy has come, so the store is no longer what Raft thinks
	onLead   func()

	ctx     context.Context
	stop    context.CancelCauseFunc
	running sync.WaitGroup
}

// Open takes hold of a member's state in a data folder, whose row store must not
// be open yet. If a copy of the leader's waits there, install must move it into place.
func Open(dataDir string, config Config, log zerolog.Logger, install func(copyDir string) error) (_ *Member, err error) {
	if err := config.Validate(); err != nil {
		return nil, err
	}
	config.LogBytes = cmp.Or(config.LogBytes, DefaultLogBytes)
	m := &Member{config: config, log: log}
	if m.network, err = listen(&config, log); err != nil {
		return nil, err
	}
	m.ctx, m.stop = context.WithCancelCause(context.Background())
	defer func() {
		if err != nil {
			err = errors.Join(err, m.Close())
		}
	}()
	dir := filepath.Join(dataDir, Folder)
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	m.entries, err = raftboltdb.New(raftboltdb.Options{
		Path: filepath.Join(dir, logFile), MsgpackUseNewTimeFormat: true,
		BoltOptions: &bbolt.Options{Timeout: pollInterval, NoFreelistSync: true, FreelistType: bbolt.FreelistMapType},
	})
	if err != nil {
		return nil, fmt.Errorf("cannot open %s (%w): if it is in use by another yisql, stop that one or choose another folder", dir, err)
	}
	if m.snapshots, err = openSnapshots(dir, install); err != nil {
		return nil, err
	}
	return m, errors.Join(m.checkName(), syncPath(dir), syncPath(dataDir))
}

// checkName refuses another member's folder, whose votes this one would cast again.
func (m *Member) checkName() error {
	key := []byte("yisql.address")
	name, err := m.entries.Get(key)
	if err != nil && !errors.Is(err, raftboltdb.ErrKeyNotFound) {
		return err
	}
	joined, err := m.joined()
	switch {
	case err != nil:
		return err
	case !joined:
		return m.entries.Set(key, []byte(m.config.Address))
	case string(name) != m.config.Address:
		return fmt.Errorf("this folder is that of the member %s: use that for --raft, or add a new member with an empty folder", name)
	}
	return nil
}

func (m *Member) joined() (bool, error) {
	return raft.HasExistingState(m.entries, m.entries, m.snapshots)
}

// Start has the store follow or lead, in the background. Each time that it
// becomes writable, onLead is called.
func (m *Member) Start(store *rowstore.Store, onLead func()) {
	m.store, m.snapshots.store, m.onLead = store, store, onLead
	m.network.serve(m.answer)
	m.running.Go(func() {
		err := m.findGroup()
		if err == nil {
			err = m.startRaft()
		}
		if err != nil {
			m.stop(err)
			return
		}
		m.running.Go(m.trimLog)
		m.running.Go(m.trackLeader)
		m.lead()
	})
}

func (m *Member) raftConfig() *raft.Config {
	c := raft.DefaultConfig()
	c.LocalID, c.Logger = raft.ServerID(m.config.Address), newRaftLogger(m.log)
	c.HeartbeatTimeout, c.ElectionTimeout, c.LeaderLeaseTimeout = silence, silence, silence
	c.CommitTimeout = 20 * time.Millisecond // how soon an idle leader tells of its last commit
	c.MaxAppendEntries, c.BatchApplyCh = 32, true
	c.NoSnapshotRestoreOnStart, c.ShutdownOnRemove = true, false
	c.SnapshotThreshold = 1 << 62 // trimLog goes by size instead
	return c
}

var errParted = errors.New("the rows are older than this member's log, or have been served without the group: " +
	"remove the member with yi_remove_replica, and add it again with an empty folder")

func (m *Member) startRaft() error {
	// Rows that a single server has opened have a history, but no place in the log.
	applied, snapshot := m.store.Applied(), m.snapshots.latest()
	if applied == 0 && m.store.HasHistory() || snapshot != nil && applied < snapshot.Applied {
		return errParted
	}
	config := m.raftConfig()
	transport := raft.NewNetworkTransportWithConfig(&raft.NetworkTransportConfig{
		Stream: m.network, MaxPool: 3, Timeout: rpcTimeout, Logger: config.Logger, MsgpackUseNewTimeFormat: true,
	})
	recent, err := raft.NewLogCache(64, m.entries)
	if err != nil {
		return err
	}
	r, err := raft.NewRaft(config, machine{m}, pacedLog{recent, m}, m.entries, m.snapshots, transport)
	if err != nil {
		return errors.Join(err, transport.Close())
	}
	m.raft.Store(r)
	// Nothing else ends a wait on Raft.
	m.running.Go(func() {
		<-m.ctx.Done()
		m.store.Resign()
		shutdown := r.Shutdown()
		_ = transport.Close() // it cannot fail
		_ = shutdown.Error()  // nor can this
	})
	return nil
}

// Stopped closes when the member can go no further, for the reason that Err gives.
func (m *Member) Stopped() <-chan struct{} { return m.ctx.Done() }

// Err returns why the member has stopped, or nil.
func (m *Member) Err() error { return context.Cause(m.ctx) }

// Close leaves the group for now. A leader first hands over, to spare it an election.
func (m *Member) Close() error {
	if r := m.raft.Load(); r != nil && r.State() == raft.Leader && m.ctx.Err() == nil {
		_ = m.await(m.ctx, r.LeadershipTransfer()) // there may be nobody to take over
	}
	m.stop(nil)
	m.running.Wait()
	err := m.network.Close()
	if m.entries == nil {
		return err
	}
	// A server that never got into a group is free to run alone again.
	if m.snapshots != nil && !m.snapshots.received() {
		if joined, cause := m.joined(); !joined && cause == nil {
			err = errors.Join(err, os.RemoveAll(m.snapshots.dir))
		}
	}
	return errors.Join(err, m.entries.Close())
}

// await returns a future's error. Raft leaves some unanswered when it shuts down.
func (m *Member) await(ctx context.Context, future raft.Future) error {
	result := make(chan error, 1)
	go func() { result <- future.Error() }()
	select {
	case err := <-result:
		return err
	case <-ctx.Done():
		return context.Cause(ctx)
	case <-m.ctx.Done():
		return m.Err()
	}
}

// pause waits a moment, and reports whether the member still runs.
func (m *Member) pause() bool {
	select {
	case <-time.After(pollInterval):
	case <-m.ctx.Done():
	}
	return m.ctx.Err() == nil
}
