package importer

import (
	"errors"
	"slices"
	"strings"
)

// nonFiniteWords are what Python writes for the numbers that JSON lacks.
var nonFiniteWords = []string{"NaN", "Infinity", "-Infinity"}

// replaceNonFinite replaces each of those words that stands as a value in JSON text.
func replaceNonFinite(text string, replace func(word string) string) string {
	if !strings.Contains(text, "NaN") && !strings.Contains(text, "Infinity") {
		return text
	}
	const boundaries = " \t\r\n,:[]{}\""
	var result strings.Builder
	for text != "" {
		length := strings.IndexAny(text, boundaries)
		switch {
		case length < 0:
			length = len(text)
		case text[0] == '"':
			length = stringLength(text)
		case length == 0:
			length = 1
		}
		token := text[:length]
		if slices.Contains(nonFiniteWords, token) {
			token = replace(token)
		}
		result.WriteString(token)
		text = text[length:]
	}
	return result.String()
}

// stringLength measures the JSON string that text starts with.
func stringLength(text string) int {
	for i := 1; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case '"':
			return i + 1
		}
	}
	return len(text)
}

// asDigits gives the decoder a number of the same length, so that its offsets hold.
func asDigits(word string) string { return strings.Repeat("1", len(word)) }

// asJSON reads NaN as pandas means it, and spells infinity as to_jsonb does.
func asJSON(word string) string {
	if word == "NaN" {
		return "null"
	}
	return `"` + word + `"`
}

// nestedCell classifies a JSON array or object that may hold those words.
func nestedCell(value string) cell {
	c, mended := classify(value, false), replaceNonFinite(value, asJSON)
	if mended == value {
		return c
	}
	if c.kind != vectorKind || errors.Is(c.damage, errNested) {
		return classify(mended, false)
	}
	c.text = mended // a vector column still refuses it, and any other gets valid JSON
	return c
}
