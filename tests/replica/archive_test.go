package replica

import (
	"path/filepath"
	"testing"
	"time"

	"yisql/tests/harness"
)

func TestArchiveGoesOnAcrossAChangeOfLeader(t *testing.T) {
	archive := t.TempDir()
	g := newGroup(t, "--archive", archive)
	g.start()
	g.write(schema)
	g.write(fill, 1, 200)
	leader, _ := g.roles()
	leader.AwaitArchive()
	bases, _ := filepath.Glob(filepath.Join(archive, "bases", "0*"))

	// The old leader has no time to archive these, and leaves a transaction open.
	leader, conn := g.connectToLeader()
	if _, err := conn.Exec(t.Context(), "BEGIN; DELETE FROM items WHERE id <= 50"); err != nil {
		t.Fatal(err)
	}
	g.write(fill, 201, 300)
	first := g.awaitEqual(digest)
	moment := time.Now().Format(time.RFC3339Nano)
	leader.Kill()
	g.write("DELETE FROM items WHERE id % 3 = 0")
	leader.Start()
	last := g.awaitEqual(digest)
	harness.Eventually(t, "the leader to archive everything", func() bool {
		leader, _ = g.roles()
		return leader.Metric("yisql_archive_base_timestamp_seconds") > 0 && leader.Metric("yisql_archive_lag_seconds") == 0
	})

	harness.Restore(t, archive).Connect().Expect(last, digest)
	harness.Restore(t, archive, "--to", moment).Connect().Expect(first, digest)
	if after, _ := filepath.Glob(filepath.Join(archive, "bases", "0*")); len(after) != len(bases) {
		t.Errorf("the bases were %v, and are %v", bases, after)
	}
}
