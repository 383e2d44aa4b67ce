//go:build clients

package isolation

import (
	"strings"
	"testing"

	"yisql/tests/harness"
)

func TestRecordedAnswersArePostgres(t *testing.T) {
	plain := scratchDatabase(t, harness.StartPostgres(t).DSN())
	eachScript(t, func(t *testing.T, _, script string) {
		dsn := plain
		if strings.Contains(script, "CREATE EXTENSION vector") {
			dsn = scratchDatabase(t, harness.StartPgvector(t).DSN())
		}
		check(t, dsn, script)
	})
}
