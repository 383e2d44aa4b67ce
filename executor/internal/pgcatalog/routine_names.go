package pgcatalog

import (
	"slices"
	"strings"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

// routineNames translates the names of functions or of operators.
type routineNames struct {
	noun  string
	all   func(*session) []routine
	byOID func(*session, catalog.OID) (routine, bool)
	quote func(string) string
}

var (
	functionNames = routineNames{"function", (*session).routines, (*session).routine, types.QuoteIdent}
	operatorNames = routineNames{"operator", (*session).operators, (*session).operator, func(symbol string) string { return symbol }}
)

// kind makes the reg type whose names come with or without argument types.
func (n routineNames) kind(signed bool) regKind {
	return regKind{
		name: func(s *session, oid catalog.OID) (string, bool) { return n.name(s, oid, signed) },
		oid:  func(s *session, text string) (catalog.OID, error) { return n.oid(s, text, signed) },
	}
}

func (n routineNames) name(s *session, oid catalog.OID, signed bool) (string, bool) {
	r, ok := n.byOID(s, oid)
	if !ok {
		return "", false
	}
	text := n.quote(r.Name)
	if !s.routineIsVisible(r) {
		text = types.QuoteIdent(s.schemaOf(&r)) + "." + text
	}
	if !signed {
		return text, true
	}
	var kinds []string
	if n.noun == "operator" && len(r.Args) == 1 {
		kinds = append(kinds, "NONE")
	}
	for _, argument := range r.Args {
		kinds = append(kinds, s.typeName(s.all.Type(argument.Type)))
	}
	return text + "(" + strings.Join(kinds, ",") + ")", true
}

func (n routineNames) oid(s *session, text string, signed bool) (_ catalog.OID, err error) {
	head, kinds := text, []catalog.OID(nil)
	if signed {
		if head, kinds, err = s.splitSignature(text); err != nil {
			return 0, err
		}
	}
	schema, name, err := s.splitName(head)
	if err != nil {
		return 0, err
	}
	found := slices.DeleteFunc(n.all(s), func(r routine) bool {
		inReach := r.Name == name && (schema == "" && s.routineIsVisible(r) || schema == s.schemaOf(&r))
		return !inReach || signed && !slices.Equal(r.argumentTypes(), kinds)
	})
	switch {
	case len(found) == 0:
		return 0, pgerr.New(pgerr.UndefinedFunction, "%s \"%s\" does not exist", n.noun, text)
	case len(found) > 1 && !signed:
		return 0, pgerr.New(pgerr.AmbiguousFunction, "more than one %s named \"%s\"", n.noun, text)
	}
	return found[0].OID, nil
}

// splitSignature reads name(type, ...).
func (s *session) splitSignature(text string) (name string, kinds []catalog.OID, _ error) {
	name, list, opened := strings.Cut(text, "(")
	list, closed := strings.CutSuffix(strings.TrimSpace(list), ")")
	if !opened || !closed {
		return "", nil, pgerr.New(pgerr.InvalidTextRepresentation, "expected argument types in parentheses")
	}
	for _, item := range splitList(list) {
		if strings.EqualFold(strings.TrimSpace(item), "NONE") {
			continue
		}
		oid, err := s.typeOIDOf(item)
		if err != nil {
			return "", nil, err
		}
		kinds = append(kinds, oid)
	}
	return name, kinds, nil
}
