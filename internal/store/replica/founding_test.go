package replica

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

var threePeers = []string{"a", "b", "c"}

func TestJudge(t *testing.T) {
	// Each letter is a peer: empty, with data, in a group, being upgraded, with other peers, or silent.
	for _, c := range []struct{ self, peers, want string }{
		{"a", "eee", "record"},
		{"b", "eee", "founded by a"},
		{"a", "ee-", "no answer from c"},
		{"b", "-ee", "no answer from a"},
		{"a", "eed", "founded by c"},
		{"c", "eed", "record"},
		{"c", "e-d", "no answer from b"},
		{"a", "eeo", "different on c"},
		{"a", "e-g", "join"},
		{"a", "eeu", "join"},
		{"a", "eeeg", "join"},
		{"a", "eee-", "join"},
		{"a", "deg", "error: this folder has data of its own"},
		{"a", "deu", "error: this folder has data of its own"},
		{"a", "dde", "error: a and b each have data"},
		{"c", "dde", "a and b each have data"},
	} {
		statuses := make([]*status, len(c.peers))
		for i, letter := range c.peers {
			s := &status{Address: string(rune('a' + i)), Peers: threePeers, HasData: letter == 'd'}
			switch letter {
			case '-':
				s = nil
			case 'g':
				s.Identity = identity{Group: "G", Founded: true}
			case 'u':
				s.Upgrading = &position{}
			case 'o':
				s.Peers = threePeers[1:]
			}
			statuses[i] = s
		}
		next, err := judge(c.self, threePeers, statuses)
		got := next.waiting
		switch {
		case err != nil:
			got = "error: " + err.Error()
		case next.join:
			got = "join"
		case next.record != nil:
			got = "record"
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

// founder is a member in a simulated handshake. It asks one peer at a time, so
// what it decides on may be out of date.
type founder struct {
	status  status
	answers []*status
}

func (f *founder) step(t *testing.T, all []*founder) {
	if len(f.answers) < len(all) {
		answer := all[len(f.answers)].status
		f.answers = append(f.answers, &answer)
		return
	}
	next, err := judge(f.status.Address, threePeers, f.answers)
	if err != nil {
		t.Fatal(err)
	}
	f.answers = nil
	if next.record != nil {
		f.status.Identity = *next.record
	}
}

func TestHandshakeAcrossCrashesAndLostDisks(t *testing.T) {
	for seed := range uint64(3000) {
		random := rand.New(rand.NewPCG(seed, 0))
		withData, losesDisks := random.IntN(6), seed%2 == 0
		var all []*founder
		for i, peer := range threePeers {
			all = append(all, &founder{status: status{Address: peer, Peers: threePeers, HasData: i == withData}})
		}
		recorded, voted := map[[2]string]bool{}, map[[2]string]bool{} // by member and group
		for turn := range 600 {
			f := all[random.IntN(len(all))]
			switch troubled := turn < 200; {
			case troubled && random.IntN(10) == 0:
				f.answers = nil
			case troubled && losesDisks && !f.status.HasData && random.IntN(30) == 0:
				f.answers, f.status.Identity = nil, identity{}
			case !f.status.Identity.Founded:
				f.step(t, all)
				id := f.status.Identity
				own := [2]string{f.status.Address, id.Group}
				recorded[own] = true
				if !id.Founded {
					continue
				}
				if voted[own] {
					t.Fatalf("seed %d: %s has a vote that it may have cast before it lost its disk", seed, own[0])
				}
				voted[own] = true
				if slices.ContainsFunc(threePeers, func(peer string) bool { return !recorded[[2]string{peer, id.Group}] }) {
					t.Fatalf("seed %d: a group was founded without a peer", seed)
				}
				if withData < len(all) && (id.Start == 1) != f.status.HasData {
					t.Fatalf("seed %d: %s starts from %+v", seed, own[0], id)
				}
			}
		}
		for _, f := range all {
			if id := f.status.Identity; !losesDisks && (!id.Founded || id.Group != all[0].status.Identity.Group) {
				t.Fatalf("seed %d: %s ended with %+v", seed, f.status.Address, id)
			}
		}
	}
}

func TestJudgeUpgrade(t *testing.T) {
	old := func(address string, index uint64) *status {
		return &status{Address: address, Upgrading: &position{Term: 2, Index: index}}
	}
	upgraded := func(end position) *status {
		return &status{Address: "a", Identity: identity{Group: "G", Founded: true, Upgraded: map[string]position{"b": end}}}
	}
	own, empty := old("b", 5), &status{Address: "c"}
	for want, statuses := range map[string][]*status{
		"no answer from c": {old("a", 4), nil},
		"waiting for a":    {old("a", 5), old("c", 5)},
		"waiting for c":    {old("a", 5), old("c", 6)},
		"a new group":      {old("a", 4), empty},
		"the group G":      {upgraded(*own.Upgrading), nil},
		// An older version founded this one behind the upgraded group's back.
		"new group": {upgraded(position{Term: 2, Index: 5, Appended: 1}), empty},
	} {
		id, got := judgeUpgrade(own, []string{"a", "c"}, statuses)
		if id != nil {
			got = map[bool]string{true: "the group G", false: "a new group"}[id.Group == "G"]
		}
		if !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
