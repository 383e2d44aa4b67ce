package replica

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/raft"
	raftboltdb "github.com/hashicorp/raft-boltdb/v2"
	"github.com/rs/zerolog"

	"yisql/internal/store/rowstore"
)

// Folder, within the data folder, holds all that makes a server a member.
const Folder = "raft"

const (
	// silence is how long followers wait for a leader, and it for a majority.
	// Writes resume within about four times as long.
	silence      = 700 * time.Millisecond
	pollInterval = 100 * time.Millisecond
	rpcTimeout   = 10 * time.Second
	// never is a timeout that does not end.
	never = 50 * 365 * 24 * time.Hour
)

// ErrOutdated stops a member that has received a copy of its leader's rows. It
// must be closed, with its store, and opened again.
var ErrOutdated = errors.New("the leader has sent a newer copy of the data")

// Member is one server's part in a group.
type Member struct {
	config    Config
	dataDir   string
	log       zerolog.Logger
	opened    time.Time
	entries   *raftboltdb.BoltStore
	recent    *logCache // of entries
	snapshots *snapshotStore
	network   *network
	store     *rowstore.Store
	identity  atomic.Pointer[identity]
	// raft is nil until the member is in a group.
	raft     atomic.Pointer[raft.Raft]
	lease    lease
	feed     feed
	delay    delay
	unsaved  backlog
	outdated atomic.Bool // a copy has come, so the store is no longer what Raft thinks
	onLead   func()
	// changing keeps a promotion from bringing back a member that was just removed.
	changing sync.Mutex

	ctx     context.Context
	stop    context.CancelCauseFunc
	running sync.WaitGroup
}

// Open takes hold of a member's state in a data folder, whose row store must not
// be open yet. If a copy of the leader's waits there, install must move it into place.
// [Upgrade] must have been called.
func Open(dataDir string, config Config, log zerolog.Logger, install func(copyDir string) error) (_ *Member, err error) {
	if err := config.Validate(); err != nil {
		return nil, err
	}
	config.LogBytes = cmp.Or(config.LogBytes, DefaultLogBytes)
	m := &Member{config: config, dataDir: dataDir, log: log, opened: time.Now(), delay: delay{log: log}}
	m.lease.give() // in place of any promise that was made before a restart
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
	if m.entries, err = openLog(dir, false); err != nil {
		return nil, err
	}
	m.recent = &logCache{LogStore: m.entries}
	h, err := readHistory(dir, m.entries, config.Address)
	switch {
	case err != nil:
	case h.needsUpgrade():
		err = errors.New("the group has not been upgraded")
	case h.isEmpty():
		err = m.entries.Set([]byte(addressKey), []byte(config.Address))
	}
	if err != nil {
		return nil, err
	}
	m.identity.Store(h.identity)
	m.snapshots, err = openSnapshots(dir, func(copyDir string) error {
		// The log from before a copy may end in entries that were never committed,
		// which this member would pass on as a leader.
		if h.snapshot != nil {
			if err := m.entries.DeleteRange(0, h.snapshot.Index); err != nil {
				return err
			}
		}
		return install(copyDir)
	})
	if err != nil {
		return nil, err
	}
	return m, errors.Join(syncPath(dir), syncPath(dataDir))
}

// Start has the store follow or lead, in the background. Each time that it
// becomes writable, onLead is called.
func (m *Member) Start(store *rowstore.Store, onLead func()) {
	m.store, m.snapshots.store, m.onLead = store, store, onLead
	m.network.serve(m.answer)
	m.running.Go(func() {
		err := m.findGroup()
		if err == nil {
			err = m.prepare()
		}
		if err == nil {
			err = m.startRaft()
		}
		if err != nil {
			m.stop(err)
			return
		}
		m.running.Go(m.trackLeader)
		m.running.Go(m.trackFeed)
		m.running.Go(m.diagnoseRegularly)
		m.running.Go(m.promoteRegularly)
		if err := m.awaitCatchUp(); err != nil {
			m.stop(err)
			return
		}
		m.running.Go(m.trimLog)
		m.lead()
	})
}

func (m *Member) raftConfig(caughtUp bool) *raft.Config {
	c := raft.DefaultConfig()
	c.LocalID, c.Logger = raft.ServerID(m.config.Address), newRaftLogger(m.log)
	c.HeartbeatTimeout, c.ElectionTimeout, c.LeaderLeaseTimeout = silence, silence, silence
	// It must call no election: where the start of the log names it as the only voter, it would win.
	if !caughtUp {
		c.HeartbeatTimeout, c.ElectionTimeout = never, never
	}
	c.CommitTimeout = 20 * time.Millisecond // how soon an idle leader tells of its last commit
	c.MaxAppendEntries, c.BatchApplyCh = 32, true
	c.NoSnapshotRestoreOnStart, c.ShutdownOnRemove = true, false
	c.SnapshotThreshold = 1 << 62 // trimLog goes by size instead
	return c
}

var errParted = errors.New("the rows are older than this member's log, or have been served without the group: " +
	"start this member with an empty folder")

func (m *Member) startRaft() error {
	// Rows that a single server has opened have a history, but no place in the log.
	applied, snapshot := m.store.Applied(), m.snapshots.latest()
	if applied == 0 && m.store.HasHistory() || snapshot != nil && applied < snapshot.Applied {
		return errParted
	}
	end, err := logEnd(m.entries, snapshot)
	if err != nil {
		return err
	}
	id := m.identity.Load()
	config := m.raftConfig(end.Index >= id.Goal)
	m.network.join(id.Group)
	transport := newTransport(m, config)
	r, err := raft.NewRaft(config, machine{m}, pacedLog{m.recent, m}, m.entries, m.snapshots, transport)
	if err != nil {
		return errors.Join(err, transport.Close())
	}
	m.raft.Store(r)
	m.running.Go(transport.forward)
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

// Close leaves the group for now. A leader first hands over, to spare it an
// election. That voids its lease, so the store must have no clients any more.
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
	if m.snapshots != nil && m.identity.Load().Group == "" {
		err = errors.Join(err, os.RemoveAll(m.snapshots.dir))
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
func (m *Member) pause() bool { return m.sleep(pollInterval) }

func (m *Member) sleep(d time.Duration) bool {
	select {
	case <-time.After(d):
	case <-m.ctx.Done():
	}
	return m.ctx.Err() == nil
}
