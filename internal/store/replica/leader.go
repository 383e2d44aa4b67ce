package replica

import (
	"context"
	"time"

	"github.com/hashicorp/raft"

	"yisql/internal/store/rowstore"
)

// inFlight is how many entries a leader may have proposed without an answer.
const inFlight = 256

// lead runs an epoch whenever Raft makes this member the leader.
func (m *Member) lead() {
	r := m.raft.Load()
	for m.ctx.Err() == nil {
		if r.State() != raft.Leader {
			select {
			case <-r.LeaderCh():
			case <-m.ctx.Done():
			}
			continue
		}
		term := r.CurrentTerm()
		future := r.Apply(rowstore.EpochEntry(), 0)
		if m.await(m.ctx, future) == nil {
			select {
			case <-r.LeaderCh(): // old news: the state is read after it
			default:
			}
			if epoch, ok := future.Response().(uint64); ok && r.State() == raft.Leader && r.CurrentTerm() == term {
				m.runEpoch(r, term, epoch)
			}
		}
		m.pause()
	}
}

// runEpoch ships the store's changes until one of them fails, or the leadership changes.
func (m *Member) runEpoch(r *raft.Raft, term, epoch uint64) {
	outbox := m.store.Lead(epoch)
	if outbox == nil {
		return
	}
	outbox.SetLease(m.renewLease(r, term))
	m.log.Info().Uint64("epoch", epoch).Msg("leading the group")
	ctx, end := context.WithCancel(m.ctx)
	proposed, shipped := make(chan raft.Future, inFlight), make(chan struct{})
	go func() {
		defer close(shipped)
		defer close(proposed)
		for entries := outbox.Take(); entries != nil; entries = outbox.Take() {
			for _, entry := range entries {
				select {
				case proposed <- r.Apply(entry, 0):
				case <-ctx.Done():
					return
				}
			}
		}
	}()
	go func() {
		defer end()
		for future := range proposed {
			if future.Error() != nil {
				return
			}
		}
	}()
	m.running.Go(m.onLead)

	renewals := time.NewTicker(leaseInterval)
	defer renewals.Stop()
	for ctx.Err() == nil {
		select {
		case <-renewals.C:
			outbox.SetLease(m.renewLease(r, term))
		case <-r.LeaderCh():
			end()
		case <-ctx.Done():
		}
	}
	m.store.Resign()
	<-shipped
	m.log.Info().Uint64("epoch", epoch).Msg("no longer leading the group")
}

// trackLeader keeps the store told of where clients can write.
func (m *Member) trackLeader() {
	var known raft.ServerAddress
	for r := m.raft.Load(); m.pause(); {
		leader, _ := r.LeaderWithID()
		if leader == known {
			continue
		}
		known = ""
		m.store.NameLeader("")
		if leader == "" || string(leader) == m.config.Address {
			continue
		}
		if s, err := m.network.ask(m.ctx, string(leader), question{}); err == nil {
			known = leader
			m.store.NameLeader(s.SQLAddress)
			m.log.Info().Str("leader", string(leader)).Msg("following")
		}
	}
}
