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

// listedRows are the few rows of a command such as SHOW.
type listedRows struct {
	rows [][]types.Value
}

func (l *listedRows) next(context.Context) ([]types.Value, bool, error) {
	if len(l.rows) == 0 {
		return nil, false, nil
	}
	row := l.rows[0]
	l.rows = l.rows[1:]
	return row, true, nil
}

func (l *listedRows) close() { l.rows = nil }

// heldRows are rows that outlast their query, mostly on disk.
type heldRows struct {
	*operator.HeldRows
}

// holdRows reads the rest of source, and closes it.
func holdRows(ctx context.Context, source rowSource, env *operator.Environment) (heldRows, error) {
	defer source.close()
	held := heldRows{env.NewHeldRows(ctx)}
	if _, err := drain(ctx, source, held.Add); err != nil {
		held.close()
		return held, err
	}
	return held, held.Idle()
}

func (h heldRows) next(context.Context) ([]types.Value, bool, error) { return h.Next() }
func (h heldRows) close()                                            { h.Close() }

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
