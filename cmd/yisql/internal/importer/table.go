package importer

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"
)

// A table is where the rows go.
type table struct {
	name    string // quoted for SQL
	columns []*column
}

var namePart = regexp.MustCompile(`^(?:"((?:[^"]|"")+)"|([^".]+))(?:$|\.(.+))`)

// quoteTableName folds what is not in quotes to lower case, as SQL does, but
// takes any character as part of the name.
func quoteTableName(name string) (string, error) {
	var parts pgx.Identifier
	for rest := name; rest != ""; {
		match := namePart.FindStringSubmatch(rest)
		if match == nil || len(parts) == 2 || len(match[1]+match[2]) > maxName {
			return "", fmt.Errorf(`--table %q is not of the form name, schema.name or "Name", with at most %d bytes to a name`, name, maxName)
		}
		parts, rest = append(parts, cmp.Or(strings.ReplaceAll(match[1], `""`, `"`), strings.Map(lowerASCII, match[2]))), match[3]
	}
	return parts.Sanitize(), nil
}

func lowerASCII(r rune) rune {
	if 'A' <= r && r <= 'Z' {
		return r + 'a' - 'A'
	}
	return r
}

func quote(name string) string { return pgx.Identifier{name}.Sanitize() }

// findTable returns a table with no columns if there is none of that name.
func findTable(ctx context.Context, tx pgx.Tx, name string) (*table, error) {
	rows, _ := tx.Query(ctx, `
		SELECT attname::text, format_type(atttypid, atttypmod), atthasdef OR attidentity <> ''
		FROM pg_attribute WHERE attrelid = to_regclass($1::text) AND attnum > 0 AND NOT attisdropped
		ORDER BY attnum`, name)
	columns, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) (*column, error) {
		var name, typeName string
		var hasDefault bool
		err := row.Scan(&name, &typeName, &hasDefault)
		c := newColumn(name, typeName)
		c.hasDefault = hasDefault
		return c, err
	})
	return &table{name, columns}, err
}

// design gives a missing table its columns.
func (t *table) design(s *survey, given map[string]string) error {
	if s.bare {
		t.columns = []*column{{name: idColumn, typeName: "bigserial PRIMARY KEY", hasDefault: true}}
	}
	for _, e := range s.columns {
		typeName, isGiven := given[e.name]
		if typeName == "vector" || typeName == "halfvec" {
			typeName += e.commonestDimensions()
		}
		c := newColumn(e.name, cmp.Or(typeName, e.inferType()))
		c.inferred = !isGiven && !s.bare
		t.columns = append(t.columns, c)
	}
	for name := range given {
		if !slices.ContainsFunc(s.columns, func(e *evidence) bool { return e.name == name }) {
			return fmt.Errorf("--type names the column %q, which the files do not have", name)
		}
	}
	return nil
}

func (t *table) definition() string {
	var columns []string
	for _, c := range t.columns {
		columns = append(columns, quote(c.name)+" "+c.typeName)
	}
	return fmt.Sprintf("%s (%s)", t.name, strings.Join(columns, ", "))
}

func (t *table) create(ctx context.Context, tx pgx.Tx) error {
	if slices.ContainsFunc(t.columns, (*column).isVector) {
		if _, err := tx.Exec(ctx, "CREATE EXTENSION IF NOT EXISTS vector"); err != nil {
			return err
		}
	}
	_, err := tx.Exec(ctx, "CREATE TABLE "+t.definition())
	return err
}

// column returns the column for a name from a file, or nil.
func (t *table) column(name string) *column {
	var found *column
	for _, c := range t.columns {
		if c.name == name || found == nil && columnName(c.name) == name {
			found = c
		}
	}
	return found
}

// vectorColumn returns the only vector column, or among several the one of the usual name.
func (t *table) vectorColumn() (*column, error) {
	vectors := slices.DeleteFunc(slices.Clone(t.columns), func(c *column) bool { return !c.isVector() })
	if len(vectors) == 1 {
		return vectors[0], nil
	}
	if c := t.column(vectorColumn); c != nil && c.isVector() {
		return c, nil
	}
	if len(vectors) == 0 {
		return nil, fmt.Errorf("%s has no vector column", t.definition())
	}
	return nil, fmt.Errorf("%s has %d vector columns, and none is named %s", t.name, len(vectors), vectorColumn)
}

var operatorClasses = map[string]string{"cosine": "cosine_ops", "l2": "l2_ops", "ip": "ip_ops", "l1": "l1_ops"}

// index builds a vector index, unless there is one like it.
func (t *table) index(ctx context.Context, tx pgx.Tx, c *column, distance string) (built bool, err error) {
	class := c.family + "_" + operatorClasses[distance]
	rows, _ := tx.Query(ctx, "SELECT pg_get_indexdef(indexrelid) FROM pg_index WHERE indrelid = to_regclass($1::text) AND indpred IS NULL", t.name)
	definitions, err := pgx.CollectRows(rows, pgx.RowTo[string])
	if err != nil {
		return false, err
	}
	for _, definition := range definitions {
		if strings.Contains(definition, "("+c.name+" "+class+")") || strings.Contains(definition, "("+quote(c.name)+" "+class+")") {
			return false, nil
		}
	}
	_, err = tx.Exec(ctx, fmt.Sprintf("CREATE INDEX ON %s USING hnsw (%s %s)", t.name, quote(c.name), class))
	return true, err
}
