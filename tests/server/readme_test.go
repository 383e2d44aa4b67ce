package server

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"yisql/tests/harness"
)

var fencedBlock = regexp.MustCompile("(?s)```(\\w*)\n(.*?)```")

// The README's SQL runs in order. A plain block after it is what psql prints.
func TestReadmeSQL(t *testing.T) {
	readme, err := os.ReadFile(filepath.Join(harness.Root(), "README.md"))
	if err != nil {
		t.Fatal(err)
	}
	conn := harness.Start(t).Connect()
	var last string
	compared := 0
	for _, block := range fencedBlock.FindAllStringSubmatch(string(readme), -1) {
		lines := strings.Split(strings.TrimSpace(block[2]), "\n")
		switch block[1] {
		case "sql":
			for _, statement := range lines {
				last = conn.Text(statement)
				if last == "" && strings.HasPrefix(statement, "SELECT") {
					t.Errorf("%s returned no rows", statement)
				}
			}
		case "":
			shown := strings.ReplaceAll(strings.Join(lines[2:], "\n"), " ", "")
			compared++
			if last != shown {
				t.Errorf("the README shows %q, and the server returns %q", shown, last)
			}
		}
	}
	if compared == 0 {
		t.Error("the README shows no result")
	}
}
