package server

import (
	"fmt"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgproto3"

	"yisql/tests/harness"
)

// list joins n items, each made from its number by format.
func list(n int, format, separator string) string {
	items := make([]string, n)
	for i := range items {
		items[i] = fmt.Sprintf(format, i+1)
	}
	return strings.Join(items, separator)
}

func TestLargeStatements(t *testing.T) {
	conn := harness.Start(t, "--memory", "256MB").Connect()
	conn.Run("CREATE TABLE t (id int PRIMARY KEY)")
	conn.Run("INSERT INTO t VALUES " + list(10000, "(%d)", ","))
	conn.Expect("10000", "SELECT count(*) FROM t WHERE id IN ("+list(50000, "%d", ",")+")")
	conn.Expect("100", "SELECT count(*) FROM t WHERE id <= 100 AND ("+list(3000, "id = %d", " OR ")+")")
	params := make([]any, 65535)
	for i := range params {
		params[i] = 9001 + i
	}
	conn.Expect("1000", "SELECT count(*) FROM t WHERE id IN ("+list(len(params), "$%d", ",")+")", params...)

	for _, link := range []string{"+1", "::int", " UNION SELECT 1"} {
		conn.Fails("54001", "SELECT 1"+strings.Repeat(link, 200000))
	}
	conn.Fails("54001", "SELECT "+strings.Repeat("(", 200000)+"1"+strings.Repeat(")", 200000))
	conn.Fails("54001", "SELECT 1 IN (1"+strings.Repeat(",1", 8<<20)+")")
	conn.Fails("54000", "SELECT ARRAY[x"+strings.Repeat(",x", 1100)+"] FROM repeat('x', 1 << 20) x")
	conn.Fails("54001", "SELECT $1::text::jsonb", strings.Repeat("[", 200000))

	for _, sql := range []string{
		"SELECT array_agg(repeat('x', 100000) || a.id) FROM t a, t b",
		"SELECT string_agg(repeat('x', 100000), '') FROM t a, t b",
		"SELECT ARRAY(SELECT repeat('x', 100000) || a.id FROM t a, t b)",
	} {
		if _, err := conn.Exec(t.Context(), sql); harness.Code(err) != "53200" && harness.Code(err) != "54000" {
			t.Errorf("%s gave %v", sql, err)
		}
	}
	conn.Expect("10000", "SELECT count(*) FROM t")
}

func TestWhatSessionsKeepIsBounded(t *testing.T) {
	server := harness.Start(t, "--memory", "64MB")
	other := server.Connect()

	t.Run("advisory locks", func(*testing.T) {
		const take = "SELECT count(pg_advisory_xact_lock(i)) FROM generate_series(1, %d) i"
		other.Fails("53200", fmt.Sprintf(take, 20000))
		other.Expect("10000", fmt.Sprintf(take, 10000))
	})

	t.Run("prepared statements", func(t *testing.T) {
		text := "SELECT 1 /*" + strings.Repeat("x", 2<<20) + "*/"
		fill := func(conn *pgconn.PgConn) int {
			for i := range 20 {
				if _, err := conn.Prepare(t.Context(), fmt.Sprint("s", i), text, nil); err != nil {
					if harness.Code(err) != "53200" {
						t.Fatal(err)
					}
					return i
				}
			}
			return -1
		}
		for _, giveBack := range []string{list(9, "DEALLOCATE s%d", ";") + "; DEALLOCATE s0", "DEALLOCATE ALL", "DISCARD ALL", ""} {
			hog := server.Connect()
			if n := fill(hog.PgConn()); n != 10 {
				t.Fatalf("%d statements of 2MB fit in a third of 64MB", n)
			}
			other.Expect("7", "SELECT $1::int", 7)
			if giveBack != "" {
				hog.Run(giveBack)
			} else if err := hog.Close(t.Context()); err != nil {
				t.Fatal(err)
			}
		}
		harness.Eventually(t, "the closed session's memory to come back", func() bool {
			_, err := other.PgConn().Prepare(t.Context(), "", text, nil)
			return err == nil
		})
	})
}

func TestConnectionLimits(t *testing.T) {
	server := harness.Start(t, "--max-connections", "3", "--max-message", "1MB", "--login-timeout", "2s", "--write-timeout", "1s")
	e := &server.Endpoint
	silent := dial(t, e)
	admin := server.Connect()
	admin.Run("CREATE TABLE t (id int PRIMARY KEY, note text)")
	alone := func() {
		t.Helper()
		harness.Eventually(t, "the other sessions to end", func() bool { return admin.Text("SELECT count(*) FROM pg_stat_activity") == "1" })
	}

	t.Run("connections", func(t *testing.T) {
		logIn(t, e)
		logIn(t, e)
		expectRefusal(t, "53300", server.DSN())
	})
	alone()

	t.Run("message size", func(t *testing.T) {
		c := dial(t, e)
		c.send(unframed("\x00\x01\x00\x00"))
		c.expect("FATAL 08P01, closed")

		c = logIn(t, e)
		c.send(query("SELECT '"+strings.Repeat("x", 2<<20)+"'"), query("COPY t FROM STDIN"))
		c.expect("ERROR 54000, ready I, CopyInResponse")
		c.send(copyData("1\t"+strings.Repeat("x", 2<<20)+"\n"), copyDone)
		c.expect("ERROR 54000, ready I")
		c.send(unframed("Q\x7f\xff\xff\xff"))
		c.expect("FATAL 08P01, closed")
	})
	alone()

	// Each of these clients holds the key 1, and must lose it.
	for name, last := range map[string][]message{
		"when idle":       nil,
		"in a message":    {unframed("Q\x00\x00\x01\x00SELECT")},
		"in a statement":  {query(endless)},
		"while it sleeps": {query("SELECT pg_sleep(1000)")},
		"in a COPY":       {query("COPY t FROM STDIN"), copyData("2\tb\n")},
		"with a portal":   {parse("SELECT * FROM t, generate_series(1, 9)"), bind, fetch("", 1), &pgproto3.Flush{}},
	} {
		t.Run("a client vanishes "+name, func(t *testing.T) {
			c := logIn(t, e)
			c.send(query("BEGIN; INSERT INTO t VALUES (1)"))
			c.expect("BEGIN, INSERT 0 1, ready T")
			c.send(last...)
		})
		admin.Run("INSERT INTO t VALUES (1)")
		admin.Expect("1", "DELETE FROM t RETURNING id")
		alone()
	}

	t.Run("a client stops reading", func(t *testing.T) {
		for range 2 { // as many as there may be workers
			logIn(t, e).send(query("SELECT repeat('x', 10000) FROM generate_series(1, 9000000000000)"))
		}
		admin.Expect("1", "INSERT INTO t VALUES (1) RETURNING id")
		alone()
	})

	silent.expect("closed")
}
