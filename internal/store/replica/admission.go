package replica

import (
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/raft"
)

// admission is a leader's word that the entry at Index, which it wrote after an
// empty member had asked, is committed. Term is at least that entry's.
type admission struct{ Term, Index uint64 }

// admit answers an empty member, or returns nil if it cannot be let in now. That
// member takes no entries yet, so the majority that commits this one is without it.
func (m *Member) admit(ctx context.Context, address string) *admission {
	r := m.raft.Load()
	if _, listed := m.server(address); !listed || r.State() != raft.Leader {
		return nil
	}
	barrier := r.Barrier(askTimeout)
	entry, ok := barrier.(raft.IndexFuture)
	if !ok || m.await(ctx, barrier) != nil {
		return nil
	}
	m.log.Info().Str("member", address).Msg("admitted an empty member, which will vote once it has caught up")
	return &admission{Term: r.CurrentTerm(), Index: entry.Index()}
}

// seekAdmission asks each leader that the peers know of to let this member in.
func (m *Member) seekAdmission(statuses []*status) error {
	reason := "this member is empty, and cannot vote: it waits for a leader that a majority confirms without it. " +
		"Start the members that have the data; if most are lost for good, see yisql found --help"
	var asked []string
	for _, s := range statuses {
		if s == nil || s.Leader == "" || s.Leader == m.config.Address || slices.Contains(asked, s.Leader) {
			continue
		}
		asked = append(asked, s.Leader)
		leader, err := m.network.ask(m.ctx, s.Leader, question{Admit: m.config.Address})
		switch {
		case err != nil:
			m.log.Debug().Err(err).Str("member", s.Leader).Msg("no answer")
		case leader.Admission != nil:
			return m.record(identity{Group: leader.Identity.Group, Founded: true, Term: leader.Admission.Term, Goal: leader.Admission.Index})
		case leader.Leader == s.Leader && !slices.Contains(leader.Members, m.config.Address):
			reason = notListed(m.config.Address)
		}
	}
	m.delay.set(reason)
	return nil
}

func notListed(address string) string {
	return fmt.Sprintf("the group does not list this member: to add it, start it with an empty folder, "+
		"and run SELECT yi_add_replica('%s') on the leader", address)
}

// caughtUp reports whether the log has all that this member may have confirmed
// before it lost its disk. Once true, it stays so.
func (m *Member) caughtUp() bool {
	r := m.raft.Load()
	return r != nil && r.LastIndex() >= m.identity.Load().Goal
}

// awaitCatchUp lets Raft call elections once this member may vote.
func (m *Member) awaitCatchUp() error {
	for !m.caughtUp() {
		if !m.pause() {
			return m.Err()
		}
	}
	r := m.raft.Load()
	config := r.ReloadableConfig()
	config.HeartbeatTimeout, config.ElectionTimeout = silence, silence
	return r.ReloadConfig(config)
}

// promoteRegularly has a leader give a vote to each listed member that has caught up.
func (m *Member) promoteRegularly() {
	for m.sleep(silence / 2) {
		for _, server := range m.servers() {
			if server.Suffrage == raft.Voter || m.store.Writable() != nil {
				continue
			}
			if _, err := m.promote(m.ctx, string(server.Address), m.store.Applied()); err != nil {
				m.log.Debug().Err(err).Str("member", string(server.Address)).Msg("could not promote the member")
			}
		}
	}
}

// promote makes a listed member a voter, if after a moment it has applied the log up to goal.
func (m *Member) promote(ctx context.Context, address string, goal uint64) (bool, error) {
	m.pause()
	s := m.askAll(ctx, []string{address})[0]
	caughtUp := s != nil && s.votesIn(m.identity.Load().Group) && s.Applied >= goal
	m.changing.Lock()
	defer m.changing.Unlock()
	if _, listed := m.server(address); !listed {
		return false, errNoMember(address)
	}
	if !caughtUp {
		return false, nil
	}
	return true, m.change(ctx, m.raft.Load().AddVoter(raft.ServerID(address), raft.ServerAddress(address), 0, 0))
}
