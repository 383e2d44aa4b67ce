package search

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"yisql/tests/harness"
)

var rewrite = flag.Bool("rewrite", false, "replace the expected plans with the actual ones")

func TestPlans(t *testing.T) {
	server := harness.Start(t)
	paths, err := filepath.Glob("testdata/*.sql")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no scripts: %v", err)
	}
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".sql")
		t.Run(name, func(t *testing.T) {
			want, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			server.Connect().Run("CREATE DATABASE " + name)
			got := run(harness.Connect(t, server.URL("postgres", "", name)), string(want))
			if *rewrite {
				if err := os.WriteFile(path, []byte(got), 0o644); err != nil {
					t.Fatal(err)
				}
			} else if diff := cmp.Diff(string(want), got); diff != "" {
				t.Errorf("plans differ (-want +got):\n%s", diff)
			}
		})
	}
}

// run returns the script with the server's plans in place of the recorded ones.
func run(conn *harness.Conn, script string) string {
	var out, statement strings.Builder
	for line := range strings.Lines(script) {
		if strings.HasPrefix(line, "-->") {
			continue
		}
		out.WriteString(line)
		if strings.HasPrefix(line, "--") {
			continue
		}
		statement.WriteString(line)
		if !strings.HasSuffix(line, ";\n") {
			continue
		}
		text := strings.TrimSpace(statement.String())
		statement.Reset()
		if !strings.HasPrefix(text, "EXPLAIN") {
			conn.Run(text)
			continue
		}
		for step := range strings.SplitSeq(conn.Text(text), "\n") {
			out.WriteString("--> " + step + "\n")
		}
	}
	return out.String()
}
