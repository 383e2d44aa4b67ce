package server

import (
	"testing"

	"github.com/jackc/pgx/v5/pgproto3"

	"yisql/tests/harness"
)

var (
	sync     = &pgproto3.Sync{}
	flush    = &pgproto3.Flush{}
	bind     = &pgproto3.Bind{}
	execute  = &pgproto3.Execute{}
	copyDone = &pgproto3.CopyDone{}
)

func query(sql string) message     { return &pgproto3.Query{String: sql} }
func parse(sql string) message     { return &pgproto3.Parse{Query: sql} }
func copyData(text string) message { return &pgproto3.CopyData{Data: []byte(text)} }

func prepare(name, sql string, types ...uint32) message {
	return &pgproto3.Parse{Name: name, Query: sql, ParameterOIDs: types}
}

func bindTo(portal, statement string, params ...string) message {
	b := &pgproto3.Bind{DestinationPortal: portal, PreparedStatement: statement}
	for _, param := range params {
		b.Parameters = append(b.Parameters, []byte(param))
	}
	return b
}

func fetch(portal string, rows uint32) message {
	return &pgproto3.Execute{Portal: portal, MaxRows: rows}
}

func describe(kind byte, name string) message {
	return &pgproto3.Describe{ObjectType: kind, Name: name}
}

// An exchange is what a client sends at once, and all that it then receives.
type exchange struct {
	want string
	sent []message
}

func gives(want string, sent ...message) exchange { return exchange{want, sent} }

var (
	begin    = gives("BEGIN, ready T", query("BEGIN"))
	rollback = gives("ROLLBACK, ready I", query("ROLLBACK"))
)

func counts(n string) exchange {
	return gives(`columns count:20:0, ["`+n+`"], SELECT 1, ready I`, query("SELECT count(*) FROM t"))
}

