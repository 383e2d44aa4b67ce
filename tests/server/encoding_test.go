package server

import (
	"fmt"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgproto3"

	"yisql/tests/harness"
)

func setsEncoding(name string) exchange {
	return gives("SET, client_encoding="+name+", ready I", query("SET client_encoding = "+name))
}

// returns is the exchange of a query whose one value is the text a.
func returns(value, sql string) exchange {
	return gives(fmt.Sprintf("columns a:25:0, [%q], SELECT 1, ready I", value), query(sql))
}

// echoes sends a value of a type in the binary format, and gets it back with its text in hex.
func echoes(kind, data, text string) exchange {
	want := fmt.Sprintf("ParseComplete, BindComplete, [%q %q], SELECT 1, ready I", data, fmt.Sprintf("%x", text))
	return gives(want, parse("SELECT $1::"+kind+", encode(convert_to($1::"+kind+"::text, 'UTF8'), 'hex')"),
		&pgproto3.Bind{ParameterFormatCodes: []int16{1}, Parameters: [][]byte{[]byte(data)}, ResultFormatCodes: []int16{1, 0}}, execute, sync)
}

func init() {
	const arrayOfTwo = "\x00\x00\x00\x01\x00\x00\x00\x01\x00\x00\x00\x19\x00\x00\x00\x02\x00\x00\x00\x01"
	const binaryRow = "PGCOPY\n\xff\r\n\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x02\x00\x00\x00\x04\x00\x00\x00\xe9\x00\x00\x00\x01\x80"
	conversations["text in the client's encoding"] = []exchange{
		setsEncoding("WIN1252"),
		gives("INSERT 0 1, ready I", query("INSERT INTO t VALUES (1, 'caf\xe9 \x80')")),
		gives("ParseComplete, BindComplete, INSERT 0 1, ready I", prepare("\xe9", "INSERT INTO t VALUES (2, $1)"), bindTo("", "\xe9", "\xfc"), execute, sync),
		gives("columns \xe9:25:0, "+`["caf\xe9 \x80"], SELECT 1, ready I`, query("SELECT name AS \xe9 FROM t WHERE id = 1")),
		gives("ERROR 22P05, ready I", query("SELECT '\x81'")),
		gives("ParseComplete, ERROR 22P05, ready I", parse("SELECT $1::text"), bindTo("", "", "\x81"), sync),
		setsEncoding("LATIN1"),
		gives("columns name:25:0, ERROR 22P05, ready I", query("SELECT name FROM t WHERE id = 1")),
		gives("ERROR 22P05, ready I", query(`SELECT 1 AS U&"\20AC"`)),
		gives("ERROR 22023, ready I", query("SET client_encoding = klingon")),
		gives("BEGIN, SET, client_encoding=UTF8, ready T", query("BEGIN; SET NAMES 'unicode'")),
		gives("ROLLBACK, client_encoding=LATIN1, ready I", query("ROLLBACK")),
		returns("LATIN1", "SELECT pg_client_encoding()::text AS a"),
		setsEncoding("UTF8"),
		returns("café €ü", "SELECT string_agg(name, '' ORDER BY id) AS a FROM t"),
	}
	conversations["binary values in the client's encoding"] = []exchange{
		setsEncoding("LATIN1"),
		echoes("text", "\xe9", "é"), echoes("text", "", ""), echoes("varchar", "\xe9", "é"), echoes("name", "\xe9", "é"),
		echoes("json", "\"\xe9\"", `"é"`), echoes("jsonb", "\x01\"\xe9\"", `"é"`), echoes("bytea", "\xe9", `\xe9`),
		echoes("text[]", arrayOfTwo+"\xff\xff\xff\xff\x00\x00\x00\x01\xe9", "{NULL,é}"),
		gives(fmt.Sprintf("ParseComplete, BindComplete, [%q], SELECT 1, ready I",
			"\x00\x00\x00\x02\x00\x00\x00\x17\x00\x00\x00\x04\x00\x00\x00\xe9\x00\x00\x00\x19\x00\x00\x00\x01\xe9"),
			parse("SELECT ROW(233, chr(233))"), &pgproto3.Bind{ResultFormatCodes: []int16{1}}, execute, sync),
	}
	conversations["COPY in the client's encoding"] = []exchange{
		setsEncoding("SJIS"),
		gives("CopyInResponse, COPY 1, ready I", query("COPY t FROM STDIN"), copyData("1\t\x95"), copyData("\\\n"), copyDone),
		gives(`CopyOutResponse, "1\t\x95\\\n", CopyDone, COPY 1, ready I`, query("COPY t TO STDOUT")),
		gives(`CopyOutResponse, "1\t表\n", CopyDone, COPY 1, ready I`, query("COPY t TO STDOUT (ENCODING 'UTF8')")),
		setsEncoding("WIN1252"),
		gives("CopyOutResponse, ERROR 22P05, ready I", query("COPY t TO STDOUT")),
		gives("CopyInResponse, ERROR 22P05, ready I", query("COPY t FROM STDIN"), copyData("2\ta\n3\t\x81\n"), copyDone),
		gives("CopyInResponse, COPY 1, ready I", query("COPY t FROM STDIN (FORMAT binary)"), copyData(binaryRow), copyDone),
		gives(fmt.Sprintf(`CopyOutResponse, %q, "\xff\xff", CopyDone, COPY 1, ready I`, binaryRow),
			query("COPY (SELECT * FROM t WHERE id = 233) TO STDOUT (FORMAT binary)")),
		setsEncoding("UTF8"),
		returns("表€", "SELECT string_agg(name, '' ORDER BY id) AS a FROM t"),
	}
}

func TestEncodingAtStartUp(t *testing.T) {
	server := harness.Start(t)
	conn := harness.Connect(t, server.DSN()+"?client_encoding=latin1")
	if got := conn.PgConn().ParameterStatus("client_encoding"); got != "LATIN1" {
		t.Errorf("the client was told %q", got)
	}
	conn.Expect("\xe9|233", "SELECT chr(233), ascii('\xe9')")
	// An error keeps its code, whatever it quotes.
	if refusal := conn.Fails("22P02", "SELECT ('\xe9' || chr(8364))::int"); !strings.HasSuffix(refusal.Message, "\"\xe9?\"") {
		t.Errorf("got %q", refusal.Message)
	}
	if refusal := conn.Fails("42703", "SELECT '\xe9\xe9', nothing"); refusal.Position != 14 {
		t.Errorf("the error is at %d", refusal.Position)
	}
	conn.Fails("0A000", "SET client_encoding = BIG5")
	expectRefusal(t, "22023", server.DSN()+"?client_encoding=klingon")
}
