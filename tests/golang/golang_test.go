//go:build clients

// Package golang runs pgx and database/sql, with pgvector-go, against yisql.
package golang

import (
	"testing"

	"yisql/tests/harness"
)

func TestDrivers(t *testing.T) {
	harness.Start(t).RunClient("go", "test", "-C", "drivers", "-count=1", ".")
}
