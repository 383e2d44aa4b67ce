// Package outside_test embeds yisql as a program in another module would.
package outside_test

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"yisql/executor"
)

// transcript is a Client that writes down what a session says, a line for each thing.
type transcript struct {
	env     *executor.Env
	columns []executor.Column
	lines   []string
	// input is what COPY FROM STDIN reads.
	input [][]string
}

func (c *transcript) Describe(columns []executor.Column) error {
	c.columns = columns
	return nil
}

func (c *transcript) Row(values []executor.Value) error {
	cells := make([]string, len(values))
	for i, v := range values {
		cells[i] = "NULL"
		if !v.IsNull() {
			cells[i] = string(c.columns[i].Type.AppendText(c.env, nil, v))
		}
	}
	c.lines = append(c.lines, strings.Join(cells, "|"))
	return nil
}

func (c *transcript) Complete(tag string) error {
	c.lines = append(c.lines, tag)
	return nil
}

func (c *transcript) Notice(severity string, notice *executor.Error) {
	c.lines = append(c.lines, severity+": "+notice.Message)
}

func (c *transcript) ParameterStatus(string, string) {}

func (c *transcript) Terminate(*executor.Error) {}

func (c *transcript) CopyIn(statement *executor.Copy) (executor.RowReader, error) {
	c.columns = statement.Columns
	return &copyReader{client: c}, nil
}

func (c *transcript) CopyOut(statement *executor.Copy) (executor.RowWriter, error) {
	c.columns = statement.Columns
	return copyWriter{c}, nil
}

type copyReader struct {
	client *transcript
	line   int
}

func (r *copyReader) Read(row []executor.Value) (err error) {
	c := r.client
	if r.line == len(c.input) {
		return io.EOF
	}
	r.line++
	for i, text := range c.input[r.line-1] {
		row[i], err = c.columns[i].Type.ParseText(c.env, text)
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *copyReader) Line() int                 { return r.line }
func (r *copyReader) WhereLine(line int) string { return fmt.Sprint("line ", line) }
func (r *copyReader) Where() string             { return r.WhereLine(r.line) }

type copyWriter struct{ client *transcript }

func (w copyWriter) Write(row []executor.Value) error { return w.client.Row(row) }
func (w copyWriter) Close() error                     { return nil }

func connect(t *testing.T) (*executor.Session, *transcript) {
	engine, err := executor.Open(executor.Config{Dir: t.TempDir(), Memory: 256 << 20, BufferPool: 8 << 20})
	must(t, err)
	t.Cleanup(func() { must(t, engine.Close()) })
	client := &transcript{}
	session, err := engine.Connect(executor.Login{User: "postgres", Database: "postgres"}, client)
	must(t, err)
	t.Cleanup(session.Close)
	client.env = session.Env()
	return session, client
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (c *transcript) expect(t *testing.T, want ...string) {
	t.Helper()
	if !slices.Equal(c.lines, want) {
		t.Fatalf("got %q, want %q", c.lines, want)
	}
}

func TestQuery(t *testing.T) {
	session, client := connect(t)
	client.input = [][]string{{"1", "[1,0]"}, {"2", "[0,1]"}}
	_, err := session.Query(`
		CREATE EXTENSION vector;
		DROP TABLE IF EXISTS items;
		CREATE TABLE items (id int, embedding vector(2));
		COPY items FROM STDIN;
		SELECT id, NULL FROM items ORDER BY embedding <-> '[0,2]' LIMIT 1;
		COPY items TO STDOUT`)
	must(t, err)
	client.expect(t,
		"CREATE EXTENSION",
		`NOTICE: table "items" does not exist, skipping`, "DROP TABLE",
		"CREATE TABLE",
		"COPY 2",
		"2|NULL", "SELECT 1",
		"1|[1,0]", "2|[0,1]", "COPY 2")
}

func TestPreparedStatement(t *testing.T) {
	const bigint executor.OID = 20
	session, client := connect(t)
	must(t, session.Prepare("", "SELECT $1 + 1", []executor.OID{bigint}))
	var params []*executor.Type
	params, columns, err := session.Statement("")
	must(t, err)
	client.columns = columns
	argument, err := params[0].ParseText(session.Env(), "41")
	must(t, err)
	portal, err := session.Bind("", "", []executor.Value{argument})
	must(t, err)
	_, err = session.Execute(portal, 0)
	must(t, err)
	_, err = session.Sync()
	must(t, err)
	client.expect(t, "42", "SELECT 1")
}

func TestError(t *testing.T) {
	const undefinedTable executor.Code = "42P01"
	session, _ := connect(t)
	_, err := session.Query("SELECT * FROM missing")
	var failure *executor.Error
	if !errors.As(err, &failure) || failure.Code != undefinedTable {
		t.Fatalf("got %v, want SQLSTATE %s", err, undefinedTable)
	}
}
