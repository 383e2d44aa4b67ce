package importer

import (
	"encoding/json"
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// A kind is what a value is, going by its format's type or by its spelling.
type kind int

const (
	nullKind kind = iota
	textKind
	booleanKind
	integerKind
	longIntegerKind // fits a bigint, but not a double precision
	floatKind
	decimalKind     // exact, and not a bigint
	localNumberKind // 1,234 or 12,5, which read differently from country to country
	codeKind        // 007 or +123: digits whose spelling matters
	dateKind
	timestampKind
	zonedTimestampKind
	localDateKind // 01/02/2024
	intervalKind
	uuidKind
	vectorKind
	idListKind // whole numbers that a vector would round
	jsonKind
	bytesKind
	kinds
)

// A cell is one value of a record.
type cell struct {
	kind kind
	text string // as the file has it; empty for a vector from a binary format
	// isString says that the format, and not just the spelling, calls it text.
	isString bool
	number   string    // of the kinds of number, as SQL writes it
	vector   []float32 // of vectorKind, unless it is damaged
	damage   error
	// rounded says that a binary format had the vector in more precision.
	rounded bool
}

const (
	datePattern = `\d{4}-\d\d-\d\d`
	timePattern = `[T ]\d\d:\d\d(:\d\d(\.\d+)?)?`
)

// spellings are tried in order. Strings can only be those that JSON has no type for.
var spellings = []struct {
	kind      kind
	ofStrings bool
	pattern   *regexp.Regexp
}{
	{codeKind, false, regexp.MustCompile(`^[0+]\d+$`)},
	{integerKind, false, regexp.MustCompile(`^-?\d+$`)},
	{floatKind, false, regexp.MustCompile(`^(?i)([-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|inf|infinity)|nan)$`)},
	{booleanKind, false, regexp.MustCompile(`^(?i)(true|false)$`)},
	{dateKind, true, regexp.MustCompile(`^` + datePattern + `$`)},
	{timestampKind, true, regexp.MustCompile(`^` + datePattern + timePattern + `$`)},
	{zonedTimestampKind, true, regexp.MustCompile(`^` + datePattern + timePattern + ` ?(Z|UTC|[-+]\d\d(:?\d\d)?)$`)},
	{localDateKind, true, regexp.MustCompile(`^(\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?/\d\d?/\d\d|\d{4}/\d\d?/\d\d?|\d\d?[ -]\pL{3,9}[ -]\d{4})( \d\d?:\d\d.*)?$`)},
	{localNumberKind, false, regexp.MustCompile(`^-?(\d+,\d+([eE][-+]?\d+)?|\d{1,3}((,\d{3})+(\.\d+)?|([.\pZ']\d{3})+,\d+))$`)},
	{uuidKind, true, regexp.MustCompile(`^[[:xdigit:]]{8}(-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12}$`)},
}

var (
	commaNumber = regexp.MustCompile(`^-?(\d+|[1-9]\d{0,2}([.\pZ']\d{3})+)(,\d+)?([eE][-+]?\d+)?$`)
	groupMarks  = regexp.MustCompile(`[.\pZ']`)
)

// longestSpelling spares long texts and vectors the patterns.
const longestSpelling = 80

// classify gives a kind to a value that has none but its spelling.
func classify(text string, decimalComma bool) cell {
	trimmed := strings.TrimSpace(text)
	if text == "" {
		return cell{}
	}
	if decimalComma && commaNumber.MatchString(trimmed) {
		c := classify(strings.Replace(groupMarks.ReplaceAllString(trimmed, ""), ",", ".", 1), false)
		c.text = text
		return c
	}
	c := cell{kind: spelledKind(trimmed, false), text: text}
	switch c.kind {
	case integerKind:
		c.kind, c.number = integerSize(trimmed), trimmed
	case codeKind:
		c.number = trimmed
	case floatKind:
		c.number = trimmed
		if decimalComma && strings.Contains(trimmed, ".") {
			c.kind, c.number = localNumberKind, ""
		}
	case textKind:
		if looksLikeVector(trimmed) {
			return vectorCell(text)
		}
		if strings.IndexAny(trimmed, "[{") == 0 && json.Valid([]byte(trimmed)) {
			c.kind = jsonKind
		}
	}
	return c
}

// stringCell classifies what JSON or Parquet holds as a string.
func stringCell(text string) cell {
	c := cell{kind: spelledKind(text, true), text: text}
	if looksLikeVector(strings.TrimSpace(text)) {
		c = vectorCell(text)
	}
	c.isString = true
	return c
}

func vectorCell(text string) cell {
	c := cell{kind: vectorKind, text: text}
	c.vector, c.damage = parseVector(text)
	switch {
	case c.damage == nil && roundsIntegers(text, c.vector):
		c.kind = idListKind
	case errors.Is(c.damage, errNested) && json.Valid([]byte(text)):
		c.kind = jsonKind
	}
	return c
}

func spelledKind(text string, isString bool) kind {
	if len(text) <= longestSpelling {
		for _, s := range spellings {
			if (s.ofStrings || !isString) && s.pattern.MatchString(text) {
				return s.kind
			}
		}
	}
	return textKind
}

// exactInDouble is where float64 starts to skip whole numbers.
const exactInDouble = 1 << 53

// isWhole reports whether a value is a whole number, however it is written, and
// too small to have been rounded on its way through a float64.
func (c cell) isWhole() bool {
	if c.kind != floatKind {
		return c.kind == integerKind
	}
	value, err := strconv.ParseFloat(c.number, 64)
	return err == nil && value == math.Trunc(value) && math.Abs(value) < exactInDouble
}

func integerSize(digits string) kind {
	switch value, err := strconv.ParseInt(digits, 10, 64); {
	case err != nil:
		return decimalKind
	case value > exactInDouble || value < -exactInDouble:
		return longIntegerKind
	}
	return integerKind
}
