//go:build clients

// Package examples runs each example as its header says to.
package examples

import (
	"strings"
	"testing"

	"yisql/tests/harness"
)

func TestGo(t *testing.T) {
	const want = "gold    50.0\ncoral   88.6\nred    165.0\n"
	if got := harness.Start(t).RunClient("go", "run", "./go"); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestPython(t *testing.T) {
	python := harness.Installed("python-drivers", "bin", "python")
	got := harness.Start(t).RunClient(python, "python/search.py", "wipe out a folder and all that is in it")
	if !strings.Contains(got, "shutil.rmtree: ") {
		t.Errorf("shutil.rmtree is not among\n%s", got)
	}
}
