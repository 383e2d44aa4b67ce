package replica

import (
	"slices"
	"sync"
	"time"

	"github.com/hashicorp/raft"
)

const (
	// leaseTime is how long a leader relies on a promise. That is less than the
	// silence for which the promise holds, since clocks run at different rates.
	leaseTime = silence * 9 / 10
	// leaseInterval is how often a leader works out its lease.
	leaseInterval = 25 * time.Millisecond
)

// lease holds the promises not to elect another leader: the one that this member
// has given, and those that it has been given.
type lease struct {
	mu    sync.Mutex
	given time.Time
	held  map[raft.ServerAddress]promise
}

// promise is a follower's answer to a request, dated when that was sent.
type promise struct {
	term uint64
	sent time.Time
}

// give promises to vote for nobody until there has been silence.
func (l *lease) give() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.given = time.Now()
}

// binds reports whether this member's promise still holds.
func (l *lease) binds() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return time.Since(l.given) < silence
}

func (l *lease) hold(from raft.ServerAddress, p promise) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.held == nil {
		l.held = map[raft.ServerAddress]promise{}
	}
	if p.sent.After(l.held[from].sent) {
		l.held[from] = p
	}
}

// end returns the time before which no other leader than that of term can be
// elected. The leader's own promise counts among those of the servers.
func (l *lease) end(term uint64, servers []raft.Server) time.Time {
	l.mu.Lock()
	defer l.mu.Unlock()
	var times []time.Time
	for _, server := range servers {
		if server.Suffrage != raft.Voter {
			continue
		}
		var sent time.Time
		p := l.held[server.Address]
		if p.term == term {
			sent = p.sent
		}
		times = append(times, sent)
	}
	if len(times) == 0 {
		return time.Time{}
	}
	slices.SortFunc(times, time.Time.Compare)
	return times[(len(times)-1)/2].Add(leaseTime)
}

// renewLease returns until when this member may answer as the leader of term.
func (m *Member) renewLease(r *raft.Raft, term uint64) time.Time {
	now := time.Now()
	// The promise comes first, so that no vote can follow the check.
	m.lease.give()
	if r.State() != raft.Leader || r.CurrentTerm() != term {
		return time.Time{}
	}
	m.lease.hold(raft.ServerAddress(m.config.Address), promise{term, now})
	return m.lease.end(term, m.servers())
}
