package pgcatalog

import (
	"regexp"
	"strings"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

// namePart matches one identifier, quoted or not, and the dot after it.
var namePart = regexp.MustCompile(`^\s*(?:"((?:[^"]|"")+)"|([^"\s.][^\s.]*))\s*(\.|$)`)

func errInvalidName() error { return pgerr.New(pgerr.InvalidName, "invalid name syntax") }

// nameParts reads identifiers that are joined by dots.
func nameParts(text string) (parts []string, _ error) {
	for {
		match := namePart.FindStringSubmatch(text)
		if match == nil {
			return nil, errInvalidName()
		}
		part := strings.ReplaceAll(match[1], `""`, `"`) + strings.Map(foldCase, match[2])
		part = strings.ToValidUTF8(part[:min(len(part), types.MaxNameLength)], "")
		parts, text = append(parts, part), text[len(match[0]):]
		if match[3] == "" {
			return parts, nil
		}
	}
}

// foldCase lowers ASCII only, as the parser does.
func foldCase(r rune) rune {
	if 'A' <= r && r <= 'Z' {
		return r - 'A' + 'a'
	}
	return r
}

func singleName(text string) (string, error) {
	parts, err := nameParts(text)
	if err != nil || len(parts) != 1 {
		return "", errInvalidName()
	}
	return parts[0], nil
}

// splitName reads [[database.]schema.]name. A schema that is given exists.
func (s *session) splitName(text string) (schema, name string, err error) {
	parts, err := nameParts(text)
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
