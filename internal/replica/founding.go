package replica

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/hashicorp/raft"
)

// quorumAfter is how long new members wait for all their peers, before a
// majority of them will do.
const quorumAfter = 5 * time.Second

// founding makes a member's answers and its own founding exclude each other.
type founding struct {
	mu sync.Mutex
	// deferring is set once a peer with data has asked, and leaves the founding to it.
	deferring bool
}

// findGroup returns when this member has a history, or a peer has one to share.
func (m *Member) findGroup() error {
	if joined, err := m.joined(); joined || err != nil {
		return err
	}
	peers, hasData := slices.Sorted(slices.Values(m.config.Peers)), m.store.HasHistory()
	for began, told := time.Now(), false; ; {
		statuses := m.askAll(m.ctx, peers, hasData)
		verdict, err := judge(m.config.Address, peers, statuses, time.Since(began) > quorumAfter)
		switch {
		case err != nil:
			return err
		case verdict == join:
			m.log.Info().Msg("the group exists; if it does not list this member, add it on the leader with yi_add_replica")
			return nil
		case verdict == found:
			if done, err := m.found(peers, hasData); done || err != nil {
				return err
			}
		case !told && time.Since(began) > quorumAfter:
			told = true
			m.log.Warn().Strs("peers", peers).Msg("waiting for the peers to start, with the same --peers and secret")
		}
		if !m.pause() {
			return m.Err()
		}
	}
}

type verdict uint8

const (
	wait verdict = iota
	join
	found
)

// judge says what a member with no history should do, given what its peers, in
// order, have answered.
func judge(self string, peers []string, statuses []*status, impatient bool) (verdict, error) {
	var answered, withData []string
	var joined, disagreeing *status
	for i, s := range statuses {
		switch {
		case s == nil:
			continue
		case s.Address != peers[i]:
			return wait, fmt.Errorf("--peers lists %s, but that member calls itself %s; spell them alike", peers[i], s.Address)
		case s.Joined:
			joined = s
		case s.HasData:
			withData = append(withData, s.Address)
		}
		if answered = append(answered, s.Address); !slices.Equal(slices.Sorted(slices.Values(s.Peers)), peers) {
			disagreeing = s
		}
	}
	ownData, all := slices.Contains(withData, self), len(answered) == len(peers)
	switch {
	case joined != nil && ownData:
		return wait, fmt.Errorf("this folder has data of its own, and %s is already in a group, which would overwrite it: "+
			"join with an empty folder, or start the other members with empty ones", joined.Address)
	case joined != nil:
		return join, nil
	case len(withData) > 1 && ownData:
		return wait, fmt.Errorf("%s each have data of their own, and a group can start from only one: "+
			"give the others empty folders", strings.Join(withData, " and "))
	case disagreeing != nil:
		return wait, nil
	case ownData && all:
		return found, nil
	// Two of these may found at once. They write the same first entry, so they agree.
	case len(withData) == 0 && answered[0] == self && (all || impatient && len(answered) > len(peers)/2):
		return found, nil
	}
	return wait, nil
}

// found gives this member the group's first entry, unless it must defer.
func (m *Member) found(peers []string, hasData bool) (bool, error) {
	m.founding.mu.Lock()
	defer m.founding.mu.Unlock()
	if m.founding.deferring && !hasData {
		return false, nil
	}
	var members raft.Configuration
	for _, peer := range peers {
		members.Servers = append(members.Servers, raft.Server{ID: raft.ServerID(peer), Address: raft.ServerAddress(peer)})
	}
	m.log.Info().Strs("peers", peers).Msg("founding the group")
	if !hasData {
		_, transport := raft.NewInmemTransport("") // only older protocols consult it
		return true, raft.BootstrapCluster(m.raftConfig(), m.entries, m.entries, m.snapshots, transport, members)
	}
	// With no first entry to send, the founder must send a copy of its rows.
	if err := m.store.Found(1); err != nil {
		return false, err
	}
	return true, m.snapshots.save(&snapshot{Applied: 1, SnapshotMeta: raft.SnapshotMeta{
		Version: raft.SnapshotVersionMax, ID: "1-1", Index: 1, Term: 1, Configuration: members, ConfigurationIndex: 1,
	}})
}
