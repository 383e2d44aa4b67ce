package replica

import (
	"math/rand/v2"
	"net/http"
	"testing"
	"time"
)

func TestFoundingTakesEveryPeer(t *testing.T) {
	t.Parallel()
	g := newGroup(t)
	for _, m := range g.members[:2] {
		m.Start()
	}
	for _, m := range g.members[:2] {
		m.awaitRefusal("no answer from " + g.members[2].name)
		if status, body := m.get("/health"); status != http.StatusOK {
			t.Error(status, body)
		}
	}
	g.expectNoLeader(g.members[:2]...)

	// The unit tests stop the handshake at every step. This stops real processes in it.
	g.members[2].Start()
	random := rand.New(rand.NewPCG(1, 1))
	for range 6 {
		time.Sleep(time.Duration(random.IntN(900)) * time.Millisecond)
		m := g.members[random.IntN(3)]
		m.Kill()
		m.Start()
	}
	g.write(schema)
	g.awaitReady()
}

func TestEmptyMembersWaitForTheSingleServer(t *testing.T) {
	t.Parallel()
	g := newGroup(t)
	single, rest := g.members[1], []*member{g.members[0], g.members[2]}
	flags := single.Flags
	single.Flags = nil
	single.Start()
	for _, m := range rest {
		m.Start()
	}
	single.Connect().Run(schema)
	single.Connect().Run(fill, 1, 50)
	g.expectNoLeader(rest...)
	expectFailure(t, "in use", g.foundCommand(single)...)

	// It comes while one is down, and goes again before that one is back.
	rest[0].Kill()
	single.Flags = flags
	single.Restart()
	single.awaitRefusal("no answer from " + rest[0].name)
	single.Kill()
	rest[0].Start()
	rest[0].awaitRefusal("no answer from " + single.name)
	single.Start()
	g.awaitReady()
	g.awaitCount(50)
}

func TestSingleServerFoundsWithoutAPeer(t *testing.T) {
	t.Parallel()
	g := newGroup(t)
	single := g.members[0]
	flags := single.Flags
	single.Flags = nil
	single.Start()
	single.Connect().Run(schema)
	single.Connect().Run(fill, 1, 50)
	single.Stop()
	g.found(single)
	single.Flags = flags
	single.Start()
	g.write(fill, 51, 60)
	g.members[1].Start()
	g.await(single, "2", "SELECT count(*) FROM yi_replicas WHERE voter")
	expectFailure(t, "has a leader", g.foundCommand(g.members[2])...)
	g.members[2].Start()
	g.awaitReady()
	g.awaitCount(60)
}
