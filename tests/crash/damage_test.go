package crash

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"io"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"yisql/tests/harness"
)

const points = 1500

// flipBlocks changes one bit in every block of a range.
func flipBlocks(first, end int) func([]byte) []byte {
	return func(content []byte) []byte {
		for at := first*blockSize + 100; at < min(end*blockSize, len(content)); at += blockSize {
			content[at] ^= 4
		}
		return content
	}
}

// flipVector damages the raw vectors of a point, which opening does not read.
func flipVector(t *testing.T, conn *harness.Conn) func([]byte) []byte {
	var sent []byte
	if err := conn.QueryRow(t.Context(), "SELECT vector_send(embedding) FROM points WHERE id = 700").Scan(&sent); err != nil {
		t.Fatal(err)
	}
	var stored []byte
	for value := sent[4:]; len(value) > 0; value = value[4:] {
		stored = binary.LittleEndian.AppendUint32(stored, binary.BigEndian.Uint32(value))
	}
	return func(content []byte) []byte {
		if !bytes.Contains(content, stored) {
			t.Error("the file does not hold the vector")
		}
		return bytes.ReplaceAll(content, stored, make([]byte, len(stored)))
	}
}

func TestDamage(t *testing.T) {
	original := stoppedWithPoints(t, points)
	original.Start()
	rawVector := flipVector(t, original.Connect())
	original.Stop()

	for name, change := range map[string]func([]byte) []byte{
		"a raw vector":     rawVector,
		"a run of blocks":  flipBlocks(10, 60),
		"both meta blocks": flipBlocks(0, 2),
		"all other blocks": flipBlocks(2, 1<<20),
		"a file cut short": func(content []byte) []byte { return content[:len(content)/2] },
	} {
		t.Run("graphs, "+name, func(t *testing.T) {
			checked := copyOf(t, original.Dir)
			checked.SkipCheck = true
			edit(t, filepath.Join(checked.Dir, graphsFile), change)
			server := copyOf(t, checked.Dir)
			server.ExpectDamage = true
			expectRefusal(t, "damaged", "check", "--data", checked.Dir)

			server.Start()
			conn := server.Connect()
			conn.Expect("700", "SELECT id FROM points ORDER BY embedding <-> "+point("700")+" LIMIT 1")
			conn.Run(fillPoints(points+1, points+10) + "DELETE FROM points WHERE id <= 10")
			expectFound(conn, 11, points+10)
			harness.Eventually(t, "a rebuild", func() bool { return strings.Contains(server.Log(), "the index is built") })
			expectFound(conn, 11, points+10)
			if !strings.Contains(server.Log(), "damaged") {
				t.Error("the log does not say why")
			}
		})
	}

	t.Run("graphs, one meta block", func(t *testing.T) {
		server := copyOf(t, original.Dir)
		edit(t, filepath.Join(server.Dir, graphsFile), flipBlocks(0, 1))
		server.Start()
		expectFound(server.Connect(), 1, points)
		if strings.Contains(server.Log(), rebuilding) {
			t.Error("the other meta block was not used")
		}
	})

	t.Run("graphs, missing", func(t *testing.T) {
		server := copyOf(t, original.Dir)
		if err := os.Remove(filepath.Join(server.Dir, graphsFile)); err != nil {
			t.Fatal(err)
		}
		server.Start()
		expectFound(server.Connect(), 1, points)
	})

	// Every checksum is right, and the log positions agree, but the vectors are not the rows'.
	t.Run("graphs, of another folder", func(t *testing.T) {
		other := harness.Start(t)
		other.Connect().Run(createPoints + fillPoints(2, points+1) + indexPoints)
		other.Stop()
		server := copyOf(t, original.Dir)
		server.SkipCheck = true
		edit(t, filepath.Join(server.Dir, graphsFile), func([]byte) []byte { return []byte(files(t, other.Dir)[filepath.Join(other.Dir, graphsFile)]) })
		expectRefusal(t, "index public.points_embedding_idx: its entries differ", "check", "--data", server.Dir)
	})

	t.Run("rows, a block", func(t *testing.T) {
		server := copyOf(t, original.Dir)
		server.SkipCheck, server.ExpectDamage = true, true
		edit(t, filepath.Join(server.Dir, "rows", "*.sst"), flipBlocks(20, 21))
		expectRefusal(t, "checksum", "check", "--data", server.Dir)
		server.Start()
		conn := server.Connect()
		conn.Fails("XX001", "SELECT sum(id), sum(vector_norm(embedding)) FROM points")
		conn.Expect("1", "SELECT 1")
	})

	t.Run("rows, the middle of the log", func(t *testing.T) {
		server := harness.Start(t)
		server.SkipCheck = true
		conn := server.Connect()
		conn.Run(createPoints)
		for first := 1; first < 2000; first += 100 {
			conn.Run(fillPoints(first, first+99))
		}
		server.Kill()
		edit(t, filepath.Join(server.Dir, "rows", "*.log"), flipBlocks(10, 11))
		expectRefusal(t, "damaged", "check", "--data", server.Dir)
	})

	t.Run("rows, without the log of a clean stop", func(t *testing.T) {
		server := copyOf(t, original.Dir)
		server.Start()
		server.Connect().Run("DELETE FROM points WHERE id = 1")
		server.Stop()
		edit(t, filepath.Join(server.Dir, "rows", "*.log"), func([]byte) []byte { return nil })
		server.Start()
		expectFound(server.Connect(), 2, points)
	})

	for name, pattern := range map[string]string{
		"a table file": "*.sst", "the manifest": "MANIFEST-*", "the manifest's marker": "marker.manifest.*",
		"all but FORMAT": "[^F]*", "their folder": "../rows",
	} {
		t.Run("rows, without "+name, func(t *testing.T) {
			server := copyOf(t, original.Dir)
			server.SkipCheck = true
			paths, _ := filepath.Glob(filepath.Join(server.Dir, "rows", pattern))
			for _, path := range paths {
				_ = os.RemoveAll(path)
			}
			expectRefusal(t, "rows", "check", "--data", server.Dir)
		})
	}

	for name, newer := range map[string]func(dir string){
		"rows": func(dir string) {
			edit(t, filepath.Join(dir, "rows", "FORMAT"), func(content []byte) []byte { return bytes.Replace(content, []byte("format "), []byte("format 9"), 1) })
		},
		"graphs": func(dir string) { edit(t, filepath.Join(dir, graphsFile), raiseVersion) },
	} {
		t.Run("a newer format of "+name, func(t *testing.T) {
			server := copyOf(t, original.Dir)
			server.SkipCheck = true
			newer(server.Dir)
			before := files(t, server.Dir)
			expectRefusal(t, "newer", serveArgs(server.Dir)...)
			expectRefusal(t, "newer", "check", "--data", server.Dir)
			if !maps.Equal(before, files(t, server.Dir)) {
				t.Error("the folder was changed")
			}
		})
	}

	t.Run("a second server", func(t *testing.T) {
		server := copyOf(t, original.Dir)
		server.Start()
		expectRefusal(t, "another yisql", serveArgs(server.Dir)...)
		expectRefusal(t, "another yisql", "check", "--data", server.Dir)
		conn := server.Connect()
		conn.Run(fillPoints(points+1, points+1))
		expectFound(conn, 1, points+1)
	})
}

