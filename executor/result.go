package executor

import (
	"context"
	"strconv"

	"yisql/internal/operator"
	"yisql/internal/plan"
	"yisql/internal/types"
)

// result is what starting a statement leaves to be sent.
type result struct {
	tag string
	// rows is nil if there are none. They are counted in the tag if counted is
	// set, and only counted if silent is.
	rows            rowSource
	counted, silent bool
}

// rowSource yields rows, each valid until the next. It may be closed twice.
type rowSource interface {
	next(context.Context) (row []types.Value, ok bool, err error)
	close()
}

func done(tag string, err error) (result, error) { return result{tag: tag}, err }

func (r *result) completion(rows int64) string {
	if !r.counted {
		return r.tag
	}
	buffer := append(make([]byte, 0, 32), r.tag...)
	if r.tag == "INSERT" {
		buffer = append(buffer, " 0"...)
	}
	return string(strconv.AppendInt(append(buffer, ' '), rows, 10))
}

// heldRows are rows in memory.
type heldRows struct {
	rows    [][]types.Value
	budget  *operator.Budget
	charged int64
}

// holdRows reads the rest of source, at the budget's expense, and closes it.
func holdRows(ctx context.Context, source rowSource, budget *operator.Budget) (*heldRows, error) {
	defer source.close()
	held := &heldRows{budget: budget}
	_, err := drain(ctx, source, func(row []types.Value) error {
		size := operator.RowSize(row)
		if err := budget.Reserve(size); err != nil {
			return err
		}
		held.rows, held.charged = append(held.rows, append([]types.Value{}, row...)), held.charged+size
		return nil
	})
	if err != nil {
		held.close()
	}
	return held, err
}

func (h *heldRows) next(context.Context) ([]types.Value, bool, error) {
	if len(h.rows) == 0 {
		return nil, false, nil
	}
	row := h.rows[0]
	h.rows = h.rows[1:]
	return row, true, nil
}

func (h *heldRows) close() {
	if h.charged > 0 {
		h.budget.Release(h.charged)
	}
	h.rows, h.charged = nil, 0
}

// drain passes each row to visit, which may be nil, and counts them.
func drain(ctx context.Context, source rowSource, visit func([]types.Value) error) (count int64, _ error) {
	for ; ; count++ {
		row, ok, err := source.next(ctx)
		if ok && visit != nil {
			err = visit(row)
		}
		if !ok || err != nil {
			return count, err
		}
	}
}

func columnsOf(t *types.Type, names ...string) []Column {
	columns := make([]Column, len(names))
	for i, name := range names {
		columns[i] = Column{Name: name, Typed: plan.Typed{Type: t, Mod: types.NoMod}}
	}
	return columns
}

func textRow(texts ...string) []types.Value {
	row := make([]types.Value, len(texts))
	for i, text := range texts {
		row[i] = types.TextValue(text)
	}
	return row
}
