package importer

import (
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
)

// A lineCursor reads lines, and can go back to the first until it is released.
type lineCursor struct {
	reader   *lineReader
	kept     []string
	failure  error // what followed the lines that are kept
	number   int   // of the line last returned
	released bool
}

func (c *lineCursor) next() (line string, err error) {
	switch {
	case c.number < len(c.kept):
		line = c.kept[c.number]
	case c.failure != nil:
		return "", c.failure
	default:
		line, c.failure = c.reader.next()
		if c.failure != nil {
			return "", c.failure
		}
		if !c.released {
			c.kept = append(c.kept, line)
		}
	}
	c.number++
	return line, nil
}

// A row is the fields of one record of CSV or TSV.
type row struct {
	line   int
	fields []string
}

func (r row) filled() int {
	count := 0
	for _, field := range r.fields {
		if field != "" {
			count++
		}
	}
	return count
}

// A splitter cuts lines into fields. It is more forgiving than encoding/csv of
// spaces around quotes, and of vectors that should have been quoted.
type splitter struct {
	lines     *lineCursor
	delimiter string
	quotes    bool
}

// next returns the next row that is not blank.
func (s splitter) next() (row, error) {
	for {
		rest, err := s.lines.next()
		if err != nil {
			return row{}, err
		}
		r := row{line: s.lines.number}
		for more := true; more; {
			var field string
			if field, rest, more, err = s.field(rest); err != nil {
				return row{}, err
			}
			r.fields = append(r.fields, field)
		}
		if slices.ContainsFunc(r.fields, func(field string) bool { return field != "" }) {
			return r, nil
		}
	}
}

var unquotedVector = regexp.MustCompile(`^[\[{][-+\d.eE, ]+[\]}]`)

func (s splitter) field(text string) (field, rest string, more bool, err error) {
	text = s.skipSpaces(text)
	if s.quotes && strings.HasPrefix(text, `"`) {
		return s.quoted(text[1:])
	}
	whole := 0
	if s.delimiter == "," && strings.IndexAny(text, "[{") == 0 {
		whole = len(unquotedVector.FindString(text))
	}
	field, rest, more = strings.Cut(text[whole:], s.delimiter)
	return strings.TrimSpace(text[:whole+len(field)]), rest, more, nil
}

func (s splitter) skipSpaces(text string) string {
	if s.delimiter == " " {
		return text
	}
	return strings.TrimLeft(text, " ")
}

// quoted reads from just after an opening quote, over as many lines as it takes.
func (s splitter) quoted(text string) (field, rest string, more bool, err error) {
	const advice = "if quotes are ordinary characters in this file, give --quotes=false"
	opened := atLine(s.lines.number)
	var content strings.Builder
	for {
		before, after, found := strings.Cut(text, `"`)
		content.WriteString(before)
		switch {
		case !found:
			content.WriteByte('\n')
			text, err = s.lines.next()
			if errors.Is(err, io.EOF) || content.Len() > maxRecord {
				return "", "", false, opened.errorf("a quote is never closed; the file may be cut short, or %s", advice)
			} else if err != nil {
				return "", "", false, err
			}
		case strings.HasPrefix(after, `"`):
			content.WriteByte('"')
			text = after[1:]
		default:
			rest, more = strings.CutPrefix(s.skipSpaces(after), s.delimiter)
			if !more && rest != "" {
				return "", "", false, opened.errorf("%s follows a closing quote; write a quote within a field twice, or %s", excerpt(rest), advice)
			}
			return content.String(), rest, more, nil
		}
	}
}
