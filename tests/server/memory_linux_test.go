// The race detector multiplies the memory that these tests measure.
//go:build !race

package server

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"yisql/tests/harness"
)

func TestResidentMemoryKeepsToTheBudget(t *testing.T) {
	const megabytes = 128 // the table alone is as large, and so is its index
	server := harness.Start(t, "--memory", fmt.Sprint(megabytes, "MB"), "--direct-io")
	output, err := harness.Yisql(t, "bench", "--dsn", server.DSN(), "--workloads", "load,build,replace",
		"--rows=24000", "--dimensions=1536", "--rounds=1", "--duration=100ms", "--clients=8")
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	if peak := megabytesAfter(t, server, "status", "VmHWM:"); peak > megabytes*5/4 {
		t.Errorf("resident memory peaked at %d MB", peak)
	}
}

func TestSortingTenTimesTheMemory(t *testing.T) {
	const megabytes = 64
	server := harness.Start(t, "--memory", fmt.Sprint(megabytes, "MB"))
	const rows = 10 * megabytes << 20 / 2048
	server.Connect().Expect(fmt.Sprint(rows, "|t"), fmt.Sprintf(`SELECT count(*), bool_and(greatest_so_far = key AND length(s) = 2048) FROM (
		SELECT key, s, max(key) OVER w AS greatest_so_far FROM (
			SELECT md5(i::text) AS key, repeat(md5(i::text), 64) AS s FROM generate_series(1, %d) i OFFSET 0) r
		WINDOW w AS (ORDER BY key)) sorted`, rows))
	peak := megabytesAfter(t, server, "status", "VmHWM:")
	if peak > megabytes*5/4 {
		t.Errorf("resident memory peaked at %d MB", peak)
	}
	t.Logf("resident memory peaked at %d MB", peak)
}

// An arena for each thread would hold the cache several times over, which only a
// run of minutes shows. With one arena, all of the cache is in the process's [heap].
func TestPebbleKeepsItsCacheInOneArena(t *testing.T) {
	server := harness.Start(t, "--memory", "400MB") // of which Pebble has 33, with its memtables
	conn := server.Connect()
	conn.Run("CREATE TABLE t AS SELECT repeat(md5(i::text), 16) AS s FROM generate_series(1, 150000) i")
	for range 4 {
		server.Connect().Expect("0", "SELECT count(*) FROM t WHERE s = ''")
	}
	if heap := megabytesAfter(t, server, "smaps", "[heap]", "Rss:"); heap < 18 {
		t.Errorf("C's main arena holds only %d MB", heap)
	}
}

// megabytesAfter reads the size that follows some labels in one of a server's files under /proc.
func megabytesAfter(t *testing.T, server *harness.Server, file string, labels ...string) int {
	t.Helper()
	content, err := os.ReadFile(fmt.Sprintf("/proc/%d/%s", server.Process().Pid, file))
	if err != nil {
		t.Fatal(err)
	}
	rest := string(content)
	for _, label := range labels {
		_, rest, _ = strings.Cut(rest, label)
	}
	var kilobytes int
	if _, err := fmt.Sscanf(rest, "%d kB", &kilobytes); err != nil {
		t.Fatalf("%s has no size after %q: %v", file, labels, err)
	}
	return kilobytes >> 10
}
