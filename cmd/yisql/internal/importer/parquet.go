package importer

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"
)

func openParquet(in input) (_ source, err error) {
	defer recoverDamage(&err)
	content, err := in.file.Rest()
	if err != nil {
		return source{}, err
	}
	file, err := parquet.OpenFile(content, content.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return source{}, parquetDamage(err)
	}
	p := &parquetReader{groups: file.RowGroups(), rows: make([]parquet.Row, 1)}
	elements := []format.SchemaElement(file.Metadata().Schema)
	p.root = p.describe(file.Root(), &elements)
	if err := p.findTimeSpans(file); err != nil {
		return source{}, err
	}
	for _, field := range p.root.children {
		p.record.names = append(p.record.names, columnName(field.Name()))
	}
	p.record.place.unit, p.record.cells = "row", make([]cell, len(p.record.names))
	if len(p.record.names) == 0 {
		return source{}, errors.New("the file has no columns")
	}
	return source{next: p.next}, checkNames(p.record.names)
}

func parquetDamage(cause any) error {
	return fmt.Errorf("the Parquet data is damaged or cut short (%v)", cause)
}

// recoverDamage is needed because the library panics on some damaged files.
func recoverDamage(err *error) {
	if cause := recover(); cause != nil {
		*err = parquetDamage(cause)
	}
}

// A parquetReader puts rows together from the values of their leaf columns.
type parquetReader struct {
	root   *parquetField
	groups []parquet.RowGroup
	group  parquet.Rows
	unread int64 // rows of the group
	rows   []parquet.Row
	leaves [][]parquet.Value // what is left of the row in hand
	record record
}

type parquetField struct {
	*parquet.Column
	logical    format.LogicalTypeValue
	decoder    leafDecoder // if set, it overrides the logical type
	children   []*parquetField
	first, end int // its range of leaves
}

// describe walks the columns beside the file's own list of them, which has the
// types that the library does not know.
func (p *parquetReader) describe(column *parquet.Column, elements *[]format.SchemaElement) *parquetField {
	f := &parquetField{Column: column, logical: (*elements)[0].LogicalType.Value, first: len(p.leaves)}
	if converted, ok := (*elements)[0].ConvertedType.Get(); ok && converted == deprecated.Interval {
		f.decoder = intervalCell
	}
	*elements = (*elements)[1:]
	if legacy := column.Type().LogicalType(); f.logical == nil && legacy != nil {
		f.logical = legacy.Value
	}
	if column.Leaf() {
		p.leaves = append(p.leaves, nil)
	}
	for _, child := range column.Columns() {
		f.children = append(f.children, p.describe(child, elements))
	}
	f.end = len(p.leaves)
	return f
}

func (p *parquetReader) next() (_ record, err error) {
	defer recoverDamage(&err)
	for p.unread == 0 {
		if p.group != nil {
			_ = p.group.Close() // it only gives back buffers
		}
		p.group = nil
		if len(p.groups) == 0 {
			return record{}, io.EOF
		}
		p.group, p.unread, p.groups = p.groups[0].Rows(), p.groups[0].NumRows(), p.groups[1:]
	}
	p.record.place.number++
	p.unread--
	if n, err := p.group.ReadRows(p.rows); n == 0 || err != nil && !errors.Is(err, io.EOF) {
		return record{}, p.record.place.errorf("%w", parquetDamage(err))
	}
	p.rows[0].Range(func(leaf int, values []parquet.Value) bool {
		p.leaves[leaf] = values
		return true
	})
	for i, field := range p.root.children {
		if p.record.cells[i], err = p.cell(field); err != nil {
			return record{}, p.record.place.errorf("column %q: %w", p.record.names[i], err)
		}
	}
	return p.record, nil
}

func (p *parquetReader) cell(f *parquetField) (cell, error) {
	if f.Leaf() && !f.Repeated() {
		return f.scalar(p.leaves[f.first][0])
	}
	if vector := p.floats(f); vector != nil {
		return cell{kind: vectorKind, vector: vector}, nil
	}
	rounded := slices.ContainsFunc(p.leaves[f.first], func(v parquet.Value) bool {
		return v.Kind() == parquet.Double && !fitsFloat(v.Double())
	})
	text, err := p.appendField(nil, f)
	if err != nil {
		return cell{}, err
	}
	c, err := jsonCell(string(text))
	c.rounded = rounded
	return c, err
}

