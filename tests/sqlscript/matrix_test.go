package sqlscript

import (
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"yisql/tests/harness"
)

const (
	matrixPrefix  = "access_m_"
	matrixActions = "testdata/matrix/actions.sql"
	refused       = "42501"
)

// matrixRoles are those that testdata/matrix/setup.sql creates, less their prefix.
var matrixRoles = strings.Fields(`nobody select insert update delete other grantor delegate owner heir aloof
	schema dbowner reader writer bypass manager super`)

// TestPrivilegeMatrix has each role try each action, in a transaction that is rolled back.
// An action's answer lists the roles by what they got, and leaves out those that were refused.
// It is recorded as the scripts are.
func TestPrivilegeMatrix(t *testing.T) {
	dsn, options := *record, likeYisql
	if dsn == "" {
		dsn, options = harness.Start(t).DSN(), ""
	}
	s := newDatabase(t, dsn, options)
	database := string(s.must("SELECT current_database()").rows[0][0])
	expand := strings.NewReplacer("@@", database, "@", matrixPrefix).Replace
	setup, err := os.ReadFile("testdata/matrix/setup.sql")
	if err != nil {
		t.Fatal(err)
	}
	s.must(expand(string(setup)))
	t.Cleanup(func() {
		roles := matrixPrefix + strings.Join(matrixRoles, ", "+matrixPrefix)
		s.must("ALTER DATABASE " + database + " OWNER TO CURRENT_USER; DROP OWNED BY " + roles + " CASCADE; DROP ROLE " + roles)
	})

	var recorded strings.Builder
	for _, step := range readScript(t, matrixActions) {
		recorded.WriteString(step.source)
		if step.deliberate && *record != "" {
			continue
		}
		got := s.tryAsEachRole(expand(step.sql), step.input)
		for _, line := range got {
			recorded.WriteString("--> " + line + "\n")
		}
		if *record == "" && !slices.Equal(got, step.want) {
			t.Errorf("%s:%d: %sgot  %q\nwant %q", matrixActions, step.line, step.sql, got, step.want)
		}
	}
	if *record != "" {
		if err := os.WriteFile(matrixActions, []byte(recorded.String()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

func (s *session) tryAsEachRole(sql, input string) (lines []string) {
	roles := map[string][]string{}
	for _, role := range matrixRoles {
		s.must("BEGIN; SET LOCAL SESSION AUTHORIZATION " + matrixPrefix + role)
		a := s.ask(sql, input)
		s.must("ROLLBACK")
		if a.columns != nil {
			a.lines = a.lines[1:]
		}
		outcome := strings.ReplaceAll(strings.Join(a.lines, ", "), matrixPrefix, "@")
		if outcome != "ERROR "+refused {
			roles[outcome] = append(roles[outcome], role)
		}
	}
	for _, outcome := range slices.Sorted(maps.Keys(roles)) {
		lines = append(lines, "["+outcome+"] "+strings.Join(roles[outcome], " "))
	}
	if lines == nil {
		return []string{"all are refused"}
	}
	return lines
}
