package rowstore

import (
	"encoding/binary"
	"slices"

	"yisql/internal/lang/types"
)

// StampColumn is a column that every version has: a vector id with no value, by
// which a graph over an expression knows the version.
const StampColumn = -1

// Table says how to store a table's rows.
type Table struct {
	Space Space
	// Detached marks the columns that are stored apart from their row.
	Detached []bool
	// LogVectors puts the table's vectors in the vector log, from now on.
	LogVectors bool
	// FilledBy, unless it is 0, made the space and filled it. Even a snapshot from
	// before it committed sees what it wrote here.
	FilledBy TxnID
}

// Row is one version of a row.
type Row struct {
	ID RowID
	// Values may be fewer than the table's columns, and a detached one is NULL
	// until it is loaded. The next read into the Row reuses the slice, but each
	// value may be kept.
	Values []types.Value

	version Version
	number  uint64
	// vectors lists the stamp, then the detached values that are not NULL.
	vectors []vectorRef
}

// Version tells a row's versions apart.
type Version struct {
	writer TxnID
	step   uint64
}

type vectorRef struct {
	column int
	id     uint64
}

// VectorID returns the id of a detached value or of the stamp, or 0 for NULL.
func (r *Row) VectorID(column int) uint64 {
	for _, v := range r.vectors {
		if v.column == column {
			return v.id
		}
	}
	return 0
}

// Writer returns the transaction that wrote this version.
func (r *Row) Writer() TxnID { return r.version.writer }

// Version returns what is equal only for the same version of the row.
func (r *Row) Version() Version { return r.version }

// A body is a stamp, a count, and that many values, each led by a tag.
const (
	tagNull     = iota
	tagVarint   // a small word
	tagFixed    // any other word
	tagStamped  // a detached value whose id is the stamp
	tagDetached // a detached value, and its id
	tagBytes    // and above: the rest of the tag is their length
)

func putValue(dst []byte, v types.Value) []byte {
	switch {
	case v.IsNull():
		return append(dst, tagNull)
	case v.Form() == types.FormBytes:
		return append(putUints(dst, tagBytes+uint64(len(v.Text()))), v.Text()...)
	case -1<<48 <= v.Int() && v.Int() < 1<<48:
		return binary.AppendVarint(append(dst, tagVarint), v.Int())
	}
	return binary.LittleEndian.AppendUint64(append(dst, tagFixed), uint64(v.Int()))
}

func putDetached(dst []byte, id, stamp uint64) []byte {
	switch id {
	case 0:
		return append(dst, tagNull)
	case stamp:
		return append(dst, tagStamped)
	}
	return putUints(dst, tagDetached, id)
}

// decode makes r a version of the given row. Its values share v's memory.
func (r *Row) decode(id RowID, v *version) error {
	r.ID, r.version, r.number = id, v.Version, v.number
	return r.decodeBody(v.body)
}

func (r *Row) decodeBody(body string) error {
	d := decoder{rest: body}
	stamp, width := d.uint(), d.count()
	r.vectors = append(r.vectors[:0], vectorRef{StampColumn, stamp})
	r.Values = slices.Grow(r.Values[:0], width)[:width]
	for column := range r.Values {
		value := types.Null
		switch tag := d.uint(); tag {
		case tagNull:
		case tagVarint:
			value = types.IntValue(d.int())
		case tagFixed:
			if word := d.take(8); !d.bad {
				value = types.IntValue(int64(binary.LittleEndian.Uint64(bytesOf(word))))
			}
		case tagStamped:
			r.vectors = append(r.vectors, vectorRef{column, stamp})
		case tagDetached:
			r.vectors = append(r.vectors, vectorRef{column, d.uint()})
		default:
			value = types.TextValue(d.take(tag - tagBytes))
		}
		r.Values[column] = value
	}
	return d.finish("a row")
}

// vectorsOnlyIn appends the vectors that v has and other lacks.
func vectorsOnlyIn(dst []vectorRef, v, other *version, scratch *Row) ([]vectorRef, error) {
	if v.deleted {
		return dst, nil
	}
	if err := scratch.decodeBody(v.body); err != nil {
		return dst, err
	}
	dst = append(dst, scratch.vectors...)
	if other == nil || other.deleted {
		return dst, nil
	}
	err := scratch.decodeBody(other.body)
	return slices.DeleteFunc(dst, func(v vectorRef) bool { return slices.Contains(scratch.vectors, v) }), err
}