// floats is the quick way for the usual list: of float32, whole and finite.
func (p *parquetReader) floats(f *parquetField) []float32 {
	leaf := f
	for len(leaf.children) == 1 && (leaf != f || f.isList()) {
		leaf = leaf.children[0]
	}
	if !leaf.Leaf() || leaf.MaxRepetitionLevel() != 1 || leaf.Depth() > f.Depth()+2 {
		return nil
	}
	vector := make([]float32, len(p.leaves[f.first]))
	for i, value := range p.leaves[f.first] {
		if value.Kind() != parquet.Float || math.IsNaN(float64(value.Float()-value.Float())) {
			return nil
		}
		vector[i] = value.Float()
	}
	return vector
}

func (f *parquetField) isList() bool {
	_, ok := f.logical.(*format.ListType)
	return ok && len(f.children) == 1
}

// absent reports whether a field is null or has no elements, and if so passes over it.
func (p *parquetReader) absent(f *parquetField) bool {
	if p.leaves[f.first][0].DefinitionLevel() >= f.MaxDefinitionLevel() {
		return false
	}
	for leaf := f.first; leaf < f.end; leaf++ {
		p.leaves[leaf] = p.leaves[leaf][1:]
	}
	return true
}

// appendField appends a field of any shape as JSON.
func (p *parquetReader) appendField(b []byte, f *parquetField) ([]byte, error) {
	switch {
	case f.Repeated():
		return p.appendEach(b, f, "[]", p.appendPresent)
	case p.absent(f):
		return append(b, "null"...), nil
	}
	return p.appendPresent(b, f)
}

// appendEach appends the elements of a repeated field, between two brackets.
func (p *parquetReader) appendEach(b []byte, f *parquetField, brackets string, element func([]byte, *parquetField) ([]byte, error)) (_ []byte, err error) {
	b = append(b, brackets[0])
	for more := !p.absent(f); more; {
		if b, err = element(b, f); err != nil {
			return nil, err
		}
		rest := p.leaves[f.first]
		more = len(rest) > 0 && rest[0].RepetitionLevel() >= f.MaxRepetitionLevel()
		if more {
			b = append(b, ',')
		}
	}
	return append(b, brackets[1]), nil
}

func (p *parquetReader) appendPresent(b []byte, f *parquetField) (_ []byte, err error) {
	if f.Leaf() {
		value, err := f.scalar(p.leaves[f.first][0])
		p.leaves[f.first] = p.leaves[f.first][1:]
		return appendScalar(b, value), err
	}
	if f.isList() {
		// The repeated group wraps the element, except in some old files.
		wrapper := f.children[0]
		if len(wrapper.children) != 1 || wrapper.Name() == "array" || strings.HasSuffix(wrapper.Name(), "_tuple") {
			return p.appendField(b, wrapper)
		}
		return p.appendEach(b, wrapper, "[]", func(b []byte, f *parquetField) ([]byte, error) { return p.appendField(b, f.children[0]) })
	}
	if _, isMap := f.logical.(*format.MapType); isMap && len(f.children[0].children) == 2 {
		return p.appendEach(b, f.children[0], "{}", p.appendPair)
	}
	b = append(b, '{')
	for i, child := range f.children {
		if i > 0 {
			b = append(b, ',')
		}
		if b, err = p.appendField(append(appendString(b, child.Name()), ':'), child); err != nil {
			return nil, err
		}
	}
	return append(b, '}'), nil
}

func (p *parquetReader) appendPair(b []byte, pair *parquetField) ([]byte, error) {
	key, err := p.appendField(nil, pair.children[0])
	if err != nil {
		return nil, err
	}
	if key[0] != '"' {
		key = appendString(nil, string(key))
	}
	return p.appendField(append(append(b, key...), ':'), pair.children[1])
}

func appendScalar(b []byte, value cell) []byte {
	switch {
	case value.kind == nullKind:
		return append(b, "null"...)
	case value.number != "" || slices.Contains([]kind{booleanKind, jsonKind}, value.kind):
		return append(b, value.text...)
	}
	return appendString(b, value.text)
}

func appendString(b []byte, text string) []byte {
	quoted, _ := json.Marshal(text) // a string always can be
	return append(b, quoted...)
}
