package sysfunc

import (
	"bytes"
	"context"
	"errors"

	"yisql/executor/internal/run"
	"yisql/internal/lang/types"
)

func init() {
	run.TableFunction("yi_backup() (path text, data bytea)", backup)
}

// backup streams a copy of the data folder. A file is the data of its rows, in order.
func backup(ctx context.Context, r *run.Runner, _ []types.Value, emit func([]types.Value) bool) error {
	if err := r.Access().RequireSuperuser("take a backup"); err != nil {
		return err
	}
	return r.Server.Store.Backup(ctx, func(path string, chunk []byte) error {
		if !emit(run.Row(path, types.BytesValue(bytes.Clone(chunk)))) {
			return errors.New("the rest of the backup is not wanted")
		}
		return ctx.Err()
	})
}
