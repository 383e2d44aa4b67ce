//go:build clients

package clients

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"yisql/tests/harness"
)

// TestTutorial runs the commands of docs/tutorial.md in one shell, on a free port.
// It stands in for the first block, which builds and installs.
func TestTutorial(t *testing.T) {
	page, err := os.ReadFile("../../docs/tutorial.md")
	if err != nil {
		t.Fatal(err)
	}
	script := `trap 'kill $(jobs -p) 2>/dev/null || true' EXIT` + "\n"
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllSubmatch(page, -1)[1:] {
		script += string(block[1])
	}
	script = strings.ReplaceAll(script, "127.0.0.1:5433", harness.FreeAddress(t))

	bin, examples := t.TempDir(), filepath.Join(harness.Root(), "examples", "python")
	if err := errors.Join(os.Symlink(harness.Binary(t), filepath.Join(bin, "yisql")), visit(examples)); err != nil {
		t.Fatal(err)
	}
	path := []string{bin, harness.Installed("python-drivers/bin"), filepath.Dir(harness.Tool(t, "psql")), os.Getenv("PATH")}
	shell := harness.Command("bash", "-euo", "pipefail", "-c", script)
	shell.Dir = t.TempDir()
	shell.Env = append(shell.Env, "PATH="+strings.Join(path, ":"), "EXAMPLES="+examples)
	printed, err := shell.CombinedOutput()
	output := string(printed)
	t.Log(output)
	if err != nil || strings.Contains(output, "ERROR") {
		t.Fatalf("a command failed: %v", err)
	}

	// Docstrings vary with Python's version, so only what the page says of each result is checked.
	results := regexp.MustCompile(`(?s)-\n(.*?)\(\d+ rows?\)`).FindAllStringSubmatch(output, -1)
	checks := []struct{ has, lacks string }{
		{`shutil\.rmtree`, "mine.tidy"},
		{`Index Scan using by_meaning`, "Seq Scan"},
		{`^ mine\.tidy`, "shutil.rmtree"},
		{`^(.+\n){3}$`, "mine.tidy"},
		{`^( tempfile\..*\n){3}$`, "os."},
		{`^ statistics\.harmonic_mean`, "mine.tidy"},
		{`(?m)^ statistics\.harmonic_mean`, "mine.tidy"},
		{`(?m)^ +\| +(0\.9\d|1\.00)$`, "NaN"},
		{`mine\.tidy \| Sort a list of names`, "Erase"},
	}
	if len(results) != len(checks) {
		t.Fatalf("there are %d results, not %d", len(results), len(checks))
	}
	for i, check := range checks {
		if rows := results[i][1]; !regexp.MustCompile(check.has).MatchString(rows) || strings.Contains(rows, check.lacks) {
			t.Errorf("result %d should match %s, without %s:\n%s", i+1, check.has, check.lacks, rows)
		}
	}
}
