package replica

import (
	"context"
	"encoding/json"
	"io"
	"net"
	"slices"
	"strings"
	"sync"
	"time"
)

const (
	askTimeout     = time.Second
	maxStatusBytes = 64 << 10
)

// question asks a member for its status.
type question struct {
	// Admit is the address of an empty member that asks a leader to let it in.
	Admit string
}

// status is what a member says of itself.
type status struct {
	Address, SQLAddress string
	Role                string
	Identity            identity
	// Applied is the last entry that its rows reflect.
	Applied uint64

	// While it is in no group, HasData says that it has a history as a single
	// server, and Peers is whom it would found a group with.
	HasData bool
	Peers   []string
	// Upgrading is the end of its log, while it is in a group that has no identity.
	Upgrading *position

	// CaughtUp says that it may vote. Leader is whom it has just heard from, if anybody.
	CaughtUp bool
	Leader   string
	Members  []string

	// Admission answers question.Admit.
	Admission *admission
}

func (s *status) inGroup() bool { return s.Identity.Founded || s.Upgrading != nil }

func (s *status) votesIn(group string) bool { return s.CaughtUp && s.Identity.Group == group }

func (m *Member) status() *status {
	s := &status{
		Address: m.config.Address, SQLAddress: m.config.SQLAddress, Role: "joining", Identity: *m.identity.Load(),
		Applied: m.store.Applied(), HasData: m.store.HasHistory(), Peers: m.config.Peers,
		CaughtUp: m.caughtUp(), Members: addresses(m.servers()),
	}
	r := m.raft.Load()
	if s.CaughtUp {
		s.Role = strings.ToLower(r.State().String())
	}
	if r != nil && m.lease.binds() {
		leader, _ := r.LeaderWithID()
		s.Leader = string(leader)
	}
	return s
}

func (m *Member) answer(ctx context.Context, q question) *status {
	var granted *admission
	if q.Admit != "" {
		granted = m.admit(ctx, q.Admit)
	}
	s := m.status()
	s.Admission = granted
	return s
}

// askAll returns the members' statuses, with nil for each that does not answer.
func (m *Member) askAll(ctx context.Context, addresses []string) []*status {
	i := slices.Index(addresses, m.config.Address)
	if i < 0 {
		return m.network.askAll(ctx, addresses)
	}
	others := slices.Delete(slices.Clone(addresses), i, i+1)
	return slices.Insert(m.network.askAll(ctx, others), i, m.status())
}

func reply(ctx context.Context, conn net.Conn, answer func(context.Context, question) *status) error {
	var q question
	if err := json.NewDecoder(io.LimitReader(conn, maxStatusBytes)).Decode(&q); err != nil {
		return err
	}
	return json.NewEncoder(conn).Encode(answer(ctx, q))
}

func (n *network) ask(ctx context.Context, address string, q question) (*status, error) {
	timeout := askTimeout
	if q.Admit != "" {
		timeout = greetingTimeout // the answer waits for a commit
	}
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	conn, err := n.dial(ctx, address, forStatus)
	if err != nil {
		return nil, err
	}
	defer conn.Close()
	if err := json.NewEncoder(conn).Encode(q); err != nil {
		return nil, err
	}
	var s status
	if err := json.NewDecoder(io.LimitReader(conn, maxStatusBytes)).Decode(&s); err != nil {
		return nil, err
	}
	return &s, nil
}

func (n *network) askAll(ctx context.Context, addresses []string) []*status {
	statuses := make([]*status, len(addresses))
	var asking sync.WaitGroup
	for i, address := range addresses {
		asking.Go(func() {
			var err error
			if statuses[i], err = n.ask(ctx, address, question{}); err != nil {
				n.log.Debug().Err(err).Str("member", address).Msg("no answer")
			}
		})
	}
	asking.Wait()
	return statuses
}
