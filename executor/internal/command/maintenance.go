package command

import (
	"context"

	"yisql/executor/internal/run"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

func init() {
	run.Handle(vacuum)
	run.Handle(checkpoint)
	// Pools send it to clean a connection. Nothing can be listened to.
	run.Handle(func(context.Context, *run.Runner, *plan.Unlisten, run.Call) (run.Result, error) {
		return run.Done("UNLISTEN", nil)
	})
}

// vacuum only waits for work that goes on anyway. ANALYZE has none: row counts
// are always current, and a search measures its filter as it runs.
func vacuum(ctx context.Context, r *run.Runner, v *plan.Vacuum, _ run.Call) (run.Result, error) {
	if v.AnalyzeOnly {
		return run.Done("ANALYZE", nil)
	}
	if err := r.Txn.ForbidBlock("VACUUM"); err != nil {
		return run.Result{}, err
	}
	tables := v.Tables
	if len(tables) == 0 {
		tables = []*catalog.Table{nil}
	}
	for _, table := range tables {
		if err := r.Server.Store.Settle(ctx, table); err != nil {
			return run.Result{}, err
		}
	}
	return run.Done("VACUUM", nil)
}

func checkpoint(ctx context.Context, r *run.Runner, _ *plan.Checkpoint, _ run.Call) (run.Result, error) {
	if err := r.Access().RequireSuperuser("do CHECKPOINT"); err != nil {
		return run.Result{}, err
	}
	return run.Done("CHECKPOINT", r.Server.Store.Checkpoint(ctx))
}
