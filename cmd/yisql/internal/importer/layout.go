package importer

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// sampleRows is how many rows decide the separator and the header.
const sampleRows = 50

// A layout is how the start of a file looks when cut at one separator.
type layout struct {
	splitter splitter
	titles   int   // rows above the table
	rows     []row // the first of the table, starting with its header if it has one
	failure  error // what ended the sample
}

// detectLayout chooses the separator that gives the most rows of one width. It
// leaves the cursor at the table's first row.
func detectLayout(in input, lines *lineCursor) layout {
	// A comma is the likeliest to be in the data, so it loses a tie.
	candidates, start := []string{"\t", ";", ",", "|"}, 0
	if first, _ := lines.next(); len(first) == len("sep=;") && strings.EqualFold(first[:4], "sep=") { // Excel's hint
		candidates, start = []string{first[4:]}, 1
	}
	if in.delimiter != "" {
		candidates = []string{in.delimiter}
	}
	usual := map[string]string{"csv": ",", "tsv": "\t"}[in.kind]
	var best layout
	for i, delimiter := range candidates {
		lines.number = start
		l := sampleLayout(splitter{lines, delimiter, in.quotes}, in.columns == nil)
		if i == 0 || l.beats(best, len(in.columns)) || best.score() == 0 && delimiter == usual {
			best = l
		}
	}
	if len(best.rows) > 0 {
		lines.number = best.rows[0].line - 1
	}
	lines.released = true
	return best
}

func sampleLayout(s splitter, skipTitles bool) layout {
	l := layout{splitter: s}
	for len(l.rows) < sampleRows {
		var r row
		r, l.failure = s.next()
		if l.failure != nil {
			break
		}
		l.rows = append(l.rows, r)
	}
	if skipTitles {
		width := l.usedColumns()
		l.titles = max(0, slices.IndexFunc(l.rows, func(r row) bool { return !r.isTitle(width) }))
		l.rows = l.rows[l.titles:]
	}
	return l
}

// usedColumns counts the columns that have a value, in rows of the commonest length.
func (l layout) usedColumns() int {
	counts, commonest := map[int]int{}, 0
	for _, r := range l.rows {
		length := len(r.fields)
		counts[length]++
		if counts[length] > counts[commonest] || counts[length] == counts[commonest] && length > commonest {
			commonest = length
		}
	}
	used := row{fields: make([]string, commonest)}
	for _, r := range l.rows {
		for i, field := range r.fields {
			if len(r.fields) == commonest && field != "" {
				used.fields[i] = field
			}
		}
	}
	return used.filled()
}

// beats reports whether l is the likelier layout. A separator within vectors can
// give rows of one width too, so the number of names given, if any, breaks a tie.
func (l layout) beats(other layout, names int) bool {
	if l.score() != other.score() || l.score() == 0 {
		return l.score() > other.score()
	}
	return len(l.rows[0].fields) == names && len(other.rows[0].fields) != names
}

func (l layout) score() int {
	if len(l.rows) == 0 || len(l.rows[0].fields) < 2 {
		return 0
	}
	score := 0
	for _, r := range l.rows {
		if len(r.fields) == len(l.rows[0].fields) {
			score++
		}
	}
	return score
}

var commaThousands = regexp.MustCompile(`^-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$`)

// decimalCommaLine returns a line that shows numbers to have decimal commas, or
// 0. It takes semicolons, which spreadsheets use in just that case, a number
// that can be read no other way, and none that speaks against it.
func (l layout) decimalCommaLine() int {
	line := 0
	for _, r := range l.rows {
		for _, field := range r.fields {
			if l.splitter.delimiter != ";" || classify(field, true).kind == localNumberKind {
				return 0
			}
			if line == 0 && classify(field, false).kind == localNumberKind && !commaThousands.MatchString(field) {
				line = r.line
			}
		}
	}
	return line
}

// isTitle reports whether a row is too empty to be the header of so many columns.
func (r row) isTitle(columns int) bool {
	filled := r.filled()
	unnamedIndex := r.fields[0] == "" && filled == columns-1 // as pandas and R write
	return filled < columns && filled <= max(2, columns/2) && !unnamedIndex && !r.has(vectorKind) && !r.isVector()
}

func (r row) has(kinds ...kind) bool {
	return slices.ContainsFunc(r.fields, func(field string) bool { return slices.Contains(kinds, classify(field, false).kind) })
}

// isData reports whether a row cannot be a header. A name may be a whole number,
// such as a year, but the first is not.
func (r row) isData() bool {
	return r.has(vectorKind, floatKind, localNumberKind, uuidKind) || row{fields: r.fields[:1]}.has(integerKind)
}

// asVector joins the fields of a row of a bare matrix.
func (r row) asVector() string {
	fields := r.fields
	for fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	return strings.Join(fields, ",")
}

func (r row) isVector() bool {
	hasComma := slices.ContainsFunc(r.fields, func(field string) bool { return strings.Contains(field, ",") })
	if len(r.fields) > 1 && (hasComma || r.has(vectorKind)) {
		return false
	}
	_, err := parseVector(r.asVector())
	return err == nil
}

// isNumbering reports whether a row is 0, 1, 2…, pandas's header for a matrix, or
// a spreadsheet's 1, 2, 3… that goes on too long to be a vector.
func (r row) isNumbering() bool {
	const longestExample = 8
	first := 0
	if r.fields[0] == "1" && len(r.fields) > longestExample {
		first = 1
	}
	for i, field := range r.fields {
		if field != strconv.Itoa(first+i) {
			return false
		}
	}
	return len(r.fields) > 1
}

// startsWithIDs reports whether rows of numbers may start with an id, and not a value.
func startsWithIDs(rows []row) bool {
	seen, rising, fractions := map[float64]bool{}, len(rows) > 3, false
	for i, r := range rows {
		first := classify(r.fields[0], false)
		id, err := strconv.ParseFloat(first.number, 64)
		if err != nil || seen[id] || first.kind == floatKind && !first.isWhole() {
			return false
		}
		seen[id] = true
		rising = rising && (i == 0 || seen[id-1])
		if first.kind != floatKind {
			fractions = fractions || r.has(floatKind)
		} else if len(rows) > 2 { // in fewer, a 1.0 tells nothing
			fractions = fractions || r.hasFraction()
		}
	}
	return rising || fractions
}

func (r row) hasFraction() bool {
	return slices.ContainsFunc(r.fields, func(field string) bool {
		c := classify(field, false)
		return c.kind == floatKind && !c.isWhole()
	})
}
