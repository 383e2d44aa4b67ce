package operator

import (
	"context"
	"slices"

	"yisql/executor/internal/spill"
	"yisql/internal/lang/types"
)

// HeldRows are the rows of a query that has ended, such as that of a cursor WITH
// HOLD. They may lie unread for ever, so only the first few stay in memory, and
// only while most of the budget is free.
type HeldRows struct {
	budget  *Budget
	first   [][]types.Value
	charged int64

	disk   spill.Owner
	rest   *spill.File
	reader *spill.Reader
}

// NewHeldRows returns an empty list, which must be closed. ctx must be that of
// whichever statement uses it.
func (e *Environment) NewHeldRows(ctx context.Context) *HeldRows {
	return &HeldRows{budget: e.Budget, disk: spill.Owner{Folder: e.Spill, Context: func() context.Context { return ctx }}}
}

// Add appends a copy of row.
func (h *HeldRows) Add(row []types.Value) error {
	if h.rest == nil {
		size := RowSize(row)
		if h.charged+size <= leastBytes && h.budget.take(size, h.budget.limit/4) {
			row = slices.Clone(row)
			unshare(row)
			h.first, h.charged = append(h.first, row), h.charged+size
			return nil
		}
		h.rest = h.disk.NewFile()
		h.reader = h.rest.NewReader(0)
	}
	return h.rest.AppendRow(row)
}

// Next returns the next row, which is valid until the call after.
func (h *HeldRows) Next() (row []types.Value, ok bool, err error) {
	if len(h.first) > 0 {
		row, h.first = h.first[0], h.first[1:]
		return row, true, nil
	}
	if h.rest == nil || h.reader.Offset == h.rest.Size() {
		h.Close()
		return nil, false, nil
	}
	row, err = h.reader.Row()
	return row, err == nil, err
}

// Idle lets go of the buffers until the next row is read.
func (h *HeldRows) Idle() error {
	if h.rest == nil {
		return nil
	}
	h.reader = h.rest.NewReader(h.reader.Offset)
	return h.rest.Idle()
}

// Close frees the rows. It may be called twice.
func (h *HeldRows) Close() {
	h.rest.Close()
	h.budget.release(h.charged)
	h.first, h.charged, h.rest, h.reader = nil, 0, nil, nil
}
