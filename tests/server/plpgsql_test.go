package server

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	"yisql/tests/harness"
)

func TestRaiseReachesTheClient(t *testing.T) {
	config, err := pgconn.ParseConfig(harness.Start(t).DSN())
	if err != nil {
		t.Fatal(err)
	}
	var heard []string
	config.OnNotice = func(_ *pgconn.PgConn, n *pgconn.Notice) {
		heard = append(heard, strings.TrimSpace(n.Severity+" "+n.Code+" "+n.Message+" "+n.Detail))
	}
	conn, err := pgconn.ConnectConfig(t.Context(), config)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = conn.Close(t.Context()) }()
	const all = `DO $$ BEGIN RAISE DEBUG 'd'; RAISE LOG 'l'; RAISE INFO 'i'; RAISE NOTICE 'n%', 1 USING DETAIL = 'more'; RAISE WARNING 'w'; END $$;`
	_, err = conn.Exec(t.Context(), all+"SET client_min_messages = error;"+all+"SET client_min_messages = log;"+all+`
		CREATE FUNCTION fails(n int) RETURNS int LANGUAGE plpgsql AS $$ BEGIN
			RAISE unique_violation USING TABLE = 't', HINT = 'h'; END $$;
		DO $$ BEGIN PERFORM fails(1); END $$`).ReadAll()
	usual := []string{"INFO 00000 i", "NOTICE 00000 n1 more", "WARNING 01000 w"}
	if want := slices.Concat(usual, []string{"INFO 00000 i", "LOG 00000 l"}, usual); !slices.Equal(heard, want) {
		t.Errorf("heard %q, want %q", heard, want)
	}
	const where = "PL/pgSQL function fails(integer) line 2 at RAISE\nSQL statement \"SELECT fails(1)\"\nPL/pgSQL function inline_code_block line 1 at PERFORM"
	if e := harness.Refusal(err); e.Code != "23505" || e.TableName != "t" || e.Hint != "h" || e.Where != where {
		t.Errorf("the error is %+v", e)
	}
}

func TestNoBodyRunsAway(t *testing.T) {
	conn := harness.Start(t, "--memory", "256MB").Connect()
	conn.Run(`CREATE TABLE t (n int);
		CREATE PROCEDURE again() LANGUAGE plpgsql AS 'BEGIN CALL again(); END';
		CREATE FUNCTION dynamic() RETURNS void LANGUAGE plpgsql AS $$ BEGIN EXECUTE 'DO ''BEGIN PERFORM dynamic(); END'''; END $$;
		CREATE FUNCTION definer() RETURNS int LANGUAGE sql SECURITY DEFINER AS 'SELECT definer()';
		CREATE FUNCTION stubborn() RETURNS void LANGUAGE plpgsql AS 'BEGIN PERFORM stubborn(); EXCEPTION WHEN OTHERS THEN PERFORM stubborn(); END';
		CREATE FUNCTION hoard(s text) RETURNS int LANGUAGE plpgsql AS 'BEGIN s := upper(s); RETURN hoard(s); END';
		CREATE FUNCTION deep(n int) RETURNS int LANGUAGE plpgsql AS 'BEGIN RETURN deep(n)` + strings.Repeat(" + n", 3500) + `; END'`)
	for _, sql := range []string{
		"CALL again()", "SELECT dynamic()", "SELECT definer()", "SELECT deep(1)",
		"DO 'DECLARE r record := ROW(1); BEGIN LOOP r := ROW(r); END LOOP; END'",
		"DO 'DECLARE r record := ROW(1); BEGIN LOOP SELECT r AS inside INTO r; END LOOP; END'",
	} {
		conn.Fails("54001", sql)
	}
	conn.Fails("54000", "DO 'DECLARE a int[] := ''{1}''; BEGIN a[2000000000] := 1; END'")
	for _, sql := range []string{
		"SELECT hoard(repeat('x', 2000000))",
		"DO 'DECLARE s text := ''x''; BEGIN LOOP s := s || s; END LOOP; END'",
		"DO 'BEGIN " + strings.Repeat("NULL; ", 500_000) + "END'",
	} {
		conn.Fails("53200", sql)
	}
	conn.Expect("20000000", "SELECT octet_length(repeat('x', 20000000))") // all of that was given back

	conn.Run("SET statement_timeout = 100")
	for _, body := range []string{
		"LOOP END LOOP",
		"WHILE true LOOP CONTINUE; END LOOP",
		"FOR i IN 1..2147483647 LOOP FOR j IN 1..2147483647 LOOP END LOOP; END LOOP",
		"LOOP BEGIN INSERT INTO t VALUES (1); PERFORM pg_sleep(600); EXCEPTION WHEN OTHERS OR query_canceled THEN NULL; END; END LOOP",
		"LOOP RAISE NOTICE 'again'; END LOOP",
		"LOOP EXECUTE ''; COMMIT; END LOOP",
		"PERFORM stubborn()",
	} {
		conn.Fails("57014", "DO $$ BEGIN "+body+"; END $$")
	}
	conn.Run("RESET statement_timeout")
	conn.Expect("0", "SELECT count(*) FROM t")
}

