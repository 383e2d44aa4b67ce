package server

import (
	"testing"

	"github.com/jackc/pgx/v5"

	"yisql/tests/harness"
)

const createItems = `CREATE EXTENSION IF NOT EXISTS vector;
	CREATE TABLE items (id bigserial PRIMARY KEY, name text, embedding vector(3));
	CREATE INDEX ON items USING hnsw (embedding vector_l2_ops);`

const nearest = "SELECT id, name, embedding <-> $1 FROM items ORDER BY embedding <-> $1 LIMIT 5"

func TestMainJob(t *testing.T) {
	server := harness.Start(t)
	conn := server.Connect()
	conn.Run(createItems)
	conn.Run("INSERT INTO items (name, embedding) VALUES ('a', '[1,2,3]'), ('b', '[4,5,6]')")
	conn.Run("DELETE FROM items WHERE name = 'a'")
	for _, mode := range []pgx.QueryExecMode{
		pgx.QueryExecModeCacheStatement, pgx.QueryExecModeCacheDescribe, pgx.QueryExecModeDescribeExec,
		pgx.QueryExecModeExec, pgx.QueryExecModeSimpleProtocol,
	} {
		conn.Expect("2|b|2", nearest, mode, "[4,5,8]")
	}
	expectText(t, conn.Text("EXPLAIN SELECT id FROM items ORDER BY embedding <-> '[1,1,1]' LIMIT 5"), "items_embedding_idx")

	for sql, code := range map[string]string{
		"INSERT INTO items (embedding) VALUES ('[1,2,3]'), ('[1,2]')": "22000",
		"INSERT INTO items (embedding) VALUES ('[1,2,NaN]')":          "22000",
		"INSERT INTO items (embedding) VALUES ('[1,2,')":              "22P02",
		"SELECT * FROM nothing":                                       "42P01",
		"SELECT * FROM items TABLESAMPLE SYSTEM (1)":                  "0A000",
	} {
		conn.Fails(code, sql)
		conn.Expect("1", "SELECT count(*) FROM items")
	}

	conn.Run("INSERT INTO items VALUES (100, 'committed', '[4,5,9]')")
	conn.Run("BEGIN; INSERT INTO items VALUES (101, 'open', '[4,5,8]'); DELETE FROM items WHERE name = 'b'")
	const survivors = "100|committed|1\n2|b|2"
	server.Kill()
	server.Start()
	server.Connect().Expect(survivors, nearest, "[4,5,8]")
	server.Restart()
	server.Connect().Expect(survivors, nearest, "[4,5,8]")
}
