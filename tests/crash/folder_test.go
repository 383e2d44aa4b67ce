package crash

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"yisql/tests/harness"
)

const (
	graphsFile   = "vectors.yi"
	postingsFile = "postings.yi"
	blockSize    = 4096
	// rebuilding is what the log says when an index is not taken from its file.
	rebuilding = "building the index from its rows"

	createPoints = "CREATE EXTENSION IF NOT EXISTS vector; CREATE TABLE points (id int PRIMARY KEY, embedding vector(16));"
	indexPoints  = "CREATE INDEX ON points USING hnsw (embedding vector_l2_ops) WITH (m = 6, ef_construction = 24);"
)

// point is SQL for the vector of an id. No two are equal, and none compresses well.
func point(id string) string {
	var values []string
	for i := range 16 {
		values = append(values, fmt.Sprintf("sin(%s * %d.37::float8)", id, 1+i%4*7+i/4*100))
	}
	return "ARRAY[" + strings.Join(values, ", ") + "]::vector"
}

func fillPoints(first, last int) string {
	return fmt.Sprintf("INSERT INTO points SELECT n, %s FROM generate_series(%d, %d) n;", point("n"), first, last)
}

// expectFound checks that searches return exactly the points of a range of ids.
func expectFound(conn *harness.Conn, first, last int) {
	conn.Expect(fmt.Sprintf("%d|%d|%d", last-first+1, first, last), fmt.Sprintf(
		"SELECT count(DISTINCT id), min(id), max(id) FROM (SELECT id FROM points ORDER BY embedding <-> %s LIMIT %d) near", point("0"), last+1))
}

// stoppedWithPoints returns a server that is not running, with a full, settled index.
func stoppedWithPoints(t *testing.T, count int) *harness.Server {
	server := harness.Start(t)
	conn := server.Connect()
	conn.Run(createPoints + fillPoints(1, count) + indexPoints)
	conn.Run("VACUUM")
	server.Stop()
	return server
}

// copyOf prepares a server on a copy of a folder.
func copyOf(t *testing.T, dir string) *harness.Server {
	server := harness.New(t)
	if err := os.CopyFS(server.Dir, os.DirFS(dir)); err != nil {
		t.Fatal(err)
	}
	return server
}

// files returns the content of every file in a folder.
func files(t *testing.T, dir string) map[string]string {
	contents := map[string]string{}
	err := filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := os.ReadFile(path)
		contents[path] = string(content)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return contents
}

// edit rewrites each file that matches a pattern, of which there must be one.
func edit(t *testing.T, pattern string, change func([]byte) []byte) {
	t.Helper()
	paths, _ := filepath.Glob(pattern)
	if len(paths) == 0 {
		t.Fatalf("there is no %s", pattern)
	}
	for _, path := range paths {
		content, err := os.ReadFile(path)
		if err == nil {
			err = os.WriteFile(path, change(content), 0o600)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
}

// occupied returns the disk that the files which match a pattern take.
func occupied(pattern string) (bytes int64) {
	paths, _ := filepath.Glob(pattern)
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil {
			bytes += info.Sys().(*syscall.Stat_t).Blocks * sector
		}
	}
	return bytes
}

// expectRefusal runs a command that must fail, and say why.
func expectRefusal(t *testing.T, want string, args ...string) {
	t.Helper()
	if output, err := harness.Yisql(t, args...); err == nil || !strings.Contains(output, want) || strings.Contains(output, "goroutine ") {
		t.Errorf("%v: got %v and %.2000q, want a failure with %q", args, err, output, want)
	}
}

func serveArgs(dir string) []string {
	return []string{"serve", "--data", dir, "--listen", "127.0.0.1:0"}
}
