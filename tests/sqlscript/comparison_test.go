//go:build clients

package sqlscript

import (
	"testing"

	"yisql/tests/harness"
)

func TestGenerated(t *testing.T) {
	ours, theirs := harness.Start(t).DSN(), harness.StartPostgres(t, "jit=off").DSN()
	for name, generate := range map[string]func(*comparison){
		"expressions": generateExpressions, "keys": generateKeys, "queries": generateQueries, "permissions": generatePermissions,
	} {
		t.Run(name, func(t *testing.T) {
			generate(&comparison{
				t: t, random: newRandom(),
				yisql: newDatabase(t, ours, ""), postgres: newDatabase(t, theirs, likeYisql),
			})
		})
	}
}

// A comparison puts statements to both servers.
type comparison struct {
	random
	t               *testing.T
	yisql, postgres *session
	// withRows counts the statements that gave any.
	withRows int
}

func (c *comparison) both(sql string) {
	want := c.postgres.ask(sql, "")
	if d := difference(c.yisql.ask(sql, ""), want.lines); d != "" {
		c.t.Errorf("%s\n%s", sql, d)
	}
	if len(want.rows) > 0 {
		c.withRows++
	}
}
