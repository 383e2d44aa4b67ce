package replica

import (
	"context"
	"encoding/json"
	"io"
	"net"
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
	// Founding says that the asker means to found the group on its own data.
	Founding bool
}

// status is what a member says of itself.
type status struct {
	Address, SQLAddress string
	Role                string
	// Applied is the last entry that its rows reflect.
	Applied uint64
	// Joined says that it has a history in some group. If not, HasData says that
	// it has one as a single server, and Peers is whom it would found a group with.
	Joined, HasData bool
	Peers           []string
}

func (m *Member) status(q question) (*status, error) {
	m.founding.mu.Lock()
	defer m.founding.mu.Unlock()
	if q.Founding {
		m.founding.deferring = true
	}
	s := &status{
		Address: m.config.Address, SQLAddress: m.config.SQLAddress, Role: "joining",
		Applied: m.store.Applied(), HasData: m.store.HasHistory(), Peers: m.config.Peers,
	}
	var err error
	if s.Joined, err = m.joined(); s.Joined {
		s.Role = "follower"
		if r := m.raft.Load(); r != nil {
			s.Role = strings.ToLower(r.State().String())
		}
	}
	return s, err
}

func (m *Member) answer(conn net.Conn) error {
	var q question
	if err := json.NewDecoder(io.LimitReader(conn, maxStatusBytes)).Decode(&q); err != nil {
		return err
	}
	s, err := m.status(q)
	if err != nil {
		return err
	}
	return json.NewEncoder(conn).Encode(s)
}

func (m *Member) ask(ctx context.Context, address string, founding bool) (*status, error) {
	if address == m.config.Address {
		return m.status(question{})
	}
	ctx, cancel := context.WithTimeout(ctx, askTimeout)
	defer cancel()
	conn, err := m.network.dial(ctx, address, forStatus)
	if err != nil {
		return nil, err
	}
	defer conn.Close()
	if err := json.NewEncoder(conn).Encode(question{founding}); err != nil {
		return nil, err
	}
	var s status
	if err := json.NewDecoder(io.LimitReader(conn, maxStatusBytes)).Decode(&s); err != nil {
		return nil, err
	}
	return &s, nil
}

// askAll returns the members' statuses, with nil for each that does not answer.
func (m *Member) askAll(ctx context.Context, addresses []string, founding bool) []*status {
	statuses := make([]*status, len(addresses))
	var asking sync.WaitGroup
	for i, address := range addresses {
		asking.Go(func() {
			var err error
			if statuses[i], err = m.ask(ctx, address, founding); err != nil {
				m.log.Debug().Err(err).Str("member", address).Msg("no answer")
			}
		})
	}
	asking.Wait()
	return statuses
}
