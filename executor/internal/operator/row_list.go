package operator

import (
	"yisql/executor/internal/spill"
	"yisql/internal/lang/types"
)

// rowList is rows of one width that can be read by number, and added to meanwhile.
// Those that come once memory has run out go to disk.
type rowList struct {
	ledger
	width int
	// The first inMemory rows of count lie end to end in values.
	count, inMemory int64
	values          []types.Value
	// offsets says where in rest each of the others begins.
	rest, offsets *spill.File
}

func (p *Program) newRowList() rowList { return rowList{ledger: ledger{p: p}} }

// add appends a copy of row.
func (l *rowList) add(row []types.Value) error {
	if l.rest == nil {
		fits, err := l.tryHold(RowSize(row))
		if err != nil {
			return err
		}
		if fits {
			l.width, l.values = len(row), append(l.values, row...)
			if l.count >= sharedRows {
				unshare(l.values[len(l.values)-len(row):])
			}
			l.count++
			l.inMemory++
			return nil
		}
		l.rest, l.offsets = l.files().NewFile(), l.files().NewFile()
	}
	l.count++
	if err := l.offsets.AppendWord(l.rest.Size()); err != nil {
		return err
	}
	return l.rest.AppendRow(row)
}

func (l *rowList) forget() {
	l.rest.Close()
	l.offsets.Close()
	clear(l.values)
	if cap(l.values) > keptValues {
		l.values = nil
	}
	l.count, l.inMemory, l.values, l.rest, l.offsets = 0, 0, l.values[:0], nil, nil
	l.releaseAll()
}

// listReader reads a rowList, fastest in order.
type listReader struct {
	file          *spill.File // the one that the readers are of
	rows, offsets *spill.Reader
}

// read returns row i of l, which is valid until the next call.
func (r *listReader) read(l *rowList, i int64) (row []types.Value, err error) {
	if i < l.inMemory {
		return l.values[int(i)*l.width:][:l.width], nil
	}
	if r.file != l.rest {
		*r = listReader{l.rest, l.rest.NewReader(0), l.offsets.NewReader(0)}
	}
	r.offsets.Offset = (i - l.inMemory) * spill.WordSize
	if r.rows.Offset, err = r.offsets.Word(); err != nil {
		return nil, err
	}
	return r.rows.Row()
}
