//go:build clients

// Package python runs Python's drivers, ORMs and vector stores against yisql.
package python

import (
	"testing"

	"yisql/tests/harness"
)

func TestClients(t *testing.T) {
	for _, set := range []string{"drivers", "stores"} {
		t.Run(set, func(t *testing.T) {
			harness.Start(t).RunClient(harness.Installed("python-"+set, "bin", "pytest"), "-q", "--tb=short", "-p", "no:cacheprovider", set)
		})
	}
}
