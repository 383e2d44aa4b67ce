package replica

import (
	"cmp"
	"errors"
	"sync"
	"time"

	"github.com/hashicorp/raft"
)

// maxStale is how old a follower's rows may be while it is ready. It outlasts an
// election, so that losing the leader does not take the followers out of service.
const maxStale = 5 * silence

// Ready returns why the member should get no traffic, or nil if it should.
func (m *Member) Ready() error {
	r := m.raft.Load()
	server, listed := m.server(m.config.Address)
	var reason string
	switch {
	case r == nil:
		reason = "this member has not joined a group"
	case m.outdated.Load():
		return ErrOutdated
	case !m.caughtUp() || len(m.servers()) == 0 || listed && server.Suffrage != raft.Voter:
		reason = "this member is catching up with the group"
	case !listed:
		return errors.New(notListed(m.config.Address))
	case m.store.IsPrimary():
		return nil
	case r.State() == raft.Leader:
		reason = "this member leads, but a majority has not confirmed that lately"
	case !m.feed.isFresh():
		reason = "this member is behind the group, or is not being sent its commits"
	default:
		return nil
	}
	return errors.New(cmp.Or(m.delay.get(), reason))
}

// feed tracks how old a member's rows are. Heartbeats say nothing of that: they
// go on while a leader sends no entries.
type feed struct {
	mu sync.Mutex
	// latest is the last commit that a leader told of, and awaited an earlier one
	// that the rows are to reach next.
	latest, awaited commitNews
	// fresh is a time at which the group had committed no more than the rows now have.
	fresh time.Time
}

type commitNews struct {
	index uint64
	heard time.Time
}

func (f *feed) announce(index uint64) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.latest = commitNews{index, time.Now()}
}

// advance takes account of what the rows have come to reflect.
func (f *feed) advance(reflects func(index uint64) bool) {
	f.mu.Lock()
	awaited, latest := f.awaited, f.latest
	f.mu.Unlock()
	if !reflects(awaited.index) {
		return
	}
	if reflects(latest.index) {
		awaited = latest
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.fresh, f.awaited = awaited.heard, latest
}

func (f *feed) isFresh() bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return time.Since(f.fresh) < maxStale
}

func (m *Member) trackFeed() {
	for r := m.raft.Load(); m.pause(); {
		if m.store.IsPrimary() {
			m.feed.announce(r.CommitIndex())
		}
		m.feed.advance(m.reflects)
	}
}

// reflects reports whether the rows have all of the log up to index. The store
// is not shown the entries that are Raft's own.
func (m *Member) reflects(index uint64) bool {
	if m.halted() || m.raft.Load().AppliedIndex() < index {
		return false
	}
	for next := m.store.Applied() + 1; next <= index; next++ {
		var entry raft.Log
		err := m.recent.GetLog(next, &entry)
		if errors.Is(err, raft.ErrLogNotFound) { // trimmed, so applied
			continue
		}
		if err != nil || entry.Type == raft.LogCommand {
			return false
		}
	}
	return true
}
