package replica

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"yisql/tests/harness"
)

const secret = "YISQL_RAFT_SECRET=a secret that only these tests know"

func TestFollowers(t *testing.T) {
	t.Parallel()
	g := newGroup(t)
	g.start()
	g.write(schema)
	g.write(fill, 1, 300)
	g.write("UPDATE items SET embedding = '[1000,6,10]', name = 'item 1000' WHERE name = 'item 5'")
	g.write("DELETE FROM items WHERE name = 'item 6'")
	// Larger than a leader may run ahead of its group, and than any one entry.
	g.write("CREATE TABLE pages AS SELECT i, repeat(md5(i::text), 300) AS body FROM generate_series(1, 1200) i")
	g.awaitEqual(digest)
	if got := g.awaitEqual("SELECT count(DISTINCT body) FROM pages"); got != "1200" {
		t.Errorf("%s pages", got)
	}
	for _, m := range g.members {
		g.awaitSearch(m, 1000)
		g.await(m, "follower|t|0\nfollower|t|0\nleader|t|0", "SELECT role, voter, lag FROM yi_replicas ORDER BY role")
		g.await(m, m.name+"|"+m.Address, "SELECT address, sql_address FROM yi_replicas WHERE is_self")
	}
	for attrs, want := range map[string]string{"read-write": "f|off", "primary": "f|off", "standby": "t|on", "read-only": "t|on"} {
		harness.Eventually(t, "a member that is "+attrs, func() bool {
			got, _ := try(g.dsn(attrs), "SELECT pg_is_in_recovery(), current_setting('transaction_read_only')")
			return got == want
		})
	}
	for _, sql := range []string{
		"UPDATE items SET name = name", "SELECT nextval('items_id_seq')", "SELECT * FROM items FOR UPDATE",
		"CREATE INDEX IF NOT EXISTS extra ON pages (i)", "SELECT yi_remove_replica('127.0.0.1:1')",
	} {
		harness.Eventually(t, "a follower to name the leader on "+sql, func() bool {
			leader, followers := g.roles()
			message, err := try(followers[0].DSN(), sql)
			return harness.Code(err) == "25006" && strings.Contains(message, leader.Address)
		})
	}
	g.write("TRUNCATE items; DROP TABLE IF EXISTS pages")
	g.awaitEqual(digest)
}

func TestSingleServerGrowsIntoAGroup(t *testing.T) {
	t.Parallel()
	g := newGroup(t, "--raft-log", "16kB")
	for _, m := range g.members {
		m.Env, m.Password = []string{secret}, "sesame"
	}
	first := g.members[2]
	flags := first.Flags
	first.Flags = nil
	first.Start()
	conn := first.Connect()
	conn.Run(schema)
	conn.Run(fill, 1, 200)
	conn.Fails("55000", "SELECT yi_add_replica('127.0.0.1:1')")
	first.Stop()
	first.Flags = flags
	g.start()
	g.write(fill, 201, 210)
	if got := g.awaitEqual(digest); !strings.HasPrefix(got, "210|") {
		t.Fatalf("the group has %s", got)
	}

	// A member joins when the log's start has long gone, and then the leader leaves.
	newcomer := g.newMember()
	newcomer.Password = first.Password
	g.members = append(g.members, newcomer)
	g.configure(newcomer)
	newcomer.Env = []string{secret + ", or not"}
	newcomer.Start()
	for address, code := range map[string]string{newcomer.name: "55000", first.name: "42710", "nonsense": "22023"} {
		harness.Eventually(t, "the refusal of "+address, func() bool {
			_, err := try(g.dsn("read-write"), "SELECT yi_add_replica($1)", address)
			return harness.Code(err) == code
		})
	}
	newcomer.Env = []string{secret}
	newcomer.Restart()
	newcomer.awaitRefusal("yi_add_replica")
	g.write("SELECT yi_add_replica($1)", newcomer.name)
	g.awaitSearch(newcomer, 205)
	leaver, rest := g.roles()
	g.write("SELECT yi_remove_replica($1)", leaver.name)
	leaver.awaitRefusal("does not list this member")
	leaver.Stop()
	g.members = rest
	g.write(fill, 211, 220)
	g.awaitEqual(digest)
	g.await(rest[0], "3", "SELECT count(*) FROM yi_replicas WHERE voter")

	// What it held is not served by mistake, and can be served on purpose.
	if output, err := harness.Yisql(t, "serve", "--data", leaver.Dir, "--listen", leaver.Address); err == nil || !strings.Contains(output, "belongs to a group") {
		t.Errorf("%v: %s", err, output)
	}
	if err := os.RemoveAll(filepath.Join(leaver.Dir, "raft")); err != nil {
		t.Fatal(err)
	}
	leaver.Flags = nil
	leaver.Start()
	leaver.Connect().Expect("item 999", fill+" RETURNING name", 999, 999)
	leaver.Stop()
	g.members = append(slices.Clone(rest), leaver)
	g.configure(leaver, "--data", leaver.Dir, "--listen", leaver.Address, "--raft-secret-file", filepath.Join(t.TempDir(), "secret"))
	if err := os.WriteFile(leaver.Flags[len(leaver.Flags)-1], []byte(strings.SplitN(secret, "=", 2)[1]), 0o600); err != nil {
		t.Fatal(err)
	}
	if output, err := harness.Yisql(t, append([]string{"serve"}, leaver.Flags...)...); err == nil || !strings.Contains(output, "data of its own") {
		t.Errorf("%v: %s", err, output)
	}
}

func TestAbsentMemberCatchesUpFromACopy(t *testing.T) {
	t.Parallel()
	g := newGroup(t, "--raft-log", "16kB")
	g.start()
	g.write(schema)
	g.write(fill, 1, 100)
	g.awaitEqual(digest)
	_, followers := g.roles()
	absent := followers[0]
	absent.Kill()
	g.write("DELETE FROM items WHERE id % 2 = 0")
	last := g.outrun(absent, 100)
	absent.Start()
	g.awaitEqual(digest)
	g.awaitSearch(absent, last)
	if !strings.Contains(absent.Log(), "the leader's copy") {
		t.Error("the member caught up from the log, which should have been trimmed")
	}
}

func TestFlagsAreChecked(t *testing.T) {
	t.Parallel()
	for flags, want := range map[string]string{
		"--peers 127.0.0.1:1":                            "need --raft",
		"--raft 127.0.0.1:1":                             "including this one",
		"--raft 7001 --peers 7001":                       "HOST:PORT",
		"--raft 0.0.0.0:1 --peers 0.0.0.0:1":             "--raft-listen",
		"--raft 127.0.0.1:1 --peers 127.0.0.1:1,,":       "HOST:PORT",
		"--raft localhost:1 --peers localhost:1,[::1]:0": "HOST:PORT",
	} {
		output, err := harness.Yisql(t, append([]string{"serve", "--data", t.TempDir()}, strings.Fields(flags)...)...)
		if err == nil || !strings.Contains(output, want) {
			t.Errorf("%s: %v: %s", flags, err, output)
		}
	}
}
