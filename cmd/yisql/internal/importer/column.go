package importer

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/cockroachdb/apd/v3"
)

// plainType matches the name of a type, and nothing else that SQL could mean.
var plainType = regexp.MustCompile(`^(double precision|character varying|[a-z][a-z0-9]*)(\(\d+(, ?\d+)?\))?(\[\])?$`)

// A column of the table.
type column struct {
	name       string
	typeName   string // as SQL writes it
	family     string // the same, without schema or modifier
	dimensions int    // of a vector, if they are fixed
	hasDefault bool
	inferred   bool // its type is our choice, which --type overrides
	convert    converter
	rounded    bool // some vector has lost precision
}

// A converter appends a value as its column's type reads it.
type converter func(b []byte, c *column, value cell) ([]byte, error)

// converters has the types whose input needs mending, or could be misread by the server.
var converters = map[string]converter{
	"vector": toVector, "halfvec": toVector,
	"smallint": toInteger, "integer": toInteger, "int": toInteger, "bigint": toInteger,
	"real": toNumber, "double precision": toNumber, "numeric": toNumber,
	"boolean": toBoolean, "json": toJSON, "jsonb": toJSON,
	"date": toTime, "timestamp": toTime, "timestamptz": toTime,
	"timestamp without time zone": toTime, "timestamp with time zone": toTime,
}

var typeModifier = regexp.MustCompile(`\((\d+)[^)]*\)`)

func newColumn(name, typeName string) *column {
	c := &column{name: name, typeName: typeName, family: typeModifier.ReplaceAllString(typeName, "")}
	c.family = c.family[strings.LastIndexByte(c.family, '.')+1:]
	if modifier := typeModifier.FindStringSubmatch(typeName); modifier != nil && c.isVector() {
		c.dimensions, _ = strconv.Atoi(modifier[1])
	}
	c.convert = converters[c.family]
	if strings.HasSuffix(c.family, "[]") {
		c.convert = toArray
	} else if c.convert == nil {
		c.convert = toText
	}
	return c
}

func (c *column) isVector() bool { return c.family == "vector" || c.family == "halfvec" }

// appendValue appends a field of COPY's text format.
func (c *column) appendValue(b []byte, value cell) ([]byte, error) {
	if value.kind == nullKind {
		return append(b, `\N`...), nil
	}
	b, err := c.convert(b, c, value)
	if err != nil && c.inferred && !errors.Is(err, errElided) {
		err = fmt.Errorf("%w (to keep the column as it is written, give --type %s)", err, shellWord(c.name+"=text"))
	}
	if err != nil {
		return nil, fmt.Errorf("column %q: %w", c.name, err)
	}
	return b, nil
}

var plainWord = regexp.MustCompile(`^[\w=]+$`)

