package command

import (
	"context"

	"yisql/executor/internal/run"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

func init() {
	run.Handle(set)
	run.Handle(show)
	run.Describe(showColumns)
	run.Handle(setConstraints)
}

func set(_ context.Context, r *run.Runner, s *plan.Set, _ run.Call) (run.Result, error) {
	if s.Local && r.Txn.IsSole() {
		r.Warn(pgerr.NoActiveSQLTransaction, "SET LOCAL can only be used in transaction blocks")
	}
	if s.Reset {
		return run.Done(s.Tag, r.Reset(s.Name, s.Local))
	}
	return run.Done(s.Tag, r.Set(s.Name, s.Value, s.Local))
}

func showColumns(r *run.Runner, s *plan.Show) ([]plan.ResultColumn, error) {
	if s.Name == "all" {
		return plan.PlainColumns(types.Text, "name", "setting", "description"), nil
	}
	spelling, _, err := r.Setting(s.Name)
	return plan.PlainColumns(types.Text, spelling), err
}

func show(_ context.Context, r *run.Runner, s *plan.Show, _ run.Call) (run.Result, error) {
	if s.Name != "all" {
		_, text, err := r.Setting(s.Name)
		return run.Listed("SHOW", run.Row(text)), err
	}
	var rows [][]types.Value
	for setting := range r.Settings.All() {
		_, text, _ := r.Setting(setting.Name)
		rows = append(rows, run.Row(setting.Name, text, setting.Description))
	}
	return run.Listed("SHOW", rows...), nil
}

func setConstraints(ctx context.Context, r *run.Runner, s *plan.SetConstraints, _ run.Call) (run.Result, error) {
	if r.Txn.IsSole() {
		r.Warn(pgerr.NoActiveSQLTransaction, "SET CONSTRAINTS can only be used in transaction blocks")
	}
	return run.Done("SET CONSTRAINTS", r.Txn.Events.SetConstraints(ctx, s.Constraints, s.Deferred))
}
