//go:build clients

package server

import (
	"testing"

	"yisql/tests/harness"
)

func TestProtocolIsPostgreSQLs(t *testing.T) { converse(t, harness.StartPostgres(t)) }