// conversations each start with an empty table t. PostgreSQL is held to them too.
var conversations = map[string][]exchange{
	"empty statements": {
		gives("EmptyQueryResponse, ready I", query(" ; -- nothing")),
		gives("ParseComplete, BindComplete, NoData, EmptyQueryResponse, ready I", parse(""), bind, describe('P', ""), execute, sync),
		gives("ready I, ready I", sync, sync),
	},
	"a query string is one transaction": {
		gives("INSERT 0 1, ERROR 23505, ready I", query("INSERT INTO t VALUES (1); INSERT INTO t VALUES (1); SELECT 3")),
		gives("ERROR 42601, ready I", query("INSERT INTO t VALUES (1); SELEC")),
		counts("0"),
		gives("BEGIN, INSERT 0 1, COMMIT, INSERT 0 1, ERROR 23505, ready I",
			query("BEGIN; INSERT INTO t VALUES (1); COMMIT; INSERT INTO t VALUES (2); INSERT INTO t VALUES (2)")),
		counts("1"),
	},
	"a pipeline skips to its Sync": {
		gives("ParseComplete, BindComplete, INSERT 0 1, BindComplete, ERROR 23505, ready I, BindComplete, INSERT 0 1, ready I",
			prepare("i", "INSERT INTO t VALUES ($1)"), bindTo("", "i", "1"), execute, bindTo("", "i", "1"), execute,
			bindTo("", "i", "2"), execute, query("SELECT 1"), sync, bindTo("", "i", "3"), execute, sync),
		counts("1"),
	},
	"what cannot run in a block commits at once, and starts its pipeline": {
		gives("ParseComplete, BindComplete, CREATE INDEX, ParseComplete, BindComplete, INSERT 0 1, ERROR 42703, ready I",
			parse("CREATE INDEX CONCURRENTLY i ON t (name)"), bind, execute, parse("INSERT INTO t VALUES (1)"), bind, execute, parse("SELECT nothing"), sync),
		gives("ParseComplete, BindComplete, INSERT 0 1, ParseComplete, BindComplete, ERROR 25001, ready I",
			parse("INSERT INTO t VALUES (1)"), bind, execute, parse("DROP INDEX CONCURRENTLY i"), bind, execute, sync),
		counts("0"),
		gives("DROP INDEX, ready I", query("DROP INDEX i")),
		gives("ParseComplete, BindComplete, CREATE DATABASE, ERROR 42703, ready I, DROP DATABASE, ready I",
			parse("CREATE DATABASE d"), bind, execute, parse("SELECT nothing"), sync, query("DROP DATABASE d")),
	},
	"Flush answers without committing": {
		gives("ParseComplete, BindComplete, INSERT 0 1", parse("INSERT INTO t VALUES (1)"), bind, execute, flush),
		gives("ERROR 42703", parse("SELECT nothing"), flush),
		gives("ready I", sync),
		counts("0"),
	},
	"descriptions": {
		gives("ParseComplete, params [23 25], columns id:23:0 name:25:0, ready I",
			prepare("s", "SELECT * FROM t WHERE id = $1 AND name = $2"), describe('S', "s"), sync),
		gives("ParseComplete, params [20 25], NoData, ready I", prepare("", "INSERT INTO t VALUES ($1, $2)", 20, 0), describe('S', ""), sync),
		gives(`ParseComplete, BindComplete, columns a:23:1 b:25:0, ["\x00\x00\x00\b" "x"], SELECT 1, ready I`,
			parse("SELECT $1::int + 1 AS a, 'x' AS b"),
			&pgproto3.Bind{ParameterFormatCodes: []int16{1}, Parameters: [][]byte{{0, 0, 0, 7}}, ResultFormatCodes: []int16{1, 0}},
			describe('P', ""), execute, sync),
		gives("ParseComplete, params [], columns, BindComplete, [], SELECT 1, ready I", parse("SELECT"), describe('S', ""), bind, execute, sync),
		gives("ParseComplete, params [], columns TimeZone:25:0, ready I", parse("SHOW timezone"), describe('S', ""), sync),
		gives("ERROR 42P18, ready I", parse("SELECT $2::int"), sync),
	},
	"statement names": {
		gives("ParseComplete, ERROR 42P05, ready I", prepare("s", "SELECT 1"), prepare("s", "SELECT 2"), sync),
		gives(`columns ?column?:23:0, ["1"], SELECT 1, ready I`, query("EXECUTE s")),
		gives("CloseComplete, CloseComplete, ERROR 26000, ready I",
			&pgproto3.Close{ObjectType: 'S', Name: "s"}, &pgproto3.Close{ObjectType: 'P', Name: "none"}, bindTo("", "s"), sync),
		gives("ERROR 42601, ready I", parse("SELECT 1; SELECT 2"), sync),
	},
	"a portal lasts as long as its transaction": {
		begin,
		gives(`ParseComplete, BindComplete, BindComplete, ["1"], ["2"], PortalSuspended, ["1"], PortalSuspended, ready T`,
			prepare("s", "SELECT generate_series(1, 3)"), bindTo("p", "s"), bindTo("q", "s"), fetch("p", 2), fetch("q", 1), sync),
		gives(`["3"], SELECT 1, SELECT 0, ready T`, fetch("p", 2), fetch("p", 2), sync),
		gives("ERROR 42P03, ready E", bindTo("q", "s"), sync),
		rollback,
		gives("ERROR 34000, ready I", fetch("q", 1), sync),
		gives(`BindComplete, ["1"], PortalSuspended, ready I, ERROR 34000, ready I`, bindTo("p", "s"), fetch("p", 1), sync, fetch("p", 1), sync),
	},
	"a suspended portal keeps its snapshot": {
		gives("INSERT 0 2, BEGIN, ready T", query("INSERT INTO t VALUES (1), (2); BEGIN")),
		gives(`ParseComplete, BindComplete, ["1"], PortalSuspended, ready T`, parse("SELECT id FROM t"), bindTo("p", ""), fetch("p", 1), sync),
		gives("DELETE 2, ready T", query("DELETE FROM t")),
		gives(`["2"], SELECT 1, ready T`, fetch("p", 0), sync),
		rollback,
	},
	"a write is whole although its rows are not fetched": {
		gives(`ParseComplete, BindComplete, ["1"], PortalSuspended, ready I`,
			parse("INSERT INTO t VALUES (1), (2), (3) RETURNING id"), bind, fetch("", 1), sync),
		counts("3"),
	},
	"a failed transaction": {
		begin,
		gives("ParseComplete, ERROR 42P01, ready E", prepare("s", "SELECT 1"), parse("SELECT * FROM nothing"), sync),
		gives("ERROR 25P02, ready E, ERROR 25P02, ready E", parse("SELECT 1"), sync, bindTo("", "s"), sync),
		gives("ParseComplete, BindComplete, ROLLBACK, ready I", parse("COMMIT"), bind, execute, sync),
	},
	"a prepared statement follows the schema": {
		gives("ParseComplete, ParseComplete, ready I", prepare("all", "SELECT * FROM t"), prepare("id", "SELECT id FROM t"), sync),
		gives("ALTER TABLE, ready I", query("ALTER TABLE t ADD extra int")),
		gives("BindComplete, SELECT 0, ERROR 0A000, ready I", bindTo("", "id"), execute, bindTo("", "all"), execute, sync),
	},
	"bad parameters": {
		gives("ParseComplete, ERROR 08P01, ready I", prepare("s", "SELECT $1::int"), bindTo("", "s"), sync),
		gives("ERROR 22P02, ready I", bindTo("", "s", "one"), sync),
		gives("ERROR 22021, ready I", bindTo("", "s", "\xff"), sync),
		gives("ERROR 22P03, ready I", &pgproto3.Bind{PreparedStatement: "s", ParameterFormatCodes: []int16{1}, Parameters: [][]byte{make([]byte, 5)}}, sync),
	},
	"malformed messages": {
		gives("ERROR 08P01, ready I", frame{'Q', ""}),
		gives("ERROR 08P01, ready I", frame{'Q', "SELECT 1\x00more"}),
		gives("ERROR 22021, ready I", query("SELECT '\xff'")),
		gives("ParseComplete, ERROR 08P01, ready I", parse("SELECT $1::text"), frame{'B', "\x00\x00\x00\x00\x00\x01\xff\xff\xff\xfe"}, sync),
		gives("ERROR 08P01, ready I", frame{'D', "X\x00"}, sync),
		gives("FATAL 08P01, closed", frame{'?', ""}),
	},
	"reported settings": {
		gives("SET, application_name=test, ready I", query("SET application_name = test")),
		gives("BEGIN, SET, application_name=inner, ready T", query("BEGIN; SET LOCAL application_name = 'inner'")),
		gives("ROLLBACK, application_name=test, ready I", query("ROLLBACK")),
		gives("DISCARD ALL, application_name=, ready I", query("DISCARD ALL")),
		gives("WARNING 25P01, COMMIT, ready I", query("COMMIT")),
	},
	"COPY in pieces": {
		gives("CopyInResponse", query("COPY t FROM STDIN")),
		gives("COPY 2, ready I", copyData("1\ta"), copyData(""), flush, copyData("\\tb\n2\t\\"), copyData("N\n"), copyDone),
		gives(`CopyOutResponse, "id;name\n", "1;a\tb\n", "2;\n", CopyDone, COPY 2, ready I`,
			query("COPY t TO STDOUT (FORMAT csv, HEADER, DELIMITER ';')")),
		gives(`CopyOutResponse, "PGCOPY\n\xff\r\n\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x01\x00\x00\x00\x04\x00\x00\x00\x01", "\xff\xff", CopyDone, COPY 1, ready I`,
			query("COPY (SELECT 1) TO STDOUT (FORMAT binary)")),
	},
	"COPY in the extended protocol": {
		gives("ParseComplete, BindComplete, NoData, CopyInResponse", parse("COPY t FROM STDIN CSV"), bind, describe('P', ""), execute, sync),
		gives("COPY 1, ready I", copyData("1,\"a\nb\"\n"), copyDone, sync),
	},
	"a COPY that fails keeps nothing": {
		gives("CopyInResponse", query("COPY t FROM STDIN")),
		gives("ERROR 57014, ready I", copyData("1\ta\n"), &pgproto3.CopyFail{Message: "never mind"}),
		gives("CopyInResponse", query("COPY t FROM STDIN")),
		gives("ERROR 22P04, ready I", copyData("1\ta\n2\n"), copyData("3\tc\n"), copyDone),
		counts("0"),
	},
}

func converse(t *testing.T, e *harness.Endpoint) {
	admin := e.Connect()
	for name, conversation := range conversations {
		admin.Run("DROP TABLE IF EXISTS t; CREATE TABLE t (id int PRIMARY KEY, name text)")
		t.Run(name, func(t *testing.T) {
			c := logIn(t, e)
			for _, step := range conversation {
				c.send(step.sent...)
				c.expect(step.want)
			}
		})
	}
}

func TestProtocol(t *testing.T) {
	server := harness.Start(t)
	converse(t, &server.Endpoint)

	t.Run("a newer protocol is negotiated down", func(t *testing.T) {
		c := dial(t, &server.Endpoint)
		c.send(startup(pgproto3.ProtocolVersion32))
		c.expect("NegotiateProtocolVersion, AuthenticationOk")
	})
	t.Run("an older one is refused", func(t *testing.T) {
		c := dial(t, &server.Endpoint)
		c.send(startup(2 << 16))
		c.expect("FATAL 0A000, closed")
	})
}
