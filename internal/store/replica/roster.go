package replica

import (
	"context"
	"errors"
	"slices"

	"github.com/hashicorp/raft"

	"yisql/internal/base/pgerr"
)

// Info describes a member of the group.
type Info struct {
	Address string
	Self    bool
	// Voter is false while a new or emptied member catches up.
	Voter bool
	// Role is leader, follower, candidate, joining, foreign or unreachable.
	Role string
	// The rest is known only if it is Reachable. Lag counts the entries of the log
	// that some member has applied and this one has not.
	Reachable    bool
	SQLAddress   string
	Applied, Lag uint64
}

// servers returns the members that this one knows of.
func (m *Member) servers() []raft.Server {
	if r := m.raft.Load(); r != nil {
		return r.GetConfiguration().Configuration().Servers
	}
	return nil
}

// Roster asks every member how it is doing.
func (m *Member) Roster(ctx context.Context) []Info {
	servers := m.servers()
	if len(servers) == 0 {
		servers = []raft.Server{{Address: raft.ServerAddress(m.config.Address), Suffrage: raft.Nonvoter}}
	}
	roster, group := make([]Info, len(servers)), m.identity.Load().Group
	var newest uint64
	for i, s := range m.askAll(ctx, addresses(servers)) {
		address, info := string(servers[i].Address), &roster[i]
		*info = Info{Address: address, Self: address == m.config.Address, Voter: servers[i].Suffrage == raft.Voter, Role: "unreachable"}
		if s == nil {
			continue
		}
		info.Voter = info.Voter && s.votesIn(group)
		if s.Identity.Founded && s.Identity.Group != group && !info.Self {
			info.Role = "foreign"
			continue
		}
		info.Reachable, info.Role, info.SQLAddress, info.Applied = true, s.Role, s.SQLAddress, s.Applied
		newest = max(newest, s.Applied)
	}
	for i := range roster {
		roster[i].Lag = newest - roster[i].Applied
	}
	return roster
}

func (m *Member) server(address string) (raft.Server, bool) {
	servers := m.servers()
	if i := slices.IndexFunc(servers, func(s raft.Server) bool { return string(s.Address) == address }); i >= 0 {
		return servers[i], true
	}
	return raft.Server{}, false
}

// Add makes a running, empty server a member, and returns once it has caught up.
// It votes only from then on, so that commits never wait for it. If Add is
// interrupted, the member still gets its vote.
func (m *Member) Add(ctx context.Context, address string) error {
	if err := m.store.Writable(); err != nil {
		return err
	}
	if err := m.config.checkAddress(address); err != nil {
		return pgerr.New(pgerr.InvalidParameterValue, "%v", err)
	}
	r, id := m.raft.Load(), raft.ServerID(address)
	server, listed := m.server(address)
	if listed && server.Suffrage == raft.Voter {
		return pgerr.New(pgerr.DuplicateObject, "%s is already a member", address)
	}
	if !listed {
		if err := m.checkNewcomer(ctx, address); err != nil {
			return err
		}
		if err := m.change(ctx, r.AddNonvoter(id, raft.ServerAddress(address), 0, 0)); err != nil {
			return err
		}
	}
	for goal := m.store.Applied(); ; {
		if done, err := m.promote(ctx, address, goal); done || err != nil {
			return err
		}
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if err := m.store.Writable(); err != nil {
			return err
		}
	}
}

func (m *Member) checkNewcomer(ctx context.Context, address string) error {
	switch s, err := m.network.ask(ctx, address, question{}); {
	case err != nil:
		// The cause would tell a client what else listens there.
		m.log.Warn().Err(err).Str("member", address).Msg("cannot add the member")
		return pgerr.New(pgerr.ObjectNotInPrerequisiteState, "no yisql server of this group answers at %s", address).
			WithHint("Start it first, with --raft, --peers and the group's secret.")
	case s.Address != address:
		return pgerr.New(pgerr.InvalidParameterValue, "the server at %s calls itself %s", address, s.Address)
	case s.inGroup() || s.HasData:
		return pgerr.New(pgerr.ObjectNotInPrerequisiteState, "the server at %s already has data", address).
			WithHint("Start it with an empty data folder.")
	}
	return nil
}

// Remove takes a member out of the group. The leader may remove itself.
func (m *Member) Remove(ctx context.Context, address string) error {
	if err := m.store.Writable(); err != nil {
		return err
	}
	if _, listed := m.server(address); !listed {
		return errNoMember(address)
	}
	servers, group := m.servers(), m.identity.Load().Group
	voters, reachable := 0, 0
	for i, s := range m.askAll(ctx, addresses(servers)) {
		if servers[i].Suffrage != raft.Voter || string(servers[i].Address) == address {
			continue
		}
		voters++
		if s != nil && s.votesIn(group) {
			reachable++
		}
	}
	if reachable <= voters/2 {
		return pgerr.New(pgerr.ObjectNotInPrerequisiteState, "without %s the group would have no majority", address).
			WithDetail("Of the %d other voters, %d can be reached and have caught up.", voters, reachable)
	}
	m.changing.Lock()
	defer m.changing.Unlock()
	return m.change(ctx, m.raft.Load().RemoveServer(raft.ServerID(address), 0, 0))
}

func errNoMember(address string) error {
	return pgerr.New(pgerr.UndefinedObject, "%s is not a member", address)
}

func (m *Member) change(ctx context.Context, future raft.Future) error {
	err := m.await(ctx, future)
	if err == nil || errors.Is(err, context.Cause(ctx)) {
		return err
	}
	return pgerr.New(pgerr.TransactionResolutionUnknown, "the change of members was not confirmed: %v", err).
		WithHint("See yi_replicas for the members as they are now.")
}
