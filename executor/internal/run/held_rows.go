package run

import (
	"context"

	"yisql/executor/internal/operator"
	"yisql/internal/lang/types"
)

// HeldRows are rows that outlast their query, mostly on disk.
type HeldRows struct {
	*operator.HeldRows
}

// Hold reads the rest of rows, and closes them.
func (r *Runner) Hold(ctx context.Context, rows Rows) (HeldRows, error) {
	defer rows.Close()
	held := HeldRows{r.Operators.NewHeldRows(ctx)}
	if _, err := Drain(ctx, rows, held.Add); err != nil {
		held.Close()
		return held, err
	}
	return held, held.Idle()
}

// Next implements Rows.
func (h HeldRows) Next(context.Context) ([]types.Value, bool, error) { return h.HeldRows.Next() }
