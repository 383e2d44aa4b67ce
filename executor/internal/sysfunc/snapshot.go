package sysfunc

import (
	"context"

	"yisql/executor/internal/run"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/types"
)

func init() { run.Function("pg_export_snapshot() text", builtin.Volatile, exportSnapshot) }

func exportSnapshot(_ context.Context, r *run.Runner, _ []types.Value) (types.Value, error) {
	id, err := r.Txn.ExportSnapshot(&r.Server.Exports, r.Backend.Database)
	return types.TextValue(id), err
}
