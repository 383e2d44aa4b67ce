package sysfunc

import (
	"context"

	"yisql/executor/internal/run"
	"yisql/internal/base/pgerr"
	"yisql/internal/base/tasklet"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/types"
	"yisql/internal/store/replica"
)

func init() {
	run.View("yi_replicas", "address text, sql_address text, role text, voter bool, is_self bool, applied int8, lag int8", replicaRows)
	run.Function("yi_add_replica(address text) void", builtin.Volatile, changeMembers(func(ctx context.Context, r *run.Runner, address string) error {
		return r.Server.Member.Add(ctx, address)
	}))
	run.Function("yi_remove_replica(address text) void", builtin.Volatile, changeMembers(func(ctx context.Context, r *run.Runner, address string) error {
		return r.Server.Member.Remove(ctx, address)
	}))
}

func replicaRows(ctx context.Context, r *run.Runner) (rows [][]types.Value) {
	if r.Server.Member == nil {
		return nil
	}
	var roster []replica.Info
	tasklet.Suspend(ctx, func() { roster = r.Server.Member.Roster(ctx) })
	for _, m := range roster {
		var address, applied, lag any
		if m.Reachable {
			address, applied, lag = m.SQLAddress, int64(m.Applied), int64(m.Lag)
		}
		rows = append(rows, run.Row(m.Address, address, m.Role, m.Voter, m.Self, applied, lag))
	}
	return rows
}

func changeMembers(change func(context.Context, *run.Runner, string) error) run.Evaluator {
	return func(ctx context.Context, r *run.Runner, args []types.Value) (_ types.Value, err error) {
		if err := r.Access().RequireSuperuser("change the members of the group"); err != nil {
			return types.Null, err
		}
		if r.Server.Member == nil {
			return types.Null, pgerr.New(pgerr.ObjectNotInPrerequisiteState, "this server is not in a group").
				WithHint("Restart it with --raft and --peers.")
		}
		if err = r.Txn.MayWrite("a change of members"); err == nil {
			tasklet.Suspend(ctx, func() { err = change(ctx, r, args[0].Text()) })
		}
		return run.Void, err
	}
}
