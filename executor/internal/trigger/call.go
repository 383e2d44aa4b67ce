package trigger

import (
	"context"

	"yisql/executor/internal/plpgsql"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

// call runs a trigger's function. A BEFORE ROW trigger returns the row to go on with, or nil.
func (f *firer) call(ctx context.Context, trigger *catalog.Trigger, w write) ([]types.Value, error) {
	f.runner.TriggerDepth++
	defer func() { f.runner.TriggerDepth-- }()
	return plpgsql.Fire(ctx, f.runner, &plpgsql.Trigger{
		Function: trigger.Function, Name: trigger.Name, Table: f.Table, When: trigger.Timing(), Op: w.event.Keyword(),
		Args: trigger.Args, Old: w.old, New: w.fresh,
	})
}
