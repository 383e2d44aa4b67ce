package replica

import (
	"crypto/rand"
	"fmt"
	"slices"
	"strings"
	"time"
)

// listenFirst is how long a new member waits before it proposes a group. A group
// that lists it, but that its own --peers leave out, will have called by then.
const listenFirst = 2 * silence

// findGroup returns once this member is in a group. All that it decides, it
// decides from its peers' statuses and records in one write, so it can be cut
// off and begun again at any point.
func (m *Member) findGroup() error {
	peers := slices.Sorted(slices.Values(m.config.Peers))
	for !m.identity.Load().Founded {
		asked := peers
		caller := m.network.lastCaller()
		if caller != "" && !slices.Contains(peers, caller) {
			asked = append(slices.Clone(peers), caller)
		}
		statuses := m.askAll(m.ctx, asked)
		next, err := judge(m.config.Address, peers, statuses)
		if err != nil {
			return err
		}
		switch {
		case next.join:
			err = m.seekAdmission(statuses)
		case next.record == nil:
			m.delay.set(next.waiting)
		case next.record.Founded || time.Since(m.opened) > listenFirst:
			err = m.record(*next.record)
		}
		if err != nil {
			return err
		}
		if !m.identity.Load().Founded && !m.pause() {
			return m.Err()
		}
	}
	m.delay.set("")
	m.log.Info().Str("group", m.identity.Load().Group).Msg("in the group")
	return nil
}

// step is what a member that is in no group does next: ask to be admitted to one
// that exists, record an identity, or wait for the reason given.
type step struct {
	join    bool
	record  *identity
	waiting string
}

// judge chooses the next step. The statuses are those of the peers, in order, and
// then of any others that are known; nil stands for no answer.
func judge(self string, peers []string, statuses []*status) (step, error) {
	for i, peer := range peers {
		s := statuses[i]
		if s != nil && s.Address != peer {
			return step{}, fmt.Errorf("--peers lists %s, but that member calls itself %s; spell them alike", peer, s.Address)
		}
	}
	own := statuses[slices.Index(peers, self)]
	exists := false
	for _, s := range statuses {
		switch {
		case s == nil || !s.inGroup():
		case own.HasData:
			return step{}, fmt.Errorf("this folder has data of its own, and %s is already in a group, which would overwrite it: "+
				"join with an empty folder, or, to keep this data, start the other members with empty ones", s.Address)
		case s.Identity.Founded && s.Identity.Group == own.Identity.Group:
			return step{record: own.Identity.founded()}, nil
		default:
			exists = true
		}
	}
	// Only a group that lists this member makes others than the peers known.
	if exists || len(statuses) > len(peers) {
		return step{join: true}, nil
	}
	return handshake(own, peers, statuses[:len(peers)])
}

// handshake chooses the next step when no peer is known to be in a group.
func handshake(own *status, peers []string, statuses []*status) (step, error) {
	founder := statuses[0]
	var silent, disagreeing, withData []string
	for i, s := range statuses {
		if s == nil {
			silent = append(silent, peers[i])
			continue
		}
		if !slices.Equal(slices.Sorted(slices.Values(s.Peers)), peers) {
			disagreeing = append(disagreeing, s.Address)
		}
		if s.HasData {
			founder, withData = s, append(withData, s.Address)
		}
	}
	switch {
	case len(withData) > 1:
		err := fmt.Errorf("%s each have data of their own, and a group can start from only one: "+
			"give the others empty folders", strings.Join(withData, " and "))
		if own.HasData {
			return step{}, err
		}
		return step{waiting: err.Error()}, nil
	case len(silent) > 0:
		return step{waiting: fmt.Sprintf("this member is in no group, and founding one takes every peer: no answer from %s. "+
			"Start all with the same --peers, secret and version; to do without a peer, see yisql found --help", list(silent))}, nil
	case len(disagreeing) > 0:
		return step{waiting: "cannot found a group: --peers is different on " + list(disagreeing)}, nil
	}

	proposal := founder.Identity
	proposed := proposal.Founder == founder.Address && proposal.FromData == founder.HasData && slices.Equal(proposal.Peers, peers)
	unanimous := !slices.ContainsFunc(statuses, func(s *status) bool { return s.Identity.Group != proposal.Group })
	switch {
	case own == founder && !proposed:
		return step{record: &identity{Group: rand.Text(), Founder: own.Address, Peers: peers, FromData: own.HasData}}, nil
	case own == founder && unanimous:
		id := proposal.founded()
		id.Start = 1
		return step{record: id}, nil
	case proposed && own.Identity.Group != proposal.Group:
		return step{record: &proposal}, nil
	}
	return step{waiting: "the group is being founded by " + founder.Address}, nil
}

// founded returns what a proposal becomes once every peer has recorded it.
func (id *identity) founded() *identity {
	next := *id
	next.Founded, next.Term = true, 1
	// A member that wrote the first entry of a group with data would seem to have that data.
	if !id.FromData {
		next.Start = 1
	}
	return &next
}

func list(addresses []string) string { return strings.Join(addresses, ", ") }