// The literal 'now' is read when its statement is planned, and so tells when that was.
func TestAFunctionIsPlannedOnce(t *testing.T) {
	conn := harness.Start(t).Connect()
	for i, definition := range []string{
		"LANGUAGE plpgsql AS $$ BEGIN RETURN timestamptz 'now'; END $$",
		"LANGUAGE plpgsql SECURITY DEFINER SET search_path = '' SET timezone = 'Asia/Tokyo' AS $$ BEGIN RETURN (SELECT timestamptz 'now'); END $$",
		"LANGUAGE sql SECURITY DEFINER SET search_path = '' AS $$ SELECT timestamptz 'now' $$",
	} {
		conn.Run(fmt.Sprintf("CREATE FUNCTION planned%d() RETURNS timestamptz %s", i, definition))
		call := fmt.Sprintf("SELECT planned%d()", i)
		first := conn.Text(call)
		for range 5 {
			conn.Expect(first, call)
		}
		conn.Run(fmt.Sprintf("CREATE TABLE t%d ()", i))
		if conn.Text(call) == first {
			t.Errorf("%s: it kept its plan after a definition", definition)
		}
	}
}

func TestSecurityDefiner(t *testing.T) {
	server := harness.Start(t)
	server.Connect().Run(`CREATE ROLE guest LOGIN PASSWORD 'guest'; CREATE TABLE secret AS SELECT 7 AS n;
		CREATE FUNCTION as_caller() RETURNS text LANGUAGE plpgsql AS 'BEGIN RETURN current_user || n FROM secret; END';
		CREATE FUNCTION as_owner() RETURNS text LANGUAGE plpgsql SECURITY DEFINER AS 'BEGIN RETURN as_caller() || session_user; END';
		CREATE FUNCTION in_sql() RETURNS SETOF int LANGUAGE sql STABLE SECURITY DEFINER AS 'SELECT n FROM secret';
		CREATE FUNCTION fails() RETURNS int LANGUAGE plpgsql SECURITY DEFINER AS 'BEGIN RETURN 1 / 0; END';
		CREATE PROCEDURE barred() LANGUAGE plpgsql SECURITY DEFINER AS 'BEGIN END';
		REVOKE EXECUTE ON PROCEDURE barred FROM PUBLIC;
		CREATE FUNCTION stays() RETURNS void LANGUAGE plpgsql SECURITY DEFINER AS 'BEGIN SET ROLE postgres; END'`)
	guest := harness.Connect(t, server.URL("guest", "guest", "postgres"))
	guest.Expect("postgres7guest|7|guest", "SELECT as_owner(), n, current_user FROM in_sql() n")
	guest.Fails("42501", "SELECT as_caller()")
	guest.Fails("42501", "SELECT stays()")
	guest.Fails("42501", "ALTER FUNCTION as_caller SECURITY DEFINER")
	guest.Fails("42501", "CALL barred()")
	guest.Fails("42501", "DO 'BEGIN CALL barred(); END'")
	guest.Fails("42501", "DO 'BEGIN PERFORM fails(); EXCEPTION WHEN division_by_zero THEN PERFORM n FROM secret; END'")

	// The plans that the session keeps do not outlast a privilege, or an owner.
	server.Connect().Run("REVOKE EXECUTE ON FUNCTION in_sql FROM PUBLIC; ALTER FUNCTION as_owner OWNER TO guest")
	guest.Fails("42501", "SELECT in_sql()")
	guest.Fails("42501", "SELECT as_owner()")
}

func TestAProceduresCommitsOutlastAKill(t *testing.T) {
	server := harness.Start(t)
	conn := server.Connect()
	conn.Run(`CREATE TABLE t (n int);
		CREATE PROCEDURE fill() LANGUAGE plpgsql AS 'BEGIN INSERT INTO t VALUES (1); COMMIT; INSERT INTO t VALUES (2); ASSERT false; END'`)
	conn.Fails("P0004", "CALL fill()")
	server.Kill()
	server.Start()
	conn = server.Connect()
	conn.Fails("P0004", "CALL fill()")
	conn.Expect("1\n1", "SELECT n FROM t")
}
