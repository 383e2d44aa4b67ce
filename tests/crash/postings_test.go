package crash

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"yisql/tests/harness"
)

func TestDamagedPostings(t *testing.T) {
	const search = "SELECT id, content <@> 'w7 w700' FROM docs ORDER BY 2, 1 LIMIT 5"
	original := harness.Start(t)
	conn := original.Connect()
	if _, err := os.Stat(filepath.Join(original.Dir, postingsFile)); err == nil {
		t.Error("the file exists before any index does")
	}
	conn.Run(`CREATE TABLE docs AS SELECT id, format('w%s w%s w%s', id, id % 10, id % 101) AS content FROM generate_series(1, 5000) id;
		CREATE INDEX ON docs USING bm25 (content) WITH (text_config = 'simple')`)
	want := conn.Text(search)

	restored := harness.New(t)
	restored.Dir = filepath.Join(restored.Dir, "backup")
	if output, err := harness.Yisql(t, "backup", "--dsn", original.DSN(), restored.Dir); err != nil {
		t.Fatal(err, output)
	}
	restored.Start()
	restored.Connect().Expect(want, search)
	if strings.Contains(restored.Log(), rebuilding) {
		t.Error("the backup lacks the index")
	}
	original.Stop()

	for name, change := range map[string]func([]byte) []byte{
		"a term": func(content []byte) []byte {
			return []byte(strings.ReplaceAll(string(content), "\x04w700", "\x04w70x"))
		},
		"both meta blocks": flipBlocks(0, 2),
		"all other blocks": flipBlocks(2, 1<<20),
		"a file cut short": func(content []byte) []byte { return content[:len(content)/2] },
	} {
		t.Run(name, func(t *testing.T) {
			checked := copyOf(t, original.Dir)
			checked.SkipCheck = true
			edit(t, filepath.Join(checked.Dir, postingsFile), change)
			server := copyOf(t, checked.Dir)
			server.ExpectDamage = true
			expectRefusal(t, "damaged", "check", "--data", checked.Dir)

			server.Start()
			conn := server.Connect()
			conn.Expect(want, search)
			harness.Eventually(t, "a rebuild", func() bool { return strings.Contains(server.Log(), "the index is built") })
			conn.Expect(want, search)
		})
	}
}
