package sqlscript

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

const (
	separator = " | "
	nullCell  = `\N`
	// likeYisql makes a database that sorts by bytes and knows Unicode's letters.
	likeYisql = " TEMPLATE template0 LC_COLLATE 'C' LC_CTYPE 'C.UTF-8'"
)

// An answer is a statement's outcome, as lines of a script.
type answer struct {
	lines []string
	// columns and rows are there if it returned any.
	columns []*types.Type
	rows    [][][]byte
	err     error
}

func (a answer) String() string {
	if a.err != nil {
		return a.err.Error()
	}
	return strings.Join(a.lines[:min(len(a.lines), 30)], "\n\t")
}

// A session is a connection to either server.
type session struct {
	t        testing.TB
	conn     *pgconn.PgConn
	extended bool
}

// newDatabase connects to a new database, which lasts as long as the test.
func newDatabase(t *testing.T, dsn, options string) *session {
	t.Helper()
	config, err := pgconn.ParseConfig(dsn)
	if err != nil {
		t.Fatal(err)
	}
	config.RuntimeParams["timezone"] = "UTC"
	connect := func() *session {
		conn, err := pgconn.ConnectConfig(t.Context(), config.Copy())
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = conn.Close(context.Background()) })
		return &session{t: t, conn: conn}
	}
	admin := connect()
	config.Database = fmt.Sprint("script_", admin.conn.PID())
	name := pgx.Identifier{config.Database}.Sanitize()
	admin.must("CREATE DATABASE " + name + options)
	t.Cleanup(func() { admin.must("DROP DATABASE " + name + " WITH (FORCE)") })
	return connect()
}

func (s *session) must(sql string) answer {
	s.t.Helper()
	a := s.ask(sql, "")
	if a.err != nil {
		s.t.Fatalf("%s: %v", sql, a.err)
	}
	return a
}

var copyPattern = regexp.MustCompile(`(?is)^COPY\b.*\b(STDIN|STDOUT)\b`)

// ask runs a statement. The input is for COPY.
func (s *session) ask(sql, input string) (a answer) {
	s.t.Helper()
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Minute)
	defer cancel()
	switch direction := copyPattern.FindStringSubmatch(sql); {
	case direction != nil:
		a = s.copy(ctx, sql, strings.EqualFold(direction[1], "STDIN"), input)
	case s.extended:
		a = s.read(sql, s.conn.ExecParams(ctx, sql, nil, nil, nil, nil))
	default:
		results := s.conn.Exec(ctx, sql)
		for results.NextResult() {
			a = s.read(sql, results.ResultReader())
		}
		a.err = results.Close()
	}
	if a.err == nil {
		return a
	}
	refusal, ok := errors.AsType[*pgconn.PgError](a.err)
	if !ok {
		s.t.Fatalf("%s: %v", sql, a.err)
	}
	return answer{lines: []string{"ERROR " + refusal.Code}, err: refusal}
}

func (s *session) copy(ctx context.Context, sql string, in bool, input string) (a answer) {
	var tag pgconn.CommandTag
	var output strings.Builder
	if in {
		tag, a.err = s.conn.CopyFrom(ctx, strings.NewReader(input), sql)
	} else {
		tag, a.err = s.conn.CopyTo(ctx, &output, sql)
	}
	a.lines = strings.Split(output.String()+tag.String(), "\n")
	return a
}

var cellEscapes = strings.NewReplacer("\n", `\n`, "\r", `\r`, "\t", `\t`, separator, ` \| `)

func cell(value []byte) string {
	text := cellEscapes.Replace(string(value))
	switch {
	case value == nil:
		return nullCell
	case text == "" || text == nullCell || text != strings.TrimSpace(text):
		return "'" + text + "'"
	}
	return text
}

func (s *session) read(sql string, r *pgconn.ResultReader) (a answer) {
	fields := slices.Clone(r.FieldDescriptions())
	for r.NextRow() {
		var row [][]byte
		var cells []string
		for _, value := range r.Values() {
			row, cells = append(row, slices.Clone(value)), append(cells, cell(value))
		}
		a.rows, a.lines = append(a.rows, row), append(a.lines, strings.Join(cells, separator))
	}
	tag, err := r.Close()
	if err != nil {
		return answer{err: err}
	}
	if unordered(sql) {
		slices.Sort(a.lines)
	}
	var header []string
	for _, field := range fields {
		t := typeOf(field.DataTypeOID)
		a.columns, header = append(a.columns, t), append(header, field.Name+" "+typeName(t, field))
	}
	if header != nil {
		a.lines = slices.Insert(a.lines, 0, strings.Join(header, separator))
	}
	if header == nil || tag.String() != fmt.Sprint("SELECT ", len(a.rows)) {
		a.lines = append(a.lines, tag.String())
	}
	return a
}

// typeOf returns nil for pgvector's types, whose OIDs differ between servers,
// and for those that yisql lacks.
func typeOf(oid uint32) *types.Type {
	if t := catalog.New(nil).Type(types.OID(oid)); t != nil && t.Provider == "" {
		return t
	}
	return nil
}

func typeName(t *types.Type, field pgconn.FieldDescription) string {
	const firstExtensionOID = 16000
	switch {
	case t == nil && field.DataTypeOID < firstExtensionOID:
		return fmt.Sprint("oid ", field.DataTypeOID)
	case t == nil && field.TypeModifier < 0:
		return "extension"
	case t == nil:
		return fmt.Sprintf("extension(%d)", field.TypeModifier)
	case field.TypeModifier < 0:
		return t.Name
	}
	return t.Format(field.TypeModifier)
}

var (
	quoted       = regexp.MustCompile(`'[^']*'`)
	innermost    = regexp.MustCompile(`\([^()]*\)`)
	manySources  = regexp.MustCompile(`(?i)\b(FROM|RETURNING|UNION|INTERSECT|EXCEPT|TABLE)\b`)
	definesOrder = regexp.MustCompile(`(?i)\bORDER BY\b|^FETCH\b`)
)

// unordered reports whether a statement may give its rows in any order.
func unordered(sql string) bool {
	for sql = quoted.ReplaceAllString(sql, ""); innermost.MatchString(sql); {
		sql = innermost.ReplaceAllString(sql, " ")
	}
	return manySources.MatchString(sql) && !definesOrder.MatchString(sql)
}

// difference says how an answer departs from the wanted lines, if it does.
func difference(got answer, want []string) string {
	if slices.Equal(got.lines, want) {
		return ""
	}
	whole := fmt.Sprintf("got\t%v\nwant\t%v", got, answer{lines: want})
	if len(want) != 2 || len(got.lines) != 2 {
		return whole
	}
	var cells []string
	for i := range want {
		gotCells, wantCells := strings.Split(got.lines[i], separator), strings.Split(want[i], separator)
		if len(gotCells) != len(wantCells) {
			return whole
		}
		for j := range wantCells {
			if gotCells[j] != wantCells[j] {
				cells = append(cells, fmt.Sprintf("column %d: got %s, want %s", j+1, gotCells[j], wantCells[j]))
			}
		}
	}
	return strings.Join(cells, "\n")
}
