package importer

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/unicode/norm"

	"yisql/internal/base/infile"
	"yisql/internal/base/matrix"
)

// A record is one row of a file. It is valid until the next is read.
type record struct {
	place place
	names []string // nil in a bare matrix, whose only cell is the vector
	cells []cell
}

// A place is a line of a text file, or a row of a binary one.
type place struct {
	unit   string
	number int
}

func atLine(number int) place { return place{"line", number} }

func (p place) errorf(format string, args ...any) error {
	return fmt.Errorf("%s %d: %w", p.unit, p.number, fmt.Errorf(format, args...))
}

// A source reads the records of a file.
type source struct {
	next func() (record, error) // io.EOF after the last
	// sparse says that records may differ in their names.
	sparse bool
}

// An input is an open file, and what its source needs to know.
type input struct {
	*options
	file *infile.File
	kind string // a key of formats
	note func(format string, args ...any)
}

var formats = map[string]func(input) (source, error){
	"csv": openDelimited, "tsv": openDelimited, "jsonl": openJSONLines, "parquet": openParquet,
	"npy": openMatrix, "fvecs": openMatrix, "bvecs": openMatrix,
}

var extensionAliases = map[string]string{"tab": "tsv", "ndjson": "jsonl", "json": "jsonl", "pq": "parquet"}

// foreignFormats are what people may try to import, by their first bytes.
var foreignFormats = map[string]string{
	"PK\x03\x04":       "a zip archive, workbook or .npz; unpack it, or save it as CSV",
	"\xd0\xcf\x11\xe0": "an Excel workbook; save it as CSV",
	"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it, or use gzip",
	"\xfd7zXZ":         "compressed with xz; unpack it, or use gzip",
	"BZh91AY":          "compressed with bzip2; unpack it, or use gzip",
	"ARROW1":           "an Arrow file; save it as Parquet",
	"\x89HDF":          "an HDF5 file; save its matrix as .npy",
}

func detectFormat(file *infile.File) (string, error) {
	start, err := file.Peek(8)
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return "", err
	case len(start) == 0:
		return "", errors.New("the file is empty")
	case bytes.HasPrefix(start, []byte(matrix.NpyMagic)):
		return "npy", nil
	case bytes.HasPrefix(start, []byte("PAR1\x15")):
		return "parquet", nil
	}
	for magic, what := range foreignFormats {
		if bytes.HasPrefix(start, []byte(magic)) {
			return "", errors.New("the file is " + what)
		}
	}
	if format := cmp.Or(extensionAliases[file.Extension], file.Extension); formats[format] != nil {
		return format, nil
	}
	if bytes.HasPrefix(start, []byte(`{"`)) {
		return "jsonl", nil
	}
	if file.Extension == "txt" {
		return "csv", nil
	}
	return "", errors.New("the file's name does not tell its format; give --format")
}

func openMatrix(in input) (source, error) {
	reader, err := matrix.NewReader(in.file, in.kind)
	if err != nil {
		return source{}, err
	}
	r := record{place: place{unit: "row"}, cells: []cell{{kind: vectorKind, vector: make([]float32, reader.Dimensions())}}}
	return source{next: func() (record, error) {
		r.place.number++
		err := reader.Read(r.cells[0].vector)
		r.cells[0].rounded = reader.Rounded()
		return r, err
	}}, nil
}

// columnName is the one spelling of a name that files may write in many ways.
func columnName(name string) string {
	return norm.NFC.String(strings.ToLower(strings.Join(strings.Fields(name), " ")))
}

// maxName is the longest identifier. The server would cut a longer one short.
const maxName = 63

func checkNames(names []string) error {
	seen := make(map[string]bool, len(names))
	for _, name := range names {
		switch {
		case name == "" || strings.ContainsRune(name, 0):
			return fmt.Errorf("%q cannot be the name of a column", name)
		case len(name) > maxName:
			return fmt.Errorf("the column name %s is longer than %d bytes", excerpt(name), maxName)
		case seen[name]:
			return fmt.Errorf("two columns are named %q", name)
		}
		seen[name] = true
	}
	return nil
}

// excerpt quotes the start of some text for a message.
func excerpt(text string) string {
	quoted := fmt.Sprintf("%.40q", text)
	if len(quoted) < len(fmt.Sprintf("%.41q", text)) {
		return quoted + "…"
	}
	return quoted
}
