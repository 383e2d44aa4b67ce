package shard

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"yisql/internal/lang/types"
)

const (
	// fetchSize is how many rows the coordinator takes from a shard at a time. A
	// search pays for the whole first batch, vectors included.
	fetchSize = 16
	// batchSize is how many rows it inserts at a time.
	batchSize = 256
)

var serials = map[string]string{"smallint": "smallserial", "integer": "serial", "bigint": "bigserial"}

func identifier(name string) string { return types.QuoteIdent(name) }

func (t *table) qualified(name string) string { return identifier(t.schema) + "." + identifier(name) }

// derived names an object after the table, within PostgreSQL's length for a name.
func derived(name, suffix string) string {
	return strings.ToValidUTF8(name[:min(len(name), types.MaxNameLength-len(suffix))], "") + suffix
}

// script returns the coordinator's SQL, as one transaction.
func (l *layout) script() string {
	t := l.table
	statements := []string{"BEGIN", "CREATE EXTENSION IF NOT EXISTS postgres_fdw"}
	if l.needsVector() {
		statements = append(statements, "CREATE EXTENSION IF NOT EXISTS vector")
	}
	if t.schema != "public" {
		statements = append(statements, "CREATE SCHEMA IF NOT EXISTS "+identifier(t.schema))
	}
	statements = append(statements, l.parent()...)
	statements = append(statements, l.keyGuard()...)
	for i := range l.servers {
		statements = append(statements, l.partition(i)...)
	}
	return strings.Join(statements, ";\n") + ";\nCOMMIT;\n"
}

func (l *layout) needsVector() bool {
	return slices.ContainsFunc(l.table.columns, func(c column) bool { return c.isVector() || strings.HasPrefix(c.Type, "bit(") })
}

func (l *layout) parent() []string {
	t := l.table
	name := t.qualified(t.name)
	var columns, restarts []string
	for _, c := range t.columns {
		columns = append(columns, c.definition())
		if highest := t.highest[c.Name]; highest > 0 {
			restarts = append(restarts, fmt.Sprintf("SELECT setval(pg_get_serial_sequence(%s, %s), %d)",
				types.QuoteLiteral(name), types.QuoteLiteral(c.Name), highest))
		}
	}
	create := fmt.Sprintf("\nCREATE TABLE %s (\n    %s\n) PARTITION BY HASH (%s)", name, strings.Join(columns, ",\n    "), identifier(l.key))
	return append([]string{create}, restarts...)
}

// definition gives a numbered column a sequence on the coordinator, so that its
// values differ across shards.
func (c column) definition() string {
	text := identifier(c.Name) + " "
	switch {
	case c.counts() && serials[c.Type] != "":
		return text + serials[c.Type]
	case c.Generated != "":
		text += c.Type + " GENERATED ALWAYS AS (" + c.Default + ") STORED"
	case c.Default != "":
		text += c.Type + " DEFAULT " + c.Default
	default:
		text += c.Type
	}
	if c.NotNull {
		text += " NOT NULL"
	}
	return text
}

// keyGuard refuses to update the key. PostgreSQL cannot move a row off a
// foreign partition, and would leave it where no lookup by key finds it.
func (l *layout) keyGuard() []string {
	t := l.table
	function := t.qualified("yisql_keep_shard_key")
	return []string{
		"\nCREATE OR REPLACE FUNCTION " + function + "() RETURNS trigger LANGUAGE plpgsql AS $$\nBEGIN\n" +
			"    RAISE feature_not_supported USING MESSAGE = 'the shard key cannot be updated', HINT = 'Delete the row and insert it again.';\nEND $$",
		fmt.Sprintf("CREATE TRIGGER keep_shard_key BEFORE UPDATE OF %s ON %s EXECUTE FUNCTION %s()", identifier(l.key), t.qualified(t.name), function),
	}
}

func (l *layout) partition(i int) []string {
	t, suffix := l.table, "_shard_"+strconv.Itoa(i)
	server := identifier(derived(strings.TrimPrefix(t.schema+"_", "public_")+t.name, suffix))
	connection, login := l.servers[i].options()
	connection = append(connection, option{"fetch_size", strconv.Itoa(fetchSize)}, option{"batch_size", strconv.Itoa(batchSize)})
	if l.needsVector() {
		// This lets the distance operators, and so the ORDER BY, reach the shard.
		connection = append(connection, option{"extensions", "vector"})
	}
	return []string{
		fmt.Sprintf("\nCREATE SERVER %s FOREIGN DATA WRAPPER postgres_fdw\n    %s", server, optionList(connection)),
		fmt.Sprintf("CREATE USER MAPPING FOR CURRENT_USER SERVER %s %s", server, optionList(login)),
		fmt.Sprintf("CREATE FOREIGN TABLE %s PARTITION OF %s FOR VALUES WITH (MODULUS %d, REMAINDER %d)\n    SERVER %s %s",
			t.qualified(derived(t.name, suffix)), t.qualified(t.name), len(l.servers), i, server,
			optionList([]option{{"schema_name", t.schema}, {"table_name", t.name}})),
	}
}

func optionList(options []option) string {
	parts := make([]string, len(options))
	for i, o := range options {
		parts[i] = identifier(o.name) + " " + types.QuoteLiteral(o.value)
	}
	return "OPTIONS (" + strings.Join(parts, ", ") + ")"
}
