package pgcatalog

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
	"yisql/sql"
)

func init() {
	function("pg_get_expr(pg_node_tree, oid) text", getExpr)
	function("pg_get_expr(pg_node_tree, oid, bool) text", getExpr)
	setFunction("pg_options_to_table(text[]) (option_name text, option_value text)", optionsToTable)
}

// nodeTree holds those of the stored expressions that are not empty. With
// none, it is NULL.
func nodeTree(expressions ...string) any {
	expressions = slices.DeleteFunc(expressions, func(text string) bool { return text == "" })
	if len(expressions) == 0 {
		return nil
	}
	encoded, _ := json.Marshal(expressions) // strings always encode
	return string(encoded)
}

func getExpr(s *session, args arguments) any {
	if text, isPolicy := strings.CutPrefix(args[0].Text(), policyTreePrefix); isPolicy {
		return s.policyText(find[*catalog.Table](s, args.oid(1)), text, args.flag(2))
	}
	var expressions []string
	s.fail(json.Unmarshal(args[0].Bytes(), &expressions))
	table := find[*catalog.Table](s, args.oid(1))
	if _, exists := s.relation(args.oid(1)); !exists && args.oid(1) != 0 {
		return nil
	}
	for i, stored := range expressions {
		if args.oid(1) == 0 {
			table = s.valueTableOf(stored)
		}
		expressions[i] = s.expression(table, stored, args.flag(2))
	}
	return strings.Join(expressions, ", ")
}

// expression prints a stored expression for the session's search path.
func (s *session) expression(table *catalog.Table, stored string, pretty bool) string {
	text, err := sql.PrintExpr(s.env, table, stored, pretty)
	s.fail(err)
	return text
}

func optionsToTable(args arguments) (rows [][]types.Value) {
	for _, option := range args[0].Elements() {
		name, value, hasValue := strings.Cut(option.Text(), "=")
		r := []types.Value{types.TextValue(name), types.Null}
		if hasValue {
			r[1] = types.TextValue(value)
		}
		rows = append(rows, r)
	}
	return rows
}

func decimal[T ~int | ~int64 | ~uint32](n T) string { return strconv.FormatInt(int64(n), 10) }

// columnList spells the names of a table's columns at the given positions.
func columnList(table *catalog.Table, positions []int) string {
	names := make([]string, len(positions))
	for i, position := range positions {
		names[i] = types.QuoteIdent(table.Columns[position].Name)
	}
	return strings.Join(names, ", ")
}

// columnNumbers turns positions into attnums, which count from 1.
func columnNumbers(positions []int) []int {
	numbers := make([]int, len(positions))
	for i, position := range positions {
		numbers[i] = position + 1
	}
	return numbers
}
