package sqlscript

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"yisql/tests/harness"
)

var record = flag.String("record", "", "rewrite the scripts' answers with those of the PostgreSQL at this `URL`")

// A step is a statement of a script.
type step struct {
	// source is all that was written by hand, with the comments before it.
	source     string
	line       int
	sql, input string
	want       []string
	// deliberate marks an answer that is yisql's own.
	deliberate bool
}

func readScript(t *testing.T, path string) []*step {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	steps, next := []*step{}, &step{}
	for i, line := range strings.Split(strings.TrimSpace(string(text)), "\n") {
		mark, rest := line[:min(len(line), 3)], line[min(len(line), 4):]
		if mark == "-->" || mark == "--!" || mark == "--<" {
			steps[len(steps)-1].annotate(mark, rest)
			continue
		}
		next.source += line + "\n"
		if next.sql == "" {
			next.line = i + 1
			if line == "" || strings.HasPrefix(line, "--") {
				continue
			}
		}
		next.sql += line + "\n"
		if strings.HasSuffix(line, ";") && strings.Count(next.sql, "$$")%2 == 0 {
			steps, next = append(steps, next), &step{}
		}
	}
	if next.source != "" {
		t.Fatalf("%s does not end with a statement", path)
	}
	return steps
}

func (s *step) annotate(mark, text string) {
	if mark != "-->" {
		s.source += mark + " " + text + "\n"
	}
	if mark == "--<" {
		s.input += text + "\n"
		return
	}
	s.want, s.deliberate = append(s.want, text), mark == "--!"
}

func TestScripts(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*.sql")
	if len(paths) == 0 {
		t.Fatal("there are no scripts")
	}
	run, dsn := recordScript, *record
	if dsn == "" {
		run, dsn = checkScript, harness.Start(t).DSN()
	}
	for _, path := range paths {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".sql"), func(t *testing.T) { run(t, dsn, path) })
	}
}

func checkScript(t *testing.T, dsn, path string) {
	steps := readScript(t, path)
	for _, protocol := range []string{"simple", "extended"} {
		passed := t.Run(protocol, func(t *testing.T) {
			s := newDatabase(t, dsn, "")
			s.extended = protocol == "extended"
			for _, step := range steps {
				if d := difference(s.ask(step.sql, step.input), step.want); d != "" {
					t.Errorf("%s:%d: %s%s", path, step.line, step.sql, d)
				}
			}
		})
		if !passed {
			return
		}
	}
}

func recordScript(t *testing.T, dsn, path string) {
	s := newDatabase(t, dsn, likeYisql)
	var text strings.Builder
	for _, step := range readScript(t, path) {
		text.WriteString(step.source)
		if step.deliberate {
			continue
		}
		for _, line := range s.ask(step.sql, step.input).lines {
			text.WriteString(strings.TrimRight("--> "+line, " ") + "\n")
		}
	}
	if err := os.WriteFile(path, []byte(text.String()), 0o644); err != nil {
		t.Fatal(err)
	}
}
