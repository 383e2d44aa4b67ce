package pgcatalog

import (
	"context"
	"fmt"
	"reflect"
	"strings"

	"yisql/internal/lang/builtin"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// A table is one computed relation.
type table struct {
	plan.VirtualTable
	kind string // pg_class.relkind
	// blank has the values of the columns that a row leaves out.
	blank    []types.Value
	position map[string]int
	rows     func(context.Context, Source) ([][]types.Value, error)
}

type qualifiedName struct{ schema, name string }

// The tables are written only during initialisation.
var (
	tables       []*table
	tablesByName = map[qualifiedName]*table{}
	tablesByOID  = map[catalog.OID]*table{}
	// Views have no well-known OIDs, and are numbered as they are declared.
	lastViewOID catalog.OID = 11000
)

// Lookup returns the table of that name, or nil.
func Lookup(schema, name string) *plan.VirtualTable {
	if t := tablesByName[qualifiedName{schema, name}]; t != nil {
		return &t.VirtualTable
	}
	return nil
}

// Rows computes the rows of a table that Lookup returned.
func Rows(ctx context.Context, source Source, t *plan.VirtualTable) ([][]types.Value, error) {
	return tablesByOID[catalog.OID(t.OID)].rows(ctx, source)
}

// Register adds a view to pg_catalog. It may be called only from an init
// function. Columns are written "pid int4, name text".
func Register(name, columns string, rows func(context.Context, Source) ([][]types.Value, error)) {
	declare(0, catalog.SystemSchemaName, name, columns).rows = rows
}

// A row gives values by column name. A column that it leaves out has the value
// after the = in its declaration, or else its type's blank.
type row map[string]any

// A generator passes each row of a table to add.
type generator func(s *session, add func(row))

func defineTable(oid catalog.OID, name, columns string, generate generator) {
	declare(oid, catalog.SystemSchemaName, name, columns).computeBy(generate)
}

func defineView(name, columns string, generate generator) { defineTable(0, name, columns, generate) }

func defineStandardView(name, columns string, generate generator) {
	declare(0, catalog.InformationSchemaName, name, columns).computeBy(generate)
}

func declare(oid catalog.OID, schema, name, columns string) *table {
	t := &table{kind: "r", position: map[string]int{}}
	if oid == 0 {
		lastViewOID++
		oid, t.kind = lastViewOID, "v"
	}
	t.VirtualTable = plan.VirtualTable{OID: uint32(oid), Schema: schema, Name: name}
	for column := range strings.SplitSeq(columns, ",") {
		t.declareColumn(strings.Fields(column))
	}
	tables = append(tables, t)
	tablesByName[qualifiedName{schema, name}], tablesByOID[oid] = t, t
	return t
}

// declareColumn reads the words of "name type" or "name type = value".
func (t *table) declareColumn(words []string) {
	kind := types.Declared(words[1])
	var blank types.Value
	switch {
	case len(words) > 2:
		var err error
		if blank, err = kind.ParseText(nil, words[3]); err != nil {
			panic(fmt.Sprintf("pgcatalog: %s.%s: %v", t.Name, words[0], err))
		}
	case kind == types.Bool, t.kind == "r" && (kind.Category == types.CategoryNumeric || kind == types.Char || kind == types.Xid):
		blank = types.IntValue(0) // the catalogs proper say "none" with zero, and the views with NULL
	}
	t.position[words[0]] = len(t.Columns)
	t.Columns, t.blank = append(t.Columns, builtin.Column{Name: words[0], Type: kind}), append(t.blank, blank)
}

func (t *table) computeBy(generate generator) {
	t.rows = func(_ context.Context, source Source) (rows [][]types.Value, _ error) {
		if generate == nil {
			return nil, nil
		}
		if err := source.ConfirmCatalog(); err != nil {
			return nil, err
		}
		s := newSession(source)
		generate(s, func(r row) { rows = append(rows, t.values(r)) })
		return rows, s.err
	}
}

func (t *table) values(r row) []types.Value {
	values := append([]types.Value(nil), t.blank...)
	for name, field := range r {
		i, ok := t.position[name]
		if !ok {
			panic(fmt.Sprintf("pgcatalog: %s has no column %s", t.Name, name))
		}
		values[i] = toValue(t.Columns[i].Type, field)
	}
	return values
}

func (t *table) schemaOID() catalog.OID {
	if t.Schema == catalog.InformationSchemaName {
		return catalog.InformationSchema
	}
	return catalog.SystemSchema
}

// toValue converts a Go value to a SQL type. Nil and an empty slice are NULL.
func toValue(kind *types.Type, field any) types.Value {
	if value, ok := field.(types.Value); ok || field == nil {
		return value
	}
	switch v := reflect.ValueOf(field); {
	case v.Kind() == reflect.Slice:
		return toArray(kind, v)
	case v.Kind() == reflect.Bool:
		return types.BoolValue(v.Bool())
	case v.Kind() == reflect.String && kind == types.Char:
		return types.IntValue(int64((v.String() + "\x00")[0]))
	case v.Kind() == reflect.String:
		return types.TextValue(v.String())
	case v.CanFloat():
		return types.FloatValue(v.Float())
	case v.CanUint():
		return types.IntValue(int64(v.Uint()))
	default:
		return types.IntValue(v.Int())
	}
}

func toArray(kind *types.Type, slice reflect.Value) types.Value {
	elements := make([]types.Value, slice.Len())
	for i := range elements {
		elements[i] = toValue(kind.Elem, slice.Index(i).Interface())
	}
	switch {
	case kind == types.Int2Vector || kind == types.OidVector:
		return types.ZeroBasedArray(elements)
	case len(elements) == 0:
		return types.Null
	}
	return types.ArrayValue(elements)
}

// orNull is for a column in which PostgreSQL has NULL where Go has a zero.
func orNull[T comparable](field T) any {
	var zero T
	if field == zero {
		return nil
	}
	return field
}
