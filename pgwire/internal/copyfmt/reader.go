package copyfmt

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"unsafe"

	"yisql/internal/lang/types"
)

// A Reader turns a stream into rows.
type Reader struct {
	format *Format
	window
	raw            io.Reader // the window's source, before any decoding
	started, ended bool

	ending   string // of every line, once the first has shown it
	fields   []field
	unquoted []byte // the text of fields that differ from their input
	decoded  []byte // a binary value, if the input is not UTF-8

	// Where the reader is, for errors.
	number  int
	column  *column
	excerpt []byte
}

// A field is the text of one value.
type field struct {
	text         []byte
	null, quoted bool
}

// NewReader reads rows of at most limit bytes from source.
func (f *Format) NewReader(source io.Reader, limit int) *Reader {
	r := &Reader{format: f, window: window{source: source, limit: limit}, raw: source}
	if f.encoding != nil && !f.binary {
		r.source = f.encoding.NewReader(source)
	}
	return r
}

// Read fills row, which has one place for each column. It returns io.EOF once
// the rows, and the stream too, have ended.
func (r *Reader) Read(row []types.Value) (err error) {
	switch {
	case r.ended:
		return io.EOF
	case r.format.binary:
		err = r.readBinary(row)
	default:
		err = r.readText(row)
	}
	r.ended = errors.Is(err, io.EOF)
	return err
}

// Where describes the place of the last Read, as the context of an error.
// It is empty before the first row and after the last.
func (r *Reader) Where() string {
	if r.ended || r.number == 0 {
		return ""
	}
	where := fmt.Sprintf("COPY %s, line %d", r.format.table, r.number)
	if r.column != nil {
		where += ", column " + r.column.name
	}
	const longest = 100
	switch {
	case r.excerpt == nil:
		return where
	case len(r.excerpt) > longest:
		return where + `: "` + strings.ToValidUTF8(string(r.excerpt[:longest]), "") + `..."`
	}
	return where + `: "` + string(r.excerpt) + `"`
}

func (r *Reader) readText(row []types.Value) error {
	if !r.started && r.format.header {
		if err := r.readHeader(); err != nil {
			return err
		}
	}
	r.started = true
	line, err := r.nextLine()
	if err != nil {
		return err
	}
	if err := r.split(line); err != nil {
		return err
	}
	columns := r.format.columns
	switch {
	case len(r.fields) > len(columns) && (len(columns) > 0 || len(line) > 0):
		return errFormat("extra data after last expected column")
	case len(r.fields) < len(columns):
		return errFormat("missing data for column \"%s\"", columns[len(r.fields)].name)
	}
	for i := range columns {
		if row[i], err = columns[i].fit(r.parse(&columns[i], r.fields[i])); err != nil {
			r.column, r.excerpt = &columns[i], r.fields[i].text
			return err
		}
	}
	return nil
}

func (r *Reader) parse(c *column, f field) (types.Value, error) {
	switch {
	case f.null && !c.forceNotNull, c.forceNull && f.quoted && string(f.text) == r.format.null:
		return types.Null, nil
	case c.transient:
		return c.kind.ParseTextFor(r.format.env, view(f.text), c.mod)
	}
	return c.kind.ParseTextFor(r.format.env, string(f.text), c.mod)
}

func (r *Reader) readHeader() error {
	line, err := r.nextLine()
	if err != nil || !r.format.matchHeader {
		return err
	}
	if err := r.split(line); err != nil {
		return err
	}
	if got, want := len(r.fields), len(r.format.columns); got != want {
		return errFormat("wrong number of fields in header line: got %d, expected %d", got, want)
	}
	for i, c := range r.format.columns {
		if got := r.fields[i].text; string(got) != c.name {
			return errFormat("column name mismatch in header line field %d: got \"%s\", expected \"%s\"", i+1, got, c.name)
		}
	}
	return nil
}

// split sets r.fields. It stops soon after the last column, so that a line of
// nothing but delimiters costs no memory.
func (r *Reader) split(line []byte) error {
	r.fields, r.unquoted = r.fields[:0], r.unquoted[:0]
	cut := r.cutText
	if r.format.csv {
		cut = r.cutCSV
	}
	for len(r.fields) <= len(r.format.columns)+1 {
		f, end, err := cut(line)
		if err != nil {
			return err
		}
		r.fields = append(r.fields, f)
		if end == len(line) {
			break
		}
		line = line[end+1:]
	}
	return nil
}

// view is b as a string, for a callee that does not keep it.
func view(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }
