//go:build clients

package pgtools

import (
	"strings"
	"testing"

	"yisql/tests/harness"
)

const accessRoles = `CREATE ROLE keeper CREATEDB; CREATE ROLE "Some One" NOINHERIT BYPASSRLS; CREATE ROLE tenant LOGIN;
	GRANT tenant TO keeper WITH ADMIN OPTION; GRANT pg_read_all_data TO "Some One"`

func TestOwnersGrantsAndPoliciesMove(t *testing.T) {
	ours, theirs := database(harness.Start(t).DSN()), database(harness.StartPostgres(t).DSN())
	theirs.psql(t, accessRoles)
	ours.psql(t, accessRoles)
	compareDescriptions(t, theirs, ours, "access")

	original := theirs.restored(t, script(t, "access")).dump(t)
	movedIn := ours.restored(t, original)
	expectSame(t, theirs.restored(t, original).dump(t), theirs.restored(t, movedIn.dump(t)).dump(t))
	expectSame(t, "1\n", movedIn.psql(t, "SET ROLE tenant; SELECT id FROM app.notes", "-Atq"))

	// An owner dumps all of its rows, and a role that is bound by policies only those that it asks for.
	if dump := movedIn.dump(t, "--role=keeper", "--table=app.notes"); !strings.Contains(dump, "hidden") {
		t.Errorf("the owner's dump lacks a row:\n%s", dump)
	}
	if dump := movedIn.dump(t, "--role=tenant", "--table=app.notes", "--enable-row-security"); strings.Contains(dump, "hidden") {
		t.Errorf("the tenant's dump has a hidden row:\n%s", dump)
	}
}
