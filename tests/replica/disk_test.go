package replica

import (
	"regexp"
	"strings"
	"testing"
	"time"

	"yisql/tests/harness"
)

func TestEmptiedMemberElectsNobody(t *testing.T) {
	t.Parallel()
	g := newGroup(t)
	g.start()
	g.write(schema)
	g.awaitReady()
	_, followers := g.roles()
	behind := followers[0]
	behind.Kill()
	g.write(fill, 1, 50)
	leader, followers := g.roles()
	emptied := followers[0]
	if emptied == behind {
		emptied = followers[1]
	}
	leader.Kill()
	emptied.empty()
	behind.Start()
	emptied.Start()
	emptied.awaitRefusal("empty, and cannot vote")
	behind.awaitRefusal("no answer from " + leader.name + "; empty, and so without a vote: " + emptied.name)
	g.expectNoLeader(behind, emptied)

	leader.Start()
	g.awaitReady()
	g.awaitCount(50)
	// It has its vote back.
	leader.Kill()
	g.write(fill, 51, 60)
	g.await(emptied, "60", "SELECT count(*) FROM items")
}

func TestEmptiedMemberConfirmsNoCommit(t *testing.T) {
	t.Parallel()
	g := newGroup(t)
	g.start()
	g.write(schema)
	g.awaitReady()
	leader, followers := g.roles()
	followers[0].Kill()
	followers[1].empty()
	followers[1].Start()
	followers[1].awaitRefusal("empty, and cannot vote")
	if _, err := try(leader.DSN(), fill, 1, 1); err == nil {
		t.Error("a write was acknowledged")
	}
	g.expectNoLeader(leader, followers[1])
	g.await(leader, "joining|f", "SELECT role, voter FROM yi_replicas WHERE address = $1", followers[1].name)
	followers[0].Start()
	g.write(fill, 2, 2)
	g.awaitReady()
	g.awaitEqual(digest)
}

// The start of the log names the founder as the only voter.
func TestEmptiedFounderDoesNotElectItself(t *testing.T) {
	t.Parallel()
	g := newGroup(t)
	board := wire(g)
	founder := g.members[0]
	g.found(founder)
	founder.Start()
	g.write("CREATE TABLE pages (body text)")
	for range 100 {
		g.write("INSERT INTO pages VALUES (repeat('x', 4000))")
	}
	g.members[1].Start()
	g.members[2].Start()
	g.awaitReady()

	founder.empty()
	tripped := board.cutAfter(founder, 200<<10, founder)
	founder.Start()
	<-tripped
	founder.awaitRefusal("catching up")
	g.expectNoLeader(founder)
	board.heal()
	g.awaitReady()
	g.await(founder, "100", "SELECT count(*) FROM pages")
}

func TestLastCopy(t *testing.T) {
	t.Parallel()
	g := newGroup(t)
	g.start()
	g.write(schema)
	g.write(fill, 1, 50)
	g.awaitCount(50)
	last, emptied := g.members[2], g.members[:2]
	for _, m := range emptied {
		m.empty()
	}
	for _, m := range emptied {
		m.Start()
	}
	advice := last.awaitRefusal("last copy")
	g.expectNoLeader(g.members...)
	harness.Eventually(t, "the log to say what to do", func() bool { return strings.Contains(last.Log(), "yisql found") })
	g.await(last, "50", "SELECT count(*) FROM items")

	emptied[0].Stop()
	expectFailure(t, "this folder has none", g.foundCommand(emptied[0])...)
	emptied[0].Start()
	command := strings.Fields(regexp.MustCompile("`yisql (.*)`").FindStringSubmatch(advice)[1])
	expectFailure(t, "in use", command...)
	last.Kill()
	expectFailure(t, "add --leave", g.foundCommand(last)...)
	run(t, command...)
	expectFailure(t, "add --leave", command...)
	last.Start()
	g.awaitReady()
	g.write(fill, 51, 60)
	g.awaitCount(60)
}

func TestMemberOfAnotherGroupIsRefused(t *testing.T) {
	t.Parallel()
	g := newGroup(t, "--raft-log", "16kB")
	g.start()
	g.write(schema)
	g.write(fill, 1, 50)
	g.awaitCount(50)
	old, rest := g.members[0], g.members[1:]
	old.Stop()
	for _, m := range rest {
		m.empty()
	}
	g.found(rest[0])
	rest[0].Start()
	rest[1].Start()
	g.write(schema)
	g.write(fill, 1, 300)

	old.Start()
	old.awaitRefusal("in another group")
	g.await(rest[0], "foreign|f", "SELECT role, voter FROM yi_replicas WHERE address = $1", old.name)
	harness.Eventually(t, "the leader to be refused", func() bool { return strings.Contains(old.Log(), "is in the group") })
	g.await(old, "50", "SELECT count(*) FROM items")
	last := g.outrun(old, 300) // the copies that it refuses do not keep the log from being trimmed
	old.empty()
	old.Start()
	g.awaitReady()
	g.awaitCount(last)
}

// expectNoLeader watches members for as long as several elections take.
func (g *group) expectNoLeader(members ...*member) {
	g.t.Helper()
	for _, m := range members {
		g.await(m, "t", "SELECT pg_is_in_recovery()")
	}
	for began := time.Now(); time.Since(began) < 3*time.Second; time.Sleep(100 * time.Millisecond) {
		for _, m := range members {
			if standby, _ := try(m.DSN(), "SELECT pg_is_in_recovery()"); standby == "f" {
				g.t.Fatalf("%s leads", m.name)
			}
		}
	}
}
