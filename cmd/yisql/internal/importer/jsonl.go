package importer

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"
)

var errOneArray = errors.New("the file is one JSON array, not an object on each line; convert it with jq -c '.[]'")

func openJSONLines(in input) (source, error) {
	lines, err := newLineReader(in)
	if err != nil {
		return source{}, err
	}
	sawNaN := false
	return source{sparse: true, next: func() (r record, err error) {
		var line string
		for line == "" {
			if line, err = lines.next(); err != nil {
				return r, err
			}
			line = strings.TrimSpace(line)
		}
		r.place = atLine(lines.number)
		switch {
		case line == "[" || strings.HasPrefix(line, "[{"):
			err = errOneArray
		case line[0] == '[':
			r.cells = []cell{vectorCell(line)}
		default:
			r.names, r.cells, err = parseObject(line)
		}
		if err != nil {
			return r, r.place.errorf("%w", err)
		}
		if !sawNaN && r.names != nil {
			replaceNonFinite(line, func(word string) string {
				sawNaN = sawNaN || word == "NaN"
				return word
			})
			if sawNaN {
				in.note("outside a vector, a bare NaN, as on line %d, is taken for a missing value", lines.number)
			}
		}
		return r, nil
	}}, nil
}

// parseObject keeps the order of the keys, and sees those that are repeated.
func parseObject(line string) (names []string, cells []cell, err error) {
	decoder := json.NewDecoder(strings.NewReader(replaceNonFinite(line, asDigits)))
	invalid := func(cause error) error {
		return fmt.Errorf("it is not a whole JSON object: %v, after %s", cause, excerpt(strings.ToValidUTF8(line[max(0, decoder.InputOffset()-30):decoder.InputOffset()], "")))
	}
	if opening, _ := decoder.Token(); opening != json.Delim('{') {
		return nil, nil, fmt.Errorf("%s is not a JSON object", excerpt(line))
	}
	for decoder.More() {
		key, err := decoder.Token()
		var value json.RawMessage
		if err == nil {
			err = decoder.Decode(&value)
		}
		if err != nil {
			return nil, nil, invalid(err)
		}
		end := int(decoder.InputOffset())
		c, err := jsonCell(line[end-len(value) : end])
		if err != nil {
			return nil, nil, fmt.Errorf("key %q: %w", key, err)
		}
		names, cells = append(names, columnName(fmt.Sprint(key))), append(cells, c)
	}
	if _, err := decoder.Token(); err != nil {
		return nil, nil, invalid(err)
	}
	if rest := line[decoder.InputOffset():]; rest != "" {
		return nil, nil, fmt.Errorf("%s follows the JSON object", excerpt(rest))
	}
	if names == nil {
		return nil, nil, errors.New("the JSON object is empty")
	}
	return names, cells, checkNames(names)
}

// jsonCell classifies a value of JSON as Python writes it.
func jsonCell(value string) (cell, error) {
	switch value[0] {
	case 'n', 'N':
		return cell{}, nil
	case '[', '{':
		return nestedCell(value), nil
	case '"':
		var text string
		if err := json.Unmarshal([]byte(value), &text); err != nil {
			return cell{}, err
		}
		// The decoder puts U+FFFD for half of a surrogate pair.
		const replacement = string(utf8.RuneError)
		if strings.Count(text, replacement) > strings.Count(value, replacement)+strings.Count(strings.ToLower(value), `\ufffd`) {
			return cell{}, fmt.Errorf("%s has half of a character", excerpt(value))
		}
		return stringCell(text), nil
	}
	return classify(value, false), nil
}