func httpGet(t *testing.T, address, path string) (status int, body string) {
	t.Helper()
	response, err := http.Get("http://" + address + path)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	if err != nil {
		t.Fatal(err)
	}
	return response.StatusCode, string(content)
}

func TestDamagedRowsFailWritesAndNotReads(t *testing.T) {
	monitor := harness.FreeAddress(t)
	server := harness.Start(t, "--memory", "128MB", "--metrics", monitor)
	server.SkipCheck, server.ExpectDamage = true, true
	server.Connect().Run("CREATE TABLE sound AS SELECT 1 n, '' filler;" + createPoints + fillPoints(1, points))
	server.Stop()
	edit(t, filepath.Join(server.Dir, "rows", "*.sst"), flipBlocks(20, 21))
	server.Start()

	conn := server.Connect()
	var err error
	for i := 0; err == nil && i < 2000; i++ {
		_, err = conn.Exec(t.Context(), "INSERT INTO sound SELECT 2, repeat('x', 10000) FROM generate_series(1, 20)")
	}
	if harness.Code(err) != "XX001" || !strings.Contains(err.Error(), "checksum") {
		t.Fatalf("the writes ended with %v", err)
	}
	conn.Fails("XX001", "DELETE FROM sound WHERE n = 1")
	conn.Expect("1", "SELECT count(*) FROM sound WHERE n = 1")
	conn.Run("ALTER ROLE postgres PASSWORD NULL")
	for _, want := range []struct {
		path   string
		status int
		text   string
	}{
		{"/health", http.StatusOK, "ok"},
		{"/ready", http.StatusServiceUnavailable, "checksum"},
		{"/metrics", http.StatusOK, "yisql_rows_damaged 1"},
	} {
		if status, body := httpGet(t, monitor, want.path); status != want.status || !strings.Contains(body, want.text) {
			t.Errorf("%s: got %d and %.200q", want.path, status, body)
		}
	}
	server.Stop()
	if n := strings.Count(server.Log(), "background work of the row store failed"); n != 1 {
		t.Errorf("%d compactions failed, want 1", n)
	}

	server.Start()
	server.Connect().Expect("1", "SELECT count(*) FROM sound WHERE n = 1")
}

// raiseVersion rewrites the meta blocks as a later release would write them.
func raiseVersion(content []byte) []byte {
	const versionAt, checksumAt = 8, blockSize - 4
	for _, block := range [][]byte{content[:blockSize], content[blockSize : 2*blockSize]} {
		block[versionAt] += 100 // past any version so far
		binary.LittleEndian.PutUint32(block[checksumAt:], crc32.Checksum(block[:checksumAt], crc32.MakeTable(crc32.Castagnoli)))
	}
	return content
}
