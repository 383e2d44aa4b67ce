// Package sqlname reads the names of objects that come as text, as in 'public."Items"'::regclass.
package sqlname

import (
	"regexp"
	"strings"

	"yisql/internal/base/pgerr"
)

// MaxLength is the most bytes that an identifier keeps.
const MaxLength = 63

// namePart matches one identifier, quoted or not, and the dot after it.
var namePart = regexp.MustCompile(`^\s*(?:"((?:[^"]|"")+)"|([^"\s.][^\s.]*))\s*(\.|$)`)

func errInvalidName() error { return pgerr.New(pgerr.InvalidName, "invalid name syntax") }

// Parts reads identifiers that are joined by dots.
func Parts(text string) (parts []string, _ error) {
	for {
		match := namePart.FindStringSubmatch(text)
		if match == nil {
			return nil, errInvalidName()
		}
		part := strings.ReplaceAll(match[1], `""`, `"`) + strings.Map(foldCase, match[2])
		part = strings.ToValidUTF8(part[:min(len(part), MaxLength)], "")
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

// Single reads one identifier.
func Single(text string) (string, error) {
	parts, err := Parts(text)
	if err != nil || len(parts) != 1 {
		return "", errInvalidName()
	}
	return parts[0], nil
}
