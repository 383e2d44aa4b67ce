package server

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"yisql/tests/harness"
)

const createPeople = `
	CREATE EXTENSION citext;
	CREATE TYPE mood AS ENUM ('sad', 'happy');
	CREATE DOMAIN positive AS int CHECK (VALUE > 0);
	CREATE TABLE person (id positive PRIMARY KEY, name citext UNIQUE, m mood, past mood[], scores positive[]);
	INSERT INTO person VALUES (1, 'Ann', 'happy', '{sad,happy}', '{1,2}'), (2, NULL, 'sad', NULL, NULL);`

func TestDefinedTypesInBinary(t *testing.T) {
	conn := harness.Start(t).Connect()
	conn.Run(createPeople)
	var citext uint32
	if err := conn.QueryRow(t.Context(), "SELECT 'citext'::regtype::oid").Scan(&citext); err != nil {
		t.Fatal(err)
	}
	conn.TypeMap().RegisterType(&pgtype.Type{Name: "citext", OID: citext, Codec: pgtype.TextCodec{}})
	for _, name := range []string{"mood", "_mood", "positive", "_positive", "person"} {
		loaded, err := conn.LoadType(t.Context(), name)
		if err != nil {
			t.Fatal(err)
		}
		conn.TypeMap().RegisterType(loaded)
	}
	type person struct {
		ID         int32
		Name, Mood string
		Past       []string
		Scores     []int32
	}
	sent, got := person{3, "Cat", "sad", []string{"happy"}, []int32{4}}, person{}
	const insert = "INSERT INTO person SELECT ($1::person).* RETURNING person"
	binary := pgx.QueryResultFormats{pgx.BinaryFormatCode}
	if err := conn.QueryRow(t.Context(), insert, binary, sent).Scan(&got); err != nil || fmt.Sprint(got) != fmt.Sprint(sent) {
		t.Errorf("got %v, %v; want %v", got, err, sent)
	}
	conn.Fails("23514", insert, person{4, "Dan", "sad", nil, []int32{0}})
	conn.Fails("22P02", insert, person{4, "Dan", "angry", nil, nil})
	conn.Fails("23514", "UPDATE person SET scores = $1", []int32{1, 0})

	// A parameter that is declared as a domain is checked too.
	var positive uint32
	if err := conn.QueryRow(t.Context(), "SELECT 'positive'::regtype::oid").Scan(&positive); err != nil {
		t.Fatal(err)
	}
	result := conn.PgConn().ExecParams(t.Context(), "INSERT INTO person VALUES ($1)", [][]byte{{0, 0, 0, 0}}, []uint32{positive}, []int16{1}, nil).Read()
	if code := harness.Code(result.Err); code != "23514" {
		t.Errorf("a binary 0 for a positive parameter gave %v", result.Err)
	}

	var copied bytes.Buffer
	if _, err := conn.PgConn().CopyTo(t.Context(), &copied, "COPY person TO STDOUT (FORMAT binary)"); err != nil {
		t.Fatal(err)
	}
	conn.Run("CREATE TABLE twin (LIKE person)")
	if _, err := conn.PgConn().CopyFrom(t.Context(), &copied, "COPY twin FROM STDIN (FORMAT binary)"); err != nil {
		t.Fatal(err)
	}
	conn.Expect(conn.Text("TABLE person ORDER BY id"), "TABLE twin ORDER BY id")
}

