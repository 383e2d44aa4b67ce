package harness

import (
	"context"
	"errors"
	"net/url"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

// An Endpoint is where a server, ours or PostgreSQL, takes connections.
type Endpoint struct {
	t       testing.TB
	Address string // HOST:PORT
	// Password is that of postgres. A Server is started with it.
	Password string
}

// DSN returns the URL for the role and database postgres.
func (e *Endpoint) DSN() string { return e.URL("postgres", e.Password, "postgres") }

// URL returns the URL for any role and database.
func (e *Endpoint) URL(user, password, database string) string {
	u := url.URL{Scheme: "postgres", User: url.User(user), Host: e.Address, Path: "/" + database}
	if password != "" {
		u.User = url.UserPassword(user, password)
	}
	return u.String()
}

// Connect logs in as postgres.
func (e *Endpoint) Connect() *Conn {
	e.t.Helper()
	return Connect(e.t, e.DSN())
}

// A Conn is a pgx connection whose added methods fail the test on an error.
type Conn struct {
	*pgx.Conn
	t testing.TB
}

// Connect opens a connection that is closed when the test ends.
func Connect(t testing.TB, dsn string) *Conn {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), dsn)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close(context.Background()) })
	return &Conn{conn, t}
}

// Run executes SQL, which without arguments may be several statements, and
// returns the command tag.
func (c *Conn) Run(sql string, args ...any) string {
	c.t.Helper()
	tag, err := c.Exec(c.t.Context(), sql, args...)
	if err != nil {
		c.t.Fatalf("%.200s: %v", sql, err)
	}
	return tag.String()
}

// Text returns a query's rows as "psql -At" prints them: "1|a\n2|".
func (c *Conn) Text(sql string, args ...any) string {
	c.t.Helper()
	rows, _ := c.Query(c.t.Context(), sql, append([]any{pgx.QueryResultFormats{pgx.TextFormatCode}}, args...)...)
	lines, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) (string, error) {
		var fields []string
		for _, value := range row.RawValues() {
			fields = append(fields, string(value))
		}
		return strings.Join(fields, "|"), nil
	})
	if err != nil {
		c.t.Fatalf("%.200s: %v", sql, err)
	}
	return strings.Join(lines, "\n")
}

// Expect checks the Text of a query.
func (c *Conn) Expect(want, sql string, args ...any) {
	c.t.Helper()
	if got := c.Text(sql, args...); got != want {
		c.t.Errorf("%.200s:\n got %q\nwant %q", sql, got, want)
	}
}

// Fails checks that SQL is refused with a SQLSTATE, and returns the error.
func (c *Conn) Fails(code, sql string, args ...any) pgconn.PgError {
	c.t.Helper()
	_, err := c.Exec(c.t.Context(), sql, args...)
	refusal := Refusal(err)
	if refusal.Code != code {
		c.t.Fatalf("%.200s: got %v, want SQLSTATE %s", sql, err, code)
	}
	return *refusal
}

// Refusal returns the server's part of an error from pgx, which may be empty.
func Refusal(err error) *pgconn.PgError {
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		return refusal
	}
	return &pgconn.PgError{}
}

// Code returns the SQLSTATE of an error from pgx, or "" if it has none.
func Code(err error) string { return Refusal(err).Code }
