package copyfmt

import (
	"slices"

	"yisql/internal/lang/types"
)

// AppendHeader appends what comes before the rows, which may be nothing.
func (f *Format) AppendHeader(dst []byte) ([]byte, error) {
	if f.binary {
		return append(dst, signature+"\x00\x00\x00\x00\x00\x00\x00\x00"...), nil
	}
	if !f.header {
		return dst, nil
	}
	start := len(dst)
	for i, c := range f.columns {
		if i > 0 {
			dst = append(dst, f.delimiter)
		}
		dst = f.protect(append(dst, c.name...), len(dst), false)
	}
	return f.endLine(dst, start)
}

// AppendRow appends one row.
func (f *Format) AppendRow(dst []byte, row []types.Value) ([]byte, error) {
	if f.binary {
		return f.appendBinary(dst, row)
	}
	start := len(dst)
	for i := range f.columns {
		if i > 0 {
			dst = append(dst, f.delimiter)
		}
		if c := &f.columns[i]; row[i].IsNull() {
			dst = append(dst, f.null...)
		} else {
			dst = f.protect(c.kind.AppendText(f.env, dst, row[i]), len(dst), c.forceQuote)
		}
	}
	return f.endLine(dst, start)
}

// AppendTrailer appends what comes after the rows, which may be nothing.
func (f *Format) AppendTrailer(dst []byte) []byte {
	if f.binary {
		return append(dst, trailer...)
	}
	return dst
}

// protect escapes or quotes the field at dst[start:], if it needs that.
func (f *Format) protect(dst []byte, start int, forceQuote bool) []byte {
	text := dst[start:]
	ambiguous := f.csv && (string(text) == f.null || len(f.columns) == 1 && string(text) == endMarker)
	if !forceQuote && !ambiguous && !slices.ContainsFunc(text, func(b byte) bool { return f.special[b] }) {
		return dst
	}
	f.scratch = append(f.scratch[:0], text...)
	if f.csv {
		return f.appendQuoted(dst[:start], f.scratch)
	}
	return f.appendEscaped(dst[:start], f.scratch)
}

// endLine ends the line at dst[start:], and puts it into the format's encoding.
func (f *Format) endLine(dst []byte, start int) ([]byte, error) {
	dst = append(dst, '\n')
	if f.encoding == nil {
		return dst, nil
	}
	f.scratch = append(f.scratch[:0], dst[start:]...)
	return f.encoding.AppendEncoded(dst[:start], f.scratch)
}
