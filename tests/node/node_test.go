//go:build clients

// Package node runs node-postgres and postgres.js against yisql.
package node

import (
	"testing"

	"yisql/tests/harness"
)

func TestDrivers(t *testing.T) {
	server := harness.Start(t)
	server.RunClient("node", "pg.test.js")
	server.RunClient("node", "postgres.test.js")
}