func TestPreparedStatementsFollowTheirTypes(t *testing.T) {
	server := harness.Start(t)
	conn, other := server.Connect(), server.Connect()
	conn.Run(createPeople)
	if _, err := conn.PgConn().Prepare(t.Context(), "set", "UPDATE person SET m = $1, id = $2 WHERE name = 'ann' RETURNING m, person", nil); err != nil {
		t.Fatal(err)
	}
	set := func(want, mood, id string) {
		t.Helper()
		result := conn.PgConn().ExecPrepared(t.Context(), "set", [][]byte{[]byte(mood), []byte(id)}, nil, nil).Read()
		got := harness.Code(result.Err)
		if result.Err == nil {
			got = string(bytes.Join(result.Rows[0], []byte(" ")))
		}
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	set("22P02", "ok", "1")
	other.Run("ALTER TYPE mood ADD VALUE 'ok'")
	set(`ok (50,Ann,ok,"{sad,happy}","{1,2}")`, "ok", "50")
	other.Run("ALTER TYPE mood RENAME VALUE 'sad' TO 'blue'; ALTER TABLE person DROP scores; ALTER DOMAIN positive ADD CHECK (VALUE < 100)")
	set(`blue (1,Ann,blue,"{blue,happy}")`, "blue", "1")
	set("23514", "blue", "100")

	refusal := conn.Fails("23514", "SELECT 0::positive")
	if got := []string{refusal.SchemaName, refusal.DataTypeName, refusal.ConstraintName}; !slices.Equal(got, []string{"public", "positive", "positive_check"}) {
		t.Errorf("the error names %v", got)
	}
}

func TestSearchOverADomainWithAnEnumFilter(t *testing.T) {
	server := harness.Start(t)
	conn := server.Connect()
	conn.Run(`CREATE EXTENSION vector;
		CREATE TYPE state AS ENUM ('draft', 'live');
		CREATE DOMAIN embedding AS vector(2) NOT NULL CHECK (vector_norm(VALUE) > 0);
		CREATE TABLE doc (id int PRIMARY KEY, s state, e embedding);
		CREATE INDEX near ON doc USING hnsw (e vector_l2_ops, s);
		INSERT INTO doc SELECT i, (enum_range(NULL::state))[1 + i % 2], ARRAY[i, 0] FROM generate_series(1, 1000) i`)
	conn.Fails("23514", "INSERT INTO doc VALUES (0, 'live', '[0,0]')")
	conn.Fails("22000", "INSERT INTO doc VALUES (0, 'live', '[1,2,3]')")
	conn.Fails("23502", "INSERT INTO doc VALUES (0, 'live')")
	conn.Run("ALTER TYPE state ADD VALUE 'review' BEFORE 'live'")
	conn.Run("UPDATE doc SET s = 'review' WHERE id = 500; ALTER TYPE state RENAME VALUE 'live' TO 'public'")
	conn.Fails("23514", "ALTER DOMAIN embedding ADD CHECK (vector_norm(VALUE) < 1000)")

	const search = "SELECT id FROM doc WHERE s >= 'review' ORDER BY e <-> '[500.2,0]'::embedding LIMIT 3"
	expect := func(conn *harness.Conn) {
		t.Helper()
		conn.Expect("500,501,499", "SELECT string_agg(id::text, ',') FROM ("+search+") s")
		conn.Expect("t", "SELECT count(*) = 2 FROM (SELECT FROM doc ORDER BY e <-> $1 LIMIT 2) s", "[1,1]")
		for _, query := range []string{search, "SELECT id FROM doc ORDER BY e <-> (SELECT e FROM doc WHERE id = 1) LIMIT 3"} {
			if explained := conn.Text("EXPLAIN " + query); !strings.Contains(explained, "near") {
				t.Errorf("the index is not used:\n%s", explained)
			}
		}
	}
	expect(conn)
	server.Kill()
	server.Start()
	conn = server.Connect()
	expect(conn)

	conn.Run("CREATE FUNCTION first(d doc[]) RETURNS doc LANGUAGE sql AS 'SELECT d[1]'")
	conn.Run("CREATE DATABASE twin TEMPLATE postgres")
	conn.Run("DROP TYPE state CASCADE; UPDATE doc SET e = '[7,7]' WHERE id = 1")
	conn.Fails("2BP01", "DROP EXTENSION vector")
	twin := harness.Connect(t, server.URL("postgres", server.Password, "twin"))
	expect(twin)
	twin.Expect("review", "SELECT (first(array_agg(d))).s FROM doc d WHERE id = 500")
}

func TestTheManualsExamplesOfTypes(t *testing.T) {
	page, err := os.ReadFile(filepath.Join(harness.Root(), "docs", "types.md"))
	if err != nil {
		t.Fatal(err)
	}
	conn := harness.Start(t).Connect()
	var answers []string
	for _, block := range strings.Split(string(page), "```sql")[1:] {
		example, _, _ := strings.Cut(block, "```")
		for line := range strings.Lines(strings.TrimSpace(example)) {
			if strings.HasPrefix(line, "SELECT") {
				answers = append(answers, conn.Text(line))
			} else {
				conn.Run(line)
			}
		}
	}
	if want := []string{"{draft,review,published}", "Ann@Example.com", `{"id":1,"status":"draft"}|f|2`}; !slices.Equal(answers, want) {
		t.Errorf("got %q, want %q", answers, want)
	}
}
