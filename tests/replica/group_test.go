// Package replica tests groups of real server processes.
package replica

import (
	"context"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"yisql/tests/harness"
)

const schema = `
	CREATE EXTENSION vector;
	CREATE TABLE items (id bigserial PRIMARY KEY, name text UNIQUE, embedding vector(3));
	CREATE INDEX ON items USING hnsw (embedding vector_l2_ops)`

const fill = `INSERT INTO items (name, embedding)
	SELECT 'item ' || i, ARRAY[i, i % 7, i % 11]::vector FROM generate_series($1::int, $2::int) i`

// digest is equal on members that have the same items.
const digest = `SELECT count(*), md5(string_agg(id || name || embedding::text, ',' ORDER BY id)) FROM items`

type group struct {
	t       *testing.T
	members []*member
}

// newGroup prepares three members, and starts none.
func newGroup(t *testing.T, flags ...string) *group {
	g := &group{t: t}
	for range 3 {
		g.members = append(g.members, g.newMember())
	}
	for _, m := range g.members {
		g.configure(m, flags...)
	}
	return g
}

func (g *group) newMember() *member {
	m := &member{Server: harness.New(g.t), t: g.t, name: harness.FreeAddress(g.t), metrics: harness.FreeAddress(g.t)}
	m.Address = harness.FreeAddress(g.t)
	return m
}

func (g *group) peers() string {
	var peers []string
	for _, peer := range g.members {
		peers = append(peers, peer.name)
	}
	return strings.Join(peers, ",")
}

func (g *group) configure(m *member, flags ...string) {
	m.Flags = append([]string{"--raft", m.name, "--peers", g.peers(), "--metrics", m.metrics}, flags...)
}

func (g *group) foundCommand(m *member) []string {
	return []string{"found", "--data", m.Dir, "--raft", m.name, "--peers", g.peers()}
}

func (g *group) found(m *member) {
	g.t.Helper()
	run(g.t, g.foundCommand(m)...)
}

func (g *group) start() {
	for _, m := range g.members {
		m.Start()
	}
}

// dsn lets the driver find a member of the wanted kind.
func (g *group) dsn(attrs string) string {
	var hosts []string
	for _, m := range g.members {
		hosts = append(hosts, m.Address)
	}
	return fmt.Sprintf("postgres://postgres:%s@%s/postgres?sslmode=disable&connect_timeout=1&target_session_attrs=%s",
		g.members[0].Password, strings.Join(hosts, ","), attrs)
}

// try returns a query's rows as text, or else the error's. It uses a connection
// of its own, for a member may reopen, or lose its leadership, at any time.
func try(dsn, sql string, args ...any) (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	conn, err := pgx.Connect(ctx, dsn)
	if err != nil {
		return err.Error(), err
	}
	defer conn.Close(ctx)
	rows, _ := conn.Query(ctx, sql, append([]any{pgx.QueryExecModeSimpleProtocol}, args...)...)
	lines, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) (string, error) {
		var fields []string
		for _, value := range row.RawValues() {
			fields = append(fields, string(value))
		}
		return strings.Join(fields, "|"), nil
	})
	if err != nil {
		return err.Error(), err
	}
	return strings.Join(lines, "\n"), nil
}

// write runs SQL on the leader. A busy machine can bring an election at any
// time, so it tries again, and takes "already exists" for an earlier success.
func (g *group) write(sql string, args ...any) {
	g.t.Helper()
	unsure := false
	harness.Eventually(g.t, "a leader to take "+sql, func() bool {
		_, err := try(g.dsn("read-write"), sql, args...)
		switch code := harness.Code(err); {
		case err == nil, unsure && slices.Contains([]string{"23505", "42P04", "42P07", "42710", "42704"}, code):
			return true
		case slices.Contains([]string{"", "08007", "25006", "40001", "57P01", "55000"}, code):
			unsure = true
		default:
			g.t.Fatalf("%s: %v", sql, err)
		}
		return false
	})
}

// await waits until a member answers a query as wanted.
func (g *group) await(m *member, want, sql string, args ...any) {
	g.t.Helper()
	var got string
	defer func() {
		if got != want {
			g.t.Logf("%s last said %q, not %q", m.name, got, want)
		}
	}()
	harness.Eventually(g.t, sql, func() bool {
		got, _ = try(m.DSN(), sql, args...)
		return got == want
	})
}

// roles returns a member that leads, and the others.
func (g *group) roles() (leader *member, followers []*member) {
	g.t.Helper()
	harness.Eventually(g.t, "a leader", func() bool {
		i := slices.IndexFunc(g.members, func(m *member) bool {
			standby, _ := try(m.DSN(), "SELECT pg_is_in_recovery()")
			return standby == "f"
		})
		if i >= 0 {
			leader, followers = g.members[i], slices.Delete(slices.Clone(g.members), i, i+1)
		}
		return i >= 0
	})
	return leader, followers
}

// awaitEqual waits until every member answers as the leader does, and returns that.
func (g *group) awaitEqual(sql string) (want string) {
	g.t.Helper()
	harness.Eventually(g.t, "the leader to answer", func() bool {
		var err error
		want, err = try(g.dsn("read-write"), sql)
		return err == nil
	})
	for _, m := range g.members {
		g.await(m, want, sql)
	}
	return want
}

func (g *group) awaitCount(want int) {
	g.t.Helper()
	if got := g.awaitEqual(digest); !strings.HasPrefix(got, fmt.Sprint(want, "|")) {
		g.t.Fatalf("the group has %s, and not %d items", got, want)
	}
}

func (g *group) awaitReady() {
	g.t.Helper()
	for _, m := range g.members {
		m.awaitProbe(http.StatusOK, "ok")
	}
}

// connectToLeader returns a connection that was told that it has the primary.
func (g *group) connectToLeader() (leader *member, conn *pgx.Conn) {
	g.t.Helper()
	harness.Eventually(g.t, "a connection to the leader", func() bool {
		var err error
		leader, _ = g.roles()
		conn, err = pgx.Connect(g.t.Context(), leader.DSN()+"?target_session_attrs=primary")
		return err == nil
	})
	g.t.Cleanup(func() { _ = conn.Close(context.Background()) })
	return leader, conn
}

// outrun adds items after last until the log no longer has what an absent member
// needs, and returns the new last. Each keeps it back to its last snapshot but one.
func (g *group) outrun(absent *member, last int) int {
	for _, m := range g.members {
		for trims := 0; m != absent && trims < 3; {
			if last > 20000 {
				g.t.Fatalf("%s does not trim its log", m.name)
			}
			before, _ := os.ReadFile(filepath.Join(m.Dir, "raft", "snapshot.json"))
			g.write(fill, last+1, last+100)
			last += 100
			if after, _ := os.ReadFile(filepath.Join(m.Dir, "raft", "snapshot.json")); !slices.Equal(before, after) {
				trims++
			}
		}
	}
	return last
}

// awaitSearch waits until a member finds an item through its own graph.
func (g *group) awaitSearch(m *member, item int) {
	g.t.Helper()
	search := fmt.Sprintf("SELECT name FROM items ORDER BY embedding <-> '[%d,%d,%d]' LIMIT 1", item, item%7, item%11)
	g.await(m, fmt.Sprint("item ", item), search)
	harness.Eventually(g.t, "the graph to be used", func() bool {
		plan, _ := try(m.DSN(), "EXPLAIN ANALYZE "+search)
		return strings.Contains(plan, "graph walk")
	})
}
