package server

import (
	"testing"

	"yisql/tests/harness"
)

func TestAnOIDDoesNotReachIntoAnotherDatabase(t *testing.T) {
	server := harness.Start(t)
	admin := server.Connect()
	admin.Run("CREATE DATABASE closed")
	admin.Run("REVOKE CONNECT ON DATABASE closed FROM PUBLIC; CREATE USER ann IN ROLE pg_read_all_data, pg_write_all_data")
	inside := harness.Connect(t, server.URL("postgres", "", "closed"))
	inside.Run(`CREATE EXTENSION vector; CREATE SEQUENCE s; CREATE TABLE t (v vector(2));
		CREATE INDEX near ON t USING hnsw (v vector_l2_ops)`)
	sequence, index := inside.Text("SELECT 's'::regclass::oid"), inside.Text("SELECT 'near'::regclass::oid")

	ann := harness.Connect(t, server.URL("ann", "", "postgres"))
	ann.Fails("42P01", "SELECT nextval("+sequence+")")
	ann.Fails("42P01", "SELECT setval("+sequence+", 9)")
	ann.Fails("42P01", "SELECT pg_sequence_last_value("+sequence+")")
	ann.Fails("42809", "SELECT * FROM yi_recall("+index+")")
	ann.Fails(denied, "SELECT pg_database_size('closed')")
	ann.Expect("0", "SELECT count(pg_relation_size("+index+"))")
	inside.Expect("1", "SELECT nextval('s')")
}
