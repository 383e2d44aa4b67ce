package server

import (
	"testing"

	"yisql/tests/harness"
)

func TestAnExportedSnapshot(t *testing.T) {
	server := harness.Start(t)
	exporter, importer, writer := server.Connect(), server.Connect(), server.Connect()
	writer.Run("CREATE TABLE t (a int PRIMARY KEY); INSERT INTO t VALUES (1), (2)")
	writer.Run("CREATE DATABASE elsewhere")
	exporter.Run("BEGIN; INSERT INTO t VALUES (3)")
	adopt := "SET TRANSACTION SNAPSHOT '" + exporter.Text("SELECT pg_export_snapshot()") + "'"
	const begin = "BEGIN ISOLATION LEVEL REPEATABLE READ; "
	writer.Run("DELETE FROM t WHERE a = 1; INSERT INTO t VALUES (4)")

	connectTo(t, server, "elsewhere").Fails("0A000", begin+adopt)
	importer.Run(begin + adopt)
	exporter.Run("COMMIT")
	importer.Run("INSERT INTO t VALUES (5)")
	importer.Expect("{1,2,5}", "SELECT array_agg(a ORDER BY a)::text FROM t")
	importer.Fails("40001", "DELETE FROM t WHERE a = 1")
	writer.Fails("22023", begin+adopt)
}
