package replica

import (
	"errors"
	"fmt"
	"io"
	"sync/atomic"
	"time"

	"github.com/hashicorp/raft"
)

// entryOverhead is about what the log's file spends on an entry, beside its data.
const entryOverhead = 128

// machine is the row store as Raft's state machine.
type machine struct{ *Member }

// Apply returns the epoch that the entry began, if any. A member that has stopped
// applies nothing more, and will be given the entries again when it next starts.
func (m machine) Apply(entry *raft.Log) any {
	if m.halted() {
		return nil
	}
	epoch, err := m.store.Apply(entry.Index, entry.Data)
	if err != nil {
		m.stop(fmt.Errorf("cannot apply the group's log: %w", err))
		return nil
	}
	m.unsaved.entries.Add(1)
	m.unsaved.bytes.Add(int64(len(entry.Data)) + entryOverhead)
	if epoch == 0 {
		return nil
	}
	return epoch
}

func (m machine) Snapshot() (raft.FSMSnapshot, error) {
	if m.halted() {
		return nil, errors.New("the member has stopped")
	}
	return m, nil
}

// Persist writes nothing: once synced, the store is the snapshot.
func (m machine) Persist(sink raft.SnapshotSink) error {
	if err := m.store.Sync(); err != nil {
		return errors.Join(err, sink.Cancel())
	}
	return sink.Close()
}

func (machine) Release() {}

// Restore follows the receipt of a copy, which is already on disk. The member
// lives long enough to tell the leader so, or it would be sent another.
func (m machine) Restore(io.ReadCloser) error {
	m.outdated.Store(true)
	time.AfterFunc(silence/2, func() { m.stop(ErrOutdated) })
	return nil
}

func (m *Member) halted() bool { return m.outdated.Load() || m.ctx.Err() != nil }

// maxQueued is how many committed entries a follower lets wait to be applied.
const maxQueued = 128

// pacedLog slows a follower's intake to what its store can apply. Raft would
// queue thousands of entries in memory.
type pacedLog struct {
	raft.LogStore
	member *Member
}

// StoreLogs waits only so long, since entries that are not the store's also count as queued.
func (l pacedLog) StoreLogs(entries []*raft.Log) error {
	m, deadline := l.member, time.Now().Add(silence/2)
	for r := m.raft.Load(); r != nil && r.AppliedIndex() > m.store.Applied()+maxQueued && time.Now().Before(deadline); {
		time.Sleep(time.Millisecond)
	}
	return l.LogStore.StoreLogs(entries)
}

// backlog is what has been applied since the last snapshot.
type backlog struct{ entries, bytes atomic.Int64 }

// trimLog takes a snapshot after each LogBytes, and keeps the log back to the one before.
func (m *Member) trimLog() {
	for r := m.raft.Load(); m.pause(); {
		// A member that is being sent a copy will need the log from that point on.
		if m.unsaved.bytes.Load() < m.config.LogBytes || m.snapshots.sending() {
			continue
		}
		config := r.ReloadableConfig()
		config.TrailingLogs = uint64(m.unsaved.entries.Swap(0))
		m.unsaved.bytes.Store(0)
		err := r.ReloadConfig(config)
		if err == nil {
			err = m.await(m.ctx, r.Snapshot())
		}
		if err != nil && m.ctx.Err() == nil {
			m.log.Warn().Err(err).Msg("could not trim the group's log; will try again")
		}
	}
}
