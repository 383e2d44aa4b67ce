package server

import (
	"os"
	"strings"
	"testing"

	"yisql/tests/harness"
)

// What the catalog says is compared with PostgreSQL in tests/pgtools. This
// checks that all of it can be read, and agrees with itself.
func TestCatalog(t *testing.T) {
	server := harness.Start(t)
	conn := server.Connect()
	for _, name := range []string{"plain", "vectors"} {
		schema, err := os.ReadFile("../pgtools/testdata/" + name + ".sql")
		if err != nil {
			t.Fatal(err)
		}
		conn.Run(string(schema))
	}
	for table := range strings.Lines(conn.Text("SELECT oid::regclass FROM pg_class WHERE oid < 16384")) {
		conn.Text("SELECT * FROM " + table)
	}

	for _, reference := range []string{
		"pg_attribute.attrelid pg_class", "pg_attribute.atttypid pg_type", "pg_class.relnamespace pg_namespace",
		"pg_class.relam pg_am", "pg_class.relowner pg_roles", "pg_index.indclass[0] pg_opclass", "pg_opclass.opcmethod pg_am",
		"pg_constraint.conindid pg_class", "pg_type.typinput pg_proc", "pg_type.typarray pg_type", "pg_cast.castfunc pg_proc",
		"pg_proc.prorettype pg_type",
	} {
		column, target, _ := strings.Cut(reference, " ")
		table, _, _ := strings.Cut(column, ".")
		conn.Expect("", "SELECT "+column+" FROM "+table+" WHERE "+column+"::oid NOT IN (SELECT oid FROM "+target+" UNION SELECT 0)")
	}
	conn.Expect("", `SELECT * FROM pg_depend
		WHERE pg_describe_object(classid, objid, objsubid) IS NULL OR pg_describe_object(refclassid, refobjid, refobjsubid) IS NULL`)
	conn.Expect("", "SELECT relname FROM pg_class WHERE oid::regclass::text::regclass <> oid")
	conn.Expect("", "SELECT typname FROM pg_type WHERE to_regtype(oid::regtype::text) IS DISTINCT FROM oid")

	// The functions take any OID, of whatever kind.
	for function := range strings.Lines(conn.Text(`SELECT proname FROM pg_proc
		WHERE proargtypes = '26' AND proname ~ '^pg_get_|_is_visible$|_description$' AND proname <> 'pg_get_functiondef'`)) {
		conn.Text("SELECT " + function + "(n::oid) FROM (SELECT generate_series(16380, 16460) UNION VALUES (0), (23), (1259), (12001)) o(n)")
	}

	// Another database shows nothing of this one.
	books := conn.Text("SELECT 'books'::regclass::oid")
	conn.Run("CREATE DATABASE other")
	harness.Connect(t, server.URL("postgres", "", "other")).Expect(books+"|||0", `SELECT $1::oid::regclass,
		obj_description($1), to_regtype('vector'), count(*) FROM pg_class WHERE oid >= 16384`, books)
}
