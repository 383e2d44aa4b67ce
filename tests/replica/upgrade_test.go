package replica

import (
	"archive/zip"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"maps"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"yisql/tests/harness"
)

// releaseCommit is the last whose groups had no identity.
const releaseCommit = "a52a0cbcf179dd256676fef100568fec4ec2f9ba"

// releasedBinary builds that commit from the history, once for a checkout.
func releasedBinary(t *testing.T) string {
	path := filepath.Join(harness.Root(), ".tools", "yisql-"+releaseCommit[:12])
	if _, err := os.Stat(path); err == nil {
		return path
	}
	source := t.TempDir()
	archive, draft := filepath.Join(source, "source.tar"), fmt.Sprint(path, ".", os.Getpid())
	for _, args := range [][]string{
		{"git", "-C", harness.Root(), "archive", "-o", archive, releaseCommit},
		{"tar", "-xf", archive, "-C", source},
		{"go", "build", "-C", source, "-buildvcs=false", "-o", draft, "./cmd/yisql"},
	} {
		if output, err := harness.Command(args[0], args[1:]...).CombinedOutput(); err != nil {
			t.Fatalf("building the release, which needs the whole git history: %v: %v\n%s", args, err, output)
		}
	}
	if err := os.Rename(draft, path); err != nil {
		t.Fatal(err)
	}
	return path
}

// contents has the checksum and the time of each file in a folder.
func contents(t *testing.T, dir string) map[string]string {
	files := map[string]string{}
	err := filepath.Walk(dir, func(path string, info fs.FileInfo, err error) error {
		var data []byte
		if err == nil && !info.IsDir() {
			data, err = os.ReadFile(path)
		}
		if err == nil {
			files[path] = fmt.Sprint(sha256.Sum256(data), info.ModTime())
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func TestUpgradeFromTheRelease(t *testing.T) {
	t.Parallel()
	release := releasedBinary(t)
	g := newGroup(t)
	for _, m := range g.members {
		m.Program = release
	}
	g.start()
	g.write(schema)
	g.write(fill, 1, 50)
	g.awaitCount(50)

	// One is upgraded, and the others go on. Then a majority is.
	a, b, c := g.members[0], g.members[1], g.members[2]
	before := map[*member]map[string]string{}
	upgrade := func(m *member) {
		m.Stop()
		before[m], m.Program = contents(t, m.Dir), ""
		m.Launch()
		m.awaitRefusal("stays untouched")
	}
	upgrade(a)
	g.write(fill, 51, 60)
	upgrade(b)
	harness.Eventually(t, "the versions to refuse each other", func() bool {
		return strings.Contains(a.Log(), "runs an older yisql") && strings.Contains(c.Log(), "does not speak")
	})
	g.expectNoLeader(c)
	a.Stop()
	b.Kill()
	for m, want := range before {
		expectFailure(t, "has not been upgraded", "check", "--data", m.Dir)
		if !maps.Equal(contents(t, m.Dir), want) {
			t.Errorf("the folder of %s was touched", m.name)
		}
	}

	// The release takes a folder back.
	b.Program = release
	b.Start()
	g.write(fill, 61, 70)
	b.Stop()
	c.Kill()
	for _, m := range g.members {
		m.Program = ""
		m.Launch()
	}
	g.awaitReady()
	g.write(fill, 71, 80)
	g.awaitCount(80)

	// Nor does the upgraded group talk to a new member that runs the release.
	c.empty()
	c.Program = release
	c.Start()
	harness.Eventually(t, "the release to be refused", func() bool { return strings.Contains(b.Log()+a.Log(), "older yisql") })
	g.write(fill, 81, 90)
	g.await(c, "0", "SELECT count(*) FROM pg_tables WHERE tablename = 'items'")
	c.Stop()
	c.Program = ""
	c.Start()
	g.awaitCount(90)
}

// Killed so soon after, the members have the index in their logs, but not in their rows.
func TestUpgradeRebuildsAnIndexFromTheLog(t *testing.T) {
	t.Parallel()
	g := newGroup(t)
	for _, m := range g.members {
		m.Program = releasedBinary(t)
	}
	g.start()
	g.write(`CREATE TABLE notes AS SELECT 1 AS id, 'un café noir' AS body`)
	g.write(`CREATE INDEX ON notes (id) WHERE body ~ '\ycafé\y'`)
	for _, m := range g.members {
		m.Kill()
	}
	for _, m := range g.members {
		m.Program = ""
		m.Launch()
	}
	g.awaitReady()
	harness.Eventually(t, "the index to be rebuilt", func() bool {
		return slices.ContainsFunc(g.members, func(m *member) bool { return strings.Contains(m.Log(), "corrected meaning") })
	})
	for _, m := range g.members {
		g.await(m, "1", `SELECT count(*) FROM notes WHERE id = 1 AND body ~ '\ycafé\y'`)
	}
}

// storedDigest is that of the group in testdata/group1.zip, which the release
// wrote and which must never be made anew. Each member has a snapshot and a log
// after it. The rows of the third lack the last 50 inserts and a delete, which
// only its log has.
const storedDigest = "249|6b6e7a3507afb681bbf966031142cf7c"

func storedGroup(t *testing.T) *group {
	archive, err := zip.OpenReader("testdata/group1.zip")
	if err != nil {
		t.Fatal(err)
	}
	defer archive.Close()
	// The addresses are the members' names, so tests take turns at them.
	harness.Eventually(t, "the stored group's ports", func() bool {
		twin, err := net.ListenPacket("udp", "127.0.0.1:11701")
		if err == nil {
			t.Cleanup(func() { _ = twin.Close() })
		}
		return err == nil
	})
	g := newGroup(t)
	for i, m := range g.members {
		m.name = fmt.Sprint("127.0.0.1:", 11701+i)
		folder, err := fs.Sub(archive, fmt.Sprint("m", i+1))
		if err == nil {
			err = os.CopyFS(m.Dir, folder)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	for _, m := range g.members {
		g.configure(m)
	}
	return g
}

func TestStoredGroup(t *testing.T) {
	t.Parallel()
	for name, start := range map[string]func(*group){
		"whole": func(*group) {},
		"with a disk lost": func(g *group) {
			g.members[0].removeFolder()
		},
		"from the last copy, with its log": func(g *group) {
			g.members[0].removeFolder()
			g.members[1].removeFolder()
			g.found(g.members[2])
		},
	} {
		t.Run(name, func(t *testing.T) {
			g := storedGroup(t)
			start(g)
			for _, m := range g.members {
				m.Launch()
			}
			g.awaitReady()
			if got := g.awaitEqual(digest); got != storedDigest {
				t.Errorf("the group has %s", got)
			}
			g.write(fill, 251, 260)
			for _, m := range g.members {
				g.awaitSearch(m, 240)
				g.awaitSearch(m, 255)
			}
		})
	}
}
