//go:build clients

package isolation

import (
	"strings"
	"testing"

	"yisql/tests/harness"
)

func TestRecordedAnswersArePostgres(t *testing.T) {
	postgres := harness.StartPostgres(t)
	hasVector := postgres.Connect().Text("SELECT 1 FROM pg_available_extensions WHERE name = 'vector'") != ""
	dsn := scratchDatabase(t, postgres.DSN())
	eachScript(t, func(t *testing.T, _, script string) {
		if !hasVector && strings.Contains(script, "CREATE EXTENSION vector") {
			t.Skip("this PostgreSQL has no pgvector")
		}
		check(t, dsn, script)
	})
}
