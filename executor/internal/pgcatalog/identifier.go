package pgcatalog

import (
	"strings"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/sqlname"
)

// splitName reads [[database.]schema.]name. A schema that is given exists.
func (s *session) splitName(text string) (schema, name string, err error) {
	parts, err := sqlname.Parts(text)
	switch {
	case err != nil:
		return "", "", err
	case len(parts) == 1:
		return "", parts[0], nil
	case len(parts) > 3:
		return "", "", pgerr.New(pgerr.SyntaxError, "improper qualified name (too many dotted names): %s", text)
	case len(parts) == 3 && parts[0] != s.databaseName():
		return "", "", pgerr.New(pgerr.FeatureNotSupported, "cross-database references are not implemented: %s", text)
	}
	schema, name = parts[len(parts)-2], parts[len(parts)-1]
	if s.path.Schema(schema) == 0 {
		return "", "", errNoSchema(schema)
	}
	return schema, name, nil
}

// splitList splits at the commas that are outside quotes and parentheses.
func splitList(text string) (items []string) {
	if strings.TrimSpace(text) == "" {
		return nil
	}
	start, depth, quoted := 0, 0, false
	for i, c := range text {
		switch {
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '(':
			depth++
		case c == ')':
			depth--
		case c == ',' && depth == 0:
			items, start = append(items, text[start:i]), i+1
		}
	}
	return append(items, text[start:])
}
