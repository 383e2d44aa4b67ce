package pgcatalog

import (
	"strings"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

func init() {
	for name, describe := range map[string]func(*session, routine) any{
		"pg_get_function_arguments":          func(s *session, r routine) any { return s.parameters(r, true) },
		"pg_get_function_identity_arguments": func(s *session, r routine) any { return s.parameters(r, false) },
		"pg_get_function_result":             func(s *session, r routine) any { return s.result(r) },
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

func (s *session) parameters(r routine, withDefaults bool) string {
	var list []string
	for i, argument := range r.Args {
		text := s.parameter(argument)
		if r.variadic && i == len(r.Args)-1 {
			text = "VARIADIC " + text
		}
		if withDefaults && argument.Default != "" {
			text += " DEFAULT " + s.expression(nil, argument.Default, false)
		}
		list = append(list, text)
	}
	if !r.returnsTable() {
		for _, column := range r.Columns {
			list = append(list, "OUT "+s.parameter(column))
		}
	}
	return strings.Join(list, ", ")
}

func (s *session) result(r routine) string {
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
	traits := map[string]string{"i": " IMMUTABLE", "s": " STABLE"}[r.Volatility]
	if r.Strict {
		traits += " STRICT"
	}
	if traits != "" {
		traits += "\n"
	}
	if r.SearchPath != nil {
		schemas := catalog.SplitIdentifiers(*r.SearchPath)
		for i, schema := range schemas {
			schemas[i] = types.QuoteLiteral(schema)
		}
		traits += " SET search_path TO " + strings.Join(schemas, ", ") + "\n"
	}
	quote := "$function"
	for strings.Contains(r.Body, quote) {
		quote += "x"
	}
	quote += "$"
	return "CREATE OR REPLACE FUNCTION " + s.all.QualifiedName(r.OID) + "(" + s.parameters(r, true) + ")\n RETURNS " +
		s.result(r) + "\n LANGUAGE sql\n" + traits + "AS " + quote + r.Body + quote + "\n"
}
