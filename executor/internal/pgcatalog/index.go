package pgcatalog

import (
	"cmp"
	"slices"
	"strings"

	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
	"yisql/sql"
)

func init() {
	defineTable(2610, "pg_index", `indexrelid oid, indrelid oid, indnatts int2, indnkeyatts int2, indisunique bool,
		indnullsnotdistinct bool, indisprimary bool, indisexclusion bool, indimmediate bool = t, indisclustered bool,
		indisvalid bool = t, indcheckxmin bool, indisready bool = t, indislive bool = t, indisreplident bool,
		indkey int2vector, indcollation oidvector, indclass oidvector, indoption int2vector, indexprs pg_node_tree,
		indpred pg_node_tree`, indexRows)
	defineView("pg_indexes", "schemaname name, tablename name, indexname name, tablespace name, indexdef text",
		func(s *session, add func(row)) {
			for index := range objects[*catalog.Index](s) {
				add(row{
					"schemaname": s.schemaOf(index), "tablename": s.tableOf(index).Name, "indexname": index.Name,
					"indexdef": s.indexDefinition(index, false),
				})
			}
		})
	// The counters are not kept, and are NULL.
	defineView("pg_stat_user_indexes", `relid oid, indexrelid oid, schemaname name, relname name, indexrelname name,
		idx_scan int8, idx_tup_read int8, idx_tup_fetch int8`, func(s *session, add func(row)) {
		for index := range objects[*catalog.Index](s) {
			add(row{
				"relid": index.Table, "indexrelid": index.OID, "schemaname": s.schemaOf(index),
				"relname": s.tableOf(index).Name, "indexrelname": index.Name,
			})
		}
	})
	function("pg_get_indexdef(oid) text", getIndexDefinition)
	function("pg_get_indexdef(oid, int4, bool) text", getIndexDefinition)
}

func (s *session) tableOf(index *catalog.Index) *catalog.Table {
	return catalog.Get[*catalog.Table](s.all, index.Table)
}

// The bits of pg_index.indoption.
const (
	optionDescending = 1
	optionNullsFirst = 2
)

func indexRows(s *session, add func(row)) {
	for index := range objects[*catalog.Index](s) {
		var columns, options []int
		var collations, classes []catalog.OID
		var expressions []string
		for _, key := range index.Keys {
			option := 0
			if key.Descending {
				option |= optionDescending
			}
			if key.NullsFirst {
				option |= optionNullsFirst
			}
			class, _ := s.keyClass(index, key)
			columns, options, expressions = append(columns, key.Column), append(options, option), append(expressions, key.Expression)
			collations, classes = append(collations, s.collationOf(key.Type)), append(classes, class.oid)
		}
		columns = append(columns, index.Include...)
		key := s.keyOf(index)
		add(row{
			"indexrelid": index.OID, "indrelid": index.Table, "indnatts": len(columns), "indnkeyatts": len(index.Keys),
			"indisunique": index.Unique, "indisprimary": key != nil && key.Kind == catalog.PrimaryKey,
			"indkey": columnNumbers(columns), "indcollation": collations, "indclass": classes, "indoption": options,
			"indexprs": nodeTree(expressions...), "indpred": nodeTree(index.Predicate),
		})
	}
}

// keyOf returns the primary key or unique constraint that an index enforces, or nil.
func (s *session) keyOf(index *catalog.Index) *catalog.Constraint {
	constraints := s.tableOf(index).Constraints
	i := slices.IndexFunc(constraints, func(c catalog.Constraint) bool { return c.Index == index.OID && c.Reference == nil })
	if i < 0 {
		return nil
	}
	return &constraints[i]
}

// indexColumns describes an index's columns as those of a relation.
func (s *session) indexColumns(index *catalog.Index) (columns []catalog.Column) {
	table := s.tableOf(index)
	add := func(name string, kind catalog.TypeRef) {
		unique := name
		for n := 1; slices.ContainsFunc(columns, func(c catalog.Column) bool { return c.Name == unique }); n++ {
			unique = name + decimal(n)
		}
		columns = append(columns, catalog.Column{Name: unique, Type: kind})
	}
	for _, key := range index.Keys {
		if key.Column >= 0 {
			add(table.Columns[key.Column].Name, key.Type)
		} else {
			name, _, err := sql.DescribeKey(key.Expression)
			s.fail(err)
			add(cmp.Or(name, "expr"), key.Type)
		}
	}
	for _, position := range index.Include {
		add(table.Columns[position].Name, table.Columns[position].Type)
	}
	return columns
}

func getIndexDefinition(s *session, args arguments) any {
	index := find[*catalog.Index](s, args.oid(0))
	if index == nil {
		return nil
	}
	if len(args) == 1 || args[1].Int() == 0 {
		return s.indexDefinition(index, args.flag(2))
	}
	switch i, keys := int(args[1].Int())-1, len(index.Keys); {
	case i < 0 || i >= keys+len(index.Include):
		return ""
	case i < keys:
		return s.keyValue(index, index.Keys[i], args.flag(2))
	default:
		return columnList(s.tableOf(index), index.Include[i-keys:][:1])
	}
}

func (s *session) indexDefinition(index *catalog.Index, pretty bool) string {
	table := s.tableOf(index)
	text := "CREATE INDEX "
	if index.Unique {
		text = "CREATE UNIQUE INDEX "
	}
	on := s.path.QualifiedName(table.OID)
	if pretty {
		on = s.objectName(table)
	}
	keys := make([]string, len(index.Keys))
	for i, key := range index.Keys {
		keys[i] = s.keyValue(index, key, pretty) + s.keyOptions(index, key)
	}
	text += types.QuoteIdent(index.Name) + " ON " + on + " USING " + index.Method + " (" + strings.Join(keys, ", ") + ")"
	text += includeClause(table, index) + withClause(index.Options)
	if index.Predicate != "" {
		text += " WHERE " + s.expression(table, index.Predicate, pretty)
	}
	return text
}

func (s *session) keyValue(index *catalog.Index, key catalog.IndexKey, pretty bool) string {
	table := s.tableOf(index)
	if key.Column >= 0 {
		return columnList(table, []int{key.Column})
	}
	text := s.expression(table, key.Expression, pretty)
	_, isCall, err := sql.DescribeKey(key.Expression)
	s.fail(err)
	if isCall {
		return text
	}
	return "(" + text + ")"
}

func (s *session) keyOptions(index *catalog.Index, key catalog.IndexKey) (text string) {
	if class, isDefault := s.keyClass(index, key); !isDefault {
		text = " " + s.prefix(s.home(providerOf(class.OpClass))) + types.QuoteIdent(class.Name)
	}
	switch {
	case key.Descending && key.NullsFirst:
		text += " DESC"
	case key.Descending:
		text += " DESC NULLS LAST"
	case key.NullsFirst:
		text += " NULLS FIRST"
	}
	return text
}

func includeClause(table *catalog.Table, index *catalog.Index) string {
	if len(index.Include) == 0 {
		return ""
	}
	return " INCLUDE (" + columnList(table, index.Include) + ")"
}

func withClause(options []string) string {
	if len(options) == 0 {
		return ""
	}
	pairs := make([]string, len(options))
	for i, option := range options {
		name, value, _ := strings.Cut(option, "=")
		if types.QuoteIdent(value) != value {
			value = types.QuoteLiteral(value)
		}
		pairs[i] = types.QuoteIdent(name) + "=" + value
	}
	return " WITH (" + strings.Join(pairs, ", ") + ")"
}
