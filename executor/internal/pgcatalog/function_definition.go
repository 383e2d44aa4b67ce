package pgcatalog

import (
	"cmp"
	"fmt"
	"strings"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

func init() {
	for name, describe := range map[string]func(*session, routine) any{
		"pg_get_function_arguments":          func(s *session, r routine) any { return s.parameters(r, true) },
		"pg_get_function_identity_arguments": func(s *session, r routine) any { return s.parameters(r, false) },
		"pg_get_function_result":             func(s *session, r routine) any { return orNull(s.result(r)) },
		"pg_get_functiondef":                 (*session).functionDefinition,
	} {
		function(name+"(oid) text", func(s *session, args arguments) any {
			if r, ok := s.routine(args.oid(0)); ok {
				return describe(s, r)
			}
			return nil
		})
	}
}

func (s *session) parameter(a catalog.Argument) string {
	if a.Name == "" {
		return s.typeName(s.all.Type(a.Type))
	}
	return types.QuoteIdent(a.Name) + " " + s.typeName(s.all.Type(a.Type))
}

var modeWords = map[catalog.Mode]string{catalog.In: "IN", catalog.Out: "OUT", catalog.InOut: "INOUT"}

func (s *session) parameters(r routine, withDefaults bool) string {
	var list []string
	for i, p := range r.Parameters() {
		text := s.parameter(p.Argument)
		switch {
		case p.Mode == catalog.TableColumn:
			continue
		case r.variadic && i == len(r.Args)-1:
			text = "VARIADIC " + text
		case p.Mode != catalog.In || r.Procedure:
			text = modeWords[p.Mode] + " " + text
		}
		if withDefaults && p.Default != "" {
			text += " DEFAULT " + s.expression(nil, p.Default, false)
		}
		list = append(list, text)
	}
	return strings.Join(list, ", ")
}

func (s *session) result(r routine) string {
	if r.Procedure {
		return ""
	}
	if r.returnsTable() {
		columns := make([]string, len(r.Columns))
		for i, column := range r.Columns {
			columns[i] = s.parameter(column)
		}
		return "TABLE(" + strings.Join(columns, ", ") + ")"
	}
	var text string
	if r.ReturnsSet {
		text = "SETOF "
	}
	return text + s.typeName(s.all.Type(r.Result))
}

func (s *session) functionDefinition(r routine) any {
	if r.builtIn {
		s.fail(pgerr.New(pgerr.WrongObjectType, "\"%s\" is a built-in function", r.Name))
		return nil
	}
	noun, result := "function", "\n RETURNS "+s.result(r)
	if r.Procedure {
		noun, result = "procedure", ""
	}
	quote := "$" + noun
	for strings.Contains(r.Body, quote) {
		quote += "x"
	}
	quote += "$"
	return "CREATE OR REPLACE " + strings.ToUpper(noun) + " " + s.all.QualifiedName(r.OID) + "(" + s.parameters(r, true) + ")" + result +
		"\n LANGUAGE " + cmp.Or(r.Language, "sql") + "\n" + r.traits() + r.setClauses() + "AS " + quote + r.Body + quote + "\n"
}

// traits returns the line that has the attributes which are not the default, if any.
func (r *routine) traits() string {
	text := map[string]string{"i": " IMMUTABLE", "s": " STABLE"}[r.Volatility]
	text += map[string]string{"s": " PARALLEL SAFE", "r": " PARALLEL RESTRICTED"}[r.Parallel]
	add := func(has bool, trait string) {
		if has {
			text += trait
		}
	}
	add(r.Strict, " STRICT")
	add(r.Definer, " SECURITY DEFINER")
	add(r.Leakproof, " LEAKPROOF")
	add(r.Cost != 0 && r.Cost != usualCost, fmt.Sprintf(" COST %.6g", r.Cost))
	add(r.Rows != 0 && r.Rows != usualRows, fmt.Sprintf(" ROWS %.6g", r.Rows))
	add(text != "", "\n")
	return text
}

func (r *routine) setClauses() string {
	var text strings.Builder
	for _, setting := range r.Config() {
		name, value, _ := strings.Cut(setting, "=")
		values := []string{value}
		if name == "search_path" {
			values = catalog.SplitIdentifiers(value)
		}
		for i := range values {
			values[i] = types.QuoteLiteral(values[i])
		}
		text.WriteString(" SET " + types.QuoteIdent(name) + " TO " + strings.Join(values, ", ") + "\n")
	}
	return text.String()
}
