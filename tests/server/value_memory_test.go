package server

import (
	"strings"
	"testing"

	"yisql/tests/harness"
)

func TestTheValuesOfOneRowAreCounted(t *testing.T) {
	conn := harness.Start(t, "--memory", "256MB").Connect()
	many := func(expression string) string { return strings.Repeat(expression+", ", 39) + expression }
	for _, sql := range []string{
		"SELECT " + many("repeat('x', 5000000)"),
		"SELECT " + many("left(repeat('x', 5000000), 1)"),
		"SELECT " + many("(SELECT lpad('x', 5000000))"),
		"SELECT " + many("upper(s)") + " FROM repeat('x', 5000000) s",
		"SELECT " + many("s") + " FROM repeat('x', 5000000) s",
		"SELECT " + many("'x'::char(5000000)"),
		"SELECT length(concat(" + many("repeat('x', 3000000)") + "))",
		"SELECT length(repeat('x', 100000000))",
		"SELECT cardinality(array_fill('x'::text, '{1000}')::char(1000000)[])",
		"SELECT cardinality(array_fill('1e131071'::text, '{1000}')::numeric[])",
		"SELECT cardinality(('{' || repeat('1e131071,', 1000) || '1}')::numeric[])",
		"SELECT jsonb_typeof(('[' || repeat('1e131071,', 1000) || '1]')::jsonb)",
		"SELECT count(*) FROM json_to_recordset(('[' || repeat('{\"a\":1},', 999) || '{}]')::json) r(a char(1000000))",
		"SELECT cardinality(string_to_array(repeat('x', 3000000), NULL))",
	} {
		conn.Fails("53200", sql)
	}

	// What a call has used up, and what an earlier row made, no longer counts.
	conn.Run("SELECT " + many("octet_length(repeat('x', 5000000))"))
	conn.Expect("200000000", "SELECT sum(octet_length(repeat(chr(64 + i), 5000000))) FROM generate_series(1, 40) i")
	conn.Expect("20000000", "SELECT octet_length(repeat('x', 20000000))")
}
