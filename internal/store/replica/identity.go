package replica

import (
	"encoding/json"
	"fmt"

	"github.com/hashicorp/raft"
)

// identity says which group a member is in, and how it came to be. It is stored
// in the same file as the votes and the log, so that it cannot outlive them.
// The zero value is that of a new member.
type identity struct {
	// Group is random, and names the group for as long as it exists.
	Group string
	// Founded is false while Group is only a proposal.
	Founded bool

	// Founder proposed the group to Peers. With FromData its rows are the group's
	// first state. With Alone it is the only voter until the others have caught up.
	Founder         string
	Peers           []string
	FromData, Alone bool
	// Start, unless 0, is the index at which this member writes the founding entry.
	Start uint64

	// Term is the least that this member may be in, and that of the founding entry.
	Term uint64
	// Goal is the index that its log must reach before it may vote.
	Goal uint64

	// Upgraded has the end of each member's log when a group that had no identity got this one.
	Upgraded map[string]position
}

func loadIdentity(stable raft.StableStore) (*identity, error) {
	var id identity
	data, err := getValue(stable, identityKey)
	if err != nil || data == nil {
		return &id, err
	}
	if err := json.Unmarshal(data, &id); err != nil {
		return nil, fmt.Errorf("cannot read the group's identity: %w", err)
	}
	return &id, nil
}

func (id *identity) save(stable raft.StableStore) error {
	data, err := json.Marshal(id)
	if err != nil {
		return err
	}
	return stable.Set([]byte(identityKey), data)
}

// GroupName returns the name of the member's group, which it has by the time it leads.
func (m *Member) GroupName() string { return m.identity.Load().Group }

// record changes the member's identity. Peers see it only once it is durable.
func (m *Member) record(id identity) error {
	if err := id.save(m.entries); err != nil {
		return err
	}
	m.identity.Store(&id)
	return nil
}

// configuration returns the members with which the group begins.
func (id *identity) configuration() raft.Configuration {
	var members raft.Configuration
	for _, peer := range id.Peers {
		server := raft.Server{ID: raft.ServerID(peer), Address: raft.ServerAddress(peer)}
		if id.Alone && peer != id.Founder {
			server.Suffrage = raft.Nonvoter
		}
		members.Servers = append(members.Servers, server)
	}
	return members
}

// prepare brings Raft's state in line with the identity. It runs at every start,
// and does only what a crash has left undone.
func (m *Member) prepare() error {
	id := m.identity.Load()
	term, err := currentTerm(m.entries)
	if err == nil && term < id.Term {
		err = m.entries.SetUint64([]byte(termKey), id.Term)
	}
	if err != nil {
		return err
	}
	end, err := logEnd(m.entries, m.snapshots.latest())
	if err != nil || end.Index >= id.Start {
		return err
	}
	applied := m.store.Applied()
	if m.store.HasHistory() && (applied == 0 || applied >= id.Start) {
		return m.startFromRows(id)
	}
	return m.entries.StoreLog(&raft.Log{
		Index: id.Start, Term: id.Term, Type: raft.LogConfiguration, Data: raft.EncodeConfiguration(id.configuration()),
	})
}

// startFromRows begins the history with a snapshot, for rows that the log does
// not lead to. With no entry to send, the founder then sends a copy of them.
func (m *Member) startFromRows(id *identity) error {
	if err := m.store.Found(id.Start); err != nil {
		return err
	}
	if err := m.entries.DeleteRange(0, id.Start); err != nil {
		return err
	}
	return m.snapshots.save(&snapshot{Applied: id.Start, SnapshotMeta: raft.SnapshotMeta{
		Version: raft.SnapshotVersionMax, ID: fmt.Sprint(id.Term, "-", id.Start), Index: id.Start, Term: id.Term,
		Configuration: id.configuration(), ConfigurationIndex: id.Start,
	}})
}
