package importer

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	errNested = errors.New("it is a matrix, not one vector")
	errElided = errors.New(`the "..." shows that most of the vector was left out when it was printed; save it again from vector.tolist()`)

	// The repr of a NumPy array or a tensor, and of a NumPy scalar in a list.
	arrayCall  = regexp.MustCompile(`^(?:np\.|numpy\.|torch\.)?(?:array|tensor)\(`)
	scalarCall = regexp.MustCompile(`(?:np|numpy)\.(?:float|u?int)\d+\(([^()]*)\)`)
)

var closers = map[byte]byte{'[': ']', '{': '}', '(': ')'}

// unwrap removes what Python prints around a list of numbers, and puts commas
// for bars or semicolons.
func unwrap(text string) string {
	if call := arrayCall.FindString(text); call != "" {
		text = text[len(call):]
		if end := strings.LastIndexByte(text, ']'); end >= 0 {
			text = text[:end+1]
		}
	}
	if strings.Contains(text, "p.") || strings.Contains(text, "py.") {
		text = scalarCall.ReplaceAllString(text, "$1")
	}
	return withCommas(text)
}

// withCommas changes bars or semicolons only where nothing else separates the
// values. "1,5;2,5" and "1 2; 3 4" may be decimal commas, pairs or a matrix.
func withCommas(text string) string {
	separator, other := "|", ";"
	if !strings.Contains(text, separator) {
		separator, other = other, separator
	}
	if !strings.Contains(text, separator) || strings.ContainsAny(text, ","+other) {
		return text
	}
	for item := range strings.SplitSeq(strings.Trim(text, "[]{}()"), separator) {
		if strings.ContainsFunc(strings.TrimSpace(item), isSeparator) {
			return text
		}
	}
	return strings.ReplaceAll(text, separator, ",")
}

func isSeparator(r rune) bool {
	return r == ',' || r == ' ' || r == '\n' || r == '\t' || r == '\u00a0'
}

// looksLikeVector reports whether text is meant as a vector, even a damaged one.
func looksLikeVector(text string) bool {
	text = unwrap(text)
	if text == "" {
		return false
	}
	numbers, fractions, others := 0, 0, 0
	for item := range strings.FieldsFuncSeq(strings.Trim(text, "[]{}()"), isSeparator) {
		if _, err := strconv.ParseFloat(item, 64); err != nil {
			others++
		} else {
			numbers++
			if strings.Contains(item, ".") {
				fractions++
			}
		}
		if others > numbers || numbers+others == 16 {
			break
		}
	}
	closed := text[len(text)-1] == closers[text[0]]
	switch text[0] {
	case '[', '{':
		return numbers > others && (closed || others == 0 || fractions > 1) && !strings.Contains(text, `"`)
	case '(':
		return numbers > 1 && others == 0 && closed
	}
	return numbers > 2 && fractions > 1 && others == 0
}

// parseVector reads numbers between any brackets or none, separated by one of
// commas, bars, semicolons and white space.
func parseVector(text string) ([]float32, error) {
	text = unwrap(strings.TrimSpace(text))
	for depth := 0; depth < 2 && text != "" && closers[text[0]] != 0; depth++ { // two for a batch of one
		if text[len(text)-1] != closers[text[0]] {
			return nil, fmt.Errorf("the vector has no closing %q; it may have been cut short", closers[text[0]])
		}
		text = strings.TrimSpace(text[1 : len(text)-1])
	}
	switch {
	case text == "":
		return nil, errors.New("the vector is empty")
	case strings.Contains(text, "...") || strings.Contains(text, "…"):
		return nil, errElided
	case strings.ContainsAny(text, "[]"):
		return nil, errNested
	}
	items := strings.FieldsSeq(text)
	if strings.Contains(text, ",") {
		items = strings.SplitSeq(text, ",")
	}
	vector := make([]float32, 0, strings.Count(text, ",")+1)
	for item := range items {
		item = strings.TrimSpace(item)
		value, err := strconv.ParseFloat(item, 32)
		if err != nil || math.IsNaN(value) || math.IsInf(value, 0) || strings.ContainsAny(item, "xX_") {
			return nil, fmt.Errorf("value %d of the vector is %s, which a vector cannot hold", len(vector)+1, excerpt(item))
		}
		vector = append(vector, float32(value))
	}
	return vector, nil
}

// exactInFloat is where float32 starts to skip whole numbers.
const exactInFloat = 1 << 24

// roundsIntegers reports whether text has only whole numbers, some too large for the vector.
func roundsIntegers(text string, vector []float32) bool {
	return slices.ContainsFunc(vector, func(value float32) bool { return max(value, -value) >= exactInFloat }) && !strings.ContainsAny(text, ".eE")
}

// floatDigits is the most significant digits that a float32 needs.
const floatDigits = 9

// roundsDoubles reports whether text has a number that was printed from a
// float64, and that a float32 does not hold.
func roundsDoubles(text string) bool {
	for item := range strings.FieldsFuncSeq(unwrap(text), isSeparator) {
		item = strings.Trim(item, "[]{}()")
		mantissa, _, _ := strings.Cut(strings.ToLower(item), "e")
		digits := strings.Trim(mantissa, "+-0.")
		if len(digits)-strings.Count(digits, ".") <= floatDigits {
			continue
		}
		value, err := strconv.ParseFloat(item, 64)
		if err == nil && !fitsFloat(value) {
			return true
		}
	}
	return false
}

func fitsFloat(value float64) bool { return float64(float32(value)) == value }

func appendVector(b []byte, vector []float32) []byte {
	b = append(b, '[')
	for i, value := range vector {
		if i > 0 {
			b = append(b, ',')
		}
		b = strconv.AppendFloat(b, float64(value), 'g', -1, 32)
	}
	return append(b, ']')
}