func shellWord(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

var copyEscapes = strings.NewReplacer(`\`, `\\`, "\t", `\t`, "\n", `\n`, "\r", `\r`)

func appendEscaped(b []byte, text string) ([]byte, error) {
	if strings.IndexByte(text, 0) >= 0 {
		return nil, errors.New("it has a NUL character, which text cannot hold")
	}
	return append(b, copyEscapes.Replace(text)...), nil
}

func toText(b []byte, _ *column, value cell) ([]byte, error) {
	if value.text == "" && value.vector != nil {
		return appendVector(b, value.vector), nil
	}
	return appendEscaped(b, value.text)
}

func toVector(b []byte, c *column, value cell) ([]byte, error) {
	if value.vector == nil && value.damage == nil {
		if value.kind == localNumberKind || value.number != "" && c.dimensions != 1 {
			return nil, fmt.Errorf("%s is not a vector", excerpt(value.text))
		}
		value = vectorCell(value.text)
	}
	if value.damage != nil {
		return nil, value.damage
	}
	if c.dimensions != 0 && len(value.vector) != c.dimensions {
		return nil, fmt.Errorf("expected %d dimensions, not %d", c.dimensions, len(value.vector))
	}
	c.rounded = c.rounded || value.rounded || roundsDoubles(value.text)
	return appendVector(b, value.vector), nil
}

func numberOf(c *column, value cell) (string, error) {
	if value.isString && !c.inferred {
		value = classify(value.text, false)
	}
	switch {
	case value.number != "":
		return value.number, nil
	case value.kind == localNumberKind:
		return "", fmt.Errorf("%s is ambiguous as a number; write 1234.5, or give --decimal-comma if all are like 1.234,5", excerpt(value.text))
	case value.isString:
		return "", fmt.Errorf("%s is a string, not a number", excerpt(value.text))
	}
	return "", fmt.Errorf("%s is not a number; if it stands for no value, name it with --null", excerpt(value.text))
}

func toNumber(b []byte, c *column, value cell) ([]byte, error) {
	number, err := numberOf(c, value)
	return append(b, number...), err
}

// toInteger takes 12.0 too, which pandas writes once a column has a gap.
func toInteger(b []byte, c *column, value cell) ([]byte, error) {
	number, err := numberOf(c, value)
	if err != nil || value.kind == integerKind {
		return append(b, number...), err
	}
	if exact, _, err := apd.NewFromString(number); err == nil {
		if whole, err := exact.Int64(); err == nil {
			return strconv.AppendInt(b, whole, 10), nil
		}
	}
	return nil, fmt.Errorf("%s is not a whole number that fits %s", excerpt(value.text), c.typeName)
}

func toBoolean(b []byte, c *column, value cell) ([]byte, error) {
	if c.inferred && value.kind != booleanKind {
		return nil, fmt.Errorf("%s is neither true nor false", excerpt(value.text))
	}
	return toText(b, c, value)
}

// toTime insists on ISO 8601: the server would read 01/02/2024 one way unasked.
func toTime(b []byte, c *column, value cell) ([]byte, error) {
	zoned := c.family == "timestamptz" || c.family == "timestamp with time zone"
	switch {
	case !slices.Contains([]kind{dateKind, timestampKind, zonedTimestampKind}, value.kind):
		return nil, fmt.Errorf("%s is not a date like 2024-01-31 or 2024-01-31T12:00:00Z", excerpt(value.text))
	case zoned && c.inferred && value.kind != zonedTimestampKind:
		return nil, fmt.Errorf("%s has no time zone, but other rows do", excerpt(value.text))
	case !zoned && value.kind == zonedTimestampKind:
		return nil, fmt.Errorf("%s has a time zone, which the type %s would drop", excerpt(value.text), c.typeName)
	case c.family == "date" && strings.ContainsAny(strings.TrimSpace(value.text)[len(time.DateOnly):], "123456789"):
		return nil, fmt.Errorf("%s has a time of day, which the type date would drop", excerpt(value.text))
	}
	return appendEscaped(b, strings.TrimSpace(value.text))
}

func toJSON(b []byte, c *column, value cell) ([]byte, error) {
	switch {
	case value.isString && strings.IndexAny(value.text, "[{") == 0 && json.Valid([]byte(value.text)):
	case value.isString:
		quoted, _ := json.Marshal(value.text) // a string always can be
		value.text = string(quoted)
	case value.vector != nil && !json.Valid([]byte(value.text)):
		value.text = "[" + strings.Join(listItems(value), ",") + "]"
	}
	return toText(b, c, value)
}

// listItems returns the numbers of a list with all the digits that they were given.
func listItems(value cell) []string {
	if value.text == "" {
		value.text = string(appendVector(nil, value.vector))
	}
	items := strings.FieldsFunc(strings.Trim(unwrap(value.text), "[]{}() "), isSeparator)
	for i, item := range items {
		items[i] = strings.TrimSuffix(item, ".") // NumPy prints "1."
	}
	return items
}

var arrayEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`)

// toArray respells a list or a JSON array as SQL's. Anything else is the server's to judge.
func toArray(b []byte, c *column, value cell) ([]byte, error) {
	if value.vector != nil {
		return appendEscaped(b, "{"+strings.Join(listItems(value), ",")+"}")
	}
	var elements []json.RawMessage
	if json.Unmarshal([]byte(value.text), &elements) != nil {
		return toText(b, c, value)
	}
	items := make([]string, len(elements))
	for i, element := range elements {
		item, err := jsonCell(string(element))
		if err != nil {
			return nil, err
		}
		items[i] = "NULL"
		if item.kind != nullKind {
			items[i] = `"` + arrayEscapes.Replace(item.text) + `"`
		}
	}
	return appendEscaped(b, "{"+strings.Join(items, ",")+"}")
}
