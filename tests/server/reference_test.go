package server

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"yisql/tests/harness"
)

func TestReferenceNamesWhatExists(t *testing.T) {
	page, err := os.ReadFile(filepath.Join(harness.Root(), "docs", "sql.md"))
	if err != nil {
		t.Fatal(err)
	}
	between := func(start, end string) string {
		_, rest, _ := strings.Cut(string(page), start)
		part, _, found := strings.Cut(rest, end)
		if !found {
			t.Fatalf("the page has no %q", start)
		}
		return part
	}
	conn := harness.Start(t).Connect()
	conn.Run(`CREATE EXTENSION pg_trgm; CREATE EXTENSION "uuid-ossp"`)
	conn.Run(between("```sql", "```"))

	for query, text := range map[string]string{
		"SELECT to_regtype($1) IS NOT NULL":                      between("## Types", "##"),
		"SELECT count(*) > 0 FROM pg_proc WHERE proname = $1":    between("| Kind | Functions |", "##"),
		"SELECT count(*) > 0 FROM pg_settings WHERE name = $1":   between("| Vector settings", "| Indexes"),
		"SELECT count(*) > 0 FROM pg_opclass WHERE opcname = $1": strings.Join(regexp.MustCompile("`\\w+_ops`").FindAllString(string(page), -1), ""),
	} {
		for _, name := range regexp.MustCompile("`([^`]+)`").FindAllStringSubmatch(text, -1) {
			if conn.Text(query, name[1]) != "t" {
				t.Errorf("%s does not exist", name[1])
			}
		}
	}
}
