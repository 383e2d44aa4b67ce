//go:build clients

// Package java runs the JDBC driver against yisql.
package java

import (
	"testing"

	"yisql/tests/harness"
)

func TestJDBC(t *testing.T) {
	harness.Start(t).RunClient("java", "-XX:TieredStopAtLevel=1", "-Duser.timezone=Asia/Kolkata",
		"-cp", harness.Installed("java", "*"), "JdbcTest.java")
}
