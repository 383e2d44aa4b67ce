package server

import (
	"testing"

	"github.com/jackc/pgx/v5/pgtype"

	"yisql/tests/harness"
)

func TestAParameterCannotStandForALiteral(t *testing.T) {
	server := harness.Start(t)
	conn := server.Connect()
	conn.Run("CREATE USER r PASSWORD 'secret'")
	for _, statement := range []string{
		"ALTER ROLE r PASSWORD $1", "ALTER ROLE r ENCRYPTED PASSWORD $1", "CREATE USER s PASSWORD $1",
		"SET SCHEMA $1", "SET ROLE $1", "SET SESSION AUTHORIZATION $1", "SET TIME ZONE $1", "SET work_mem = 1, $1",
		"ALTER ROLE r SET search_path = $1", "ALTER DATABASE postgres SET search_path = a, $1",
		"CREATE FUNCTION f(text) RETURNS int SET search_path = $1 RETURN 1",
		"CREATE FUNCTION f(text) RETURNS date LANGUAGE sql AS 'SELECT date $1'",
		"SELECT date $1", "SELECT bpchar(2) $1", "SELECT timestamp $1", "SELECT interval $1 year", "SELECT interval(2) $1",
		"SELECT extract($1 FROM now())", "SELECT $1a", "SELECT 1::numeric($1)",
	} {
		_, err := conn.PgConn().Exec(t.Context(), statement).ReadAll()
		if harness.Code(err) != "42601" {
			t.Errorf("%s gave %v", statement, err)
		}
		if _, err := conn.PgConn().Prepare(t.Context(), "", statement, []uint32{pgtype.TextOID}); err == nil {
			conn.Fails("42601", statement)
		} else if harness.Code(err) != "42601" {
			t.Errorf("preparing %s gave %v", statement, err)
		}
	}
	expectRefusal(t, "28P01", server.URL("r", "", "postgres"))

	// A body that is stored already still runs.
	conn.Run("SET check_function_bodies = off; CREATE FUNCTION f(text) RETURNS date LANGUAGE sql AS 'SELECT date $1'")
	conn.Expect("2001-02-03", "SELECT f('2001-02-03')")
}

func TestAPasswordNewerThanSASLprep(t *testing.T) {
	server := harness.New(t)
	server.Password = "go\u2b50\ufe0f"
	server.Start()
	server.Connect().Expect("1", "SELECT 1")
}
