package sql

import (
	"testing"

	"yisql/internal/base/pgerr"
)

func TestRewritingKeepsTheUsersText(t *testing.T) {
	const first, second = `SELECT "é"System_User /* é */`, "SELECT system_user, b"
	statements, err := Parse(first + ";" + second + ";")
	if err != nil {
		t.Fatal(err)
	}
	if len(statements) != 2 || statements[0].Text() != first || statements[1].Text() != second {
		t.Fatalf("got %v", statements)
	}
	last := statements[1].node.GetSelectStmt().TargetList[1]
	if got, want := int(locationOf(last)), len(first+second); got != want {
		t.Errorf("the last column is at %d, not %d", got, want)
	}
	_, err = Parse("/* é */ SELECT system_user a SYSTEM_USER")
	if e := pgerr.From(err); e.Position != 30 || e.Message != `syntax error at or near "SYSTEM_USER"` {
		t.Errorf("got %q at %d", e.Message, e.Position)
	}
}
