package importer

import (
	"errors"
	"fmt"
	"slices"
)

func openDelimited(in input) (source, error) {
	reader, err := newLineReader(in)
	if err != nil {
		return source{}, err
	}
	l := detectLayout(in, &lineCursor{reader: reader})
	if len(l.rows) == 0 {
		return source{next: func() (record, error) { return record{}, l.failure }}, nil
	}
	first := l.rows[0]
	if l.titles > 0 {
		in.note("the table starts at line %d; the lines above it are taken for a title", first.line)
	}
	header := in.columns
	switch {
	case header != nil:
	case first.isVector():
		return delimitedMatrix(in, l)
	case first.isData():
		return source{}, atLine(first.line).errorf("this is data, and no header above it names its %d columns; name them with --columns", len(first.fields))
	default:
		header = first.fields
		if _, err := l.splitter.next(); err != nil {
			return source{}, err
		}
	}
	table := &delimitedTable{splitter: l.splitter, nulls: in.nulls, decimalComma: in.decimalComma}
	if line := l.decimalCommaLine(); line > 0 && !in.decimalComma {
		in.note("commas in numbers, as on line %d, are taken for decimal marks", line)
		table.decimalComma = true
	}
	if err := table.name(header, l.rows); err != nil {
		return source{}, atLine(first.line).errorf("%w", err)
	}
	return source{next: table.next}, nil
}

type delimitedTable struct {
	splitter     splitter
	nulls        []string
	decimalComma bool
	positions    []int // of the fields that are columns
	record       record
}

// name finds the columns. One with neither a name nor values is not a column.
func (t *delimitedTable) name(header []string, sample []row) error {
	for i, field := range header {
		name := columnName(field)
		if name == "" {
			if !slices.ContainsFunc(sample, func(r row) bool { return i < len(r.fields) && r.fields[i] != "" }) {
				continue
			}
			name = fmt.Sprint("column_", i+1)
		}
		t.positions, t.record.names = append(t.positions, i), append(t.record.names, name)
	}
	if len(t.positions) == 0 {
		return errors.New("no column has a name")
	}
	t.record.cells = make([]cell, len(t.positions))
	return checkNames(t.record.names)
}

func (t *delimitedTable) next() (record, error) {
	r, err := t.splitter.next()
	if err != nil {
		return record{}, err
	}
	t.record.place = atLine(r.line)
	width := t.positions[len(t.positions)-1] + 1
	if len(r.fields) < width {
		return record{}, t.record.place.errorf("it has %d of the table's %d fields: %s", len(r.fields), width, excerpt(r.fields[0]))
	}
	for i, position := range t.positions {
		field := r.fields[position]
		r.fields[position] = ""
		if field == `\N` || slices.Contains(t.nulls, field) {
			field = ""
		}
		t.record.cells[i] = classify(field, t.decimalComma)
	}
	if stray := slices.IndexFunc(r.fields, func(field string) bool { return field != "" }); stray >= 0 {
		return record{}, t.record.place.errorf("field %d, %s, has no column in the header; a field that holds a %q needs quotes",
			stray+1, excerpt(r.fields[stray]), t.splitter.delimiter)
	}
	return t.record, nil
}

// delimitedMatrix reads a file of nothing but numbers, as numpy.savetxt writes.
func delimitedMatrix(in input, l layout) (source, error) {
	if first := l.rows[0]; first.isNumbering() {
		in.note("line %d, which counts from %s, is taken for a header", first.line, first.fields[0])
		if _, err := l.splitter.next(); err != nil {
			return source{}, err
		}
		l.rows = l.rows[1:]
	}
	if startsWithIDs(l.rows) {
		return source{}, atLine(l.rows[0].line).errorf("the first column may be an id or part of the vector; write each vector in [brackets], or use .npy")
	}
	return source{next: func() (record, error) {
		r, err := l.splitter.next()
		if err != nil {
			return record{}, err
		}
		if len(r.fields) > 1 && l.splitter.delimiter != "," && r.has(localNumberKind) {
			return record{}, atLine(r.line).errorf("a vector's values must have decimal points, not commas")
		}
		return record{place: atLine(r.line), cells: []cell{vectorCell(r.asVector())}}, nil
	}}, nil
}
