package sysfunc

import (
	"context"

	"yisql/executor/internal/run"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/types"
	"yisql/internal/store/lock"
)

type advisoryOperation func(context.Context, *run.Runner, lock.Key, lock.Mode) (types.Value, error)

func init() {
	advisoryLock("pg_advisory_lock", "void", func(ctx context.Context, r *run.Runner, key lock.Key, mode lock.Mode) (types.Value, error) {
		return run.Void, r.Txn.Locks.AcquireSession(ctx, key, mode)
	})
	advisoryLock("pg_advisory_xact_lock", "void", func(ctx context.Context, r *run.Runner, key lock.Key, mode lock.Mode) (types.Value, error) {
		return run.Void, r.Txn.Locks.Acquire(ctx, key, mode)
	})
	advisoryLock("pg_try_advisory_lock", "bool", func(ctx context.Context, r *run.Runner, key lock.Key, mode lock.Mode) (types.Value, error) {
		return types.BoolValue(r.Txn.Locks.TryAcquireSession(key, mode)), nil
	})
	advisoryLock("pg_try_advisory_xact_lock", "bool", func(ctx context.Context, r *run.Runner, key lock.Key, mode lock.Mode) (types.Value, error) {
		return types.BoolValue(r.Txn.Locks.TryAcquire(key, mode)), nil
	})
	advisory("pg_advisory_unlock", "bool", func(ctx context.Context, r *run.Runner, key lock.Key, mode lock.Mode) (types.Value, error) {
		held := r.Txn.Locks.ReleaseSession(key, mode)
		if !held {
			r.Warn(pgerr.Warning, "you don't own a lock of type %s", lockModeNames[mode])
		}
		return types.BoolValue(held), nil
	})
	run.Function("pg_advisory_unlock_all() void", builtin.Volatile, func(ctx context.Context, r *run.Runner, _ []types.Value) (types.Value, error) {
		r.Txn.Locks.ReleaseAllSession()
		return run.Void, nil
	})
}

// advisoryLock adds an operation that takes a lock, if there is room for one.
func advisoryLock(name, result string, take advisoryOperation) {
	advisory(name, result, func(ctx context.Context, r *run.Runner, key lock.Key, mode lock.Mode) (types.Value, error) {
		if limit := r.Server.MaxLocks; r.Server.Store.Rows.Locks().Len() >= limit {
			return types.Null, pgerr.New(pgerr.OutOfMemory, "out of memory for advisory locks").
				WithDetail("All sessions together may hold %d locks.", limit).
				WithHint("Hold fewer at one time, or start the server with a larger --memory.")
		}
		return take(ctx, r, key, mode)
	})
}

// advisory adds an operation in both modes, and for both forms of key.
func advisory(name, result string, operate advisoryOperation) {
	for _, mode := range []lock.Mode{lock.Exclusive, lock.Share} {
		if mode == lock.Share {
			name += "_shared"
		}
		for _, parameters := range []string{"(int8) ", "(int4, int4) "} {
			run.Function(name+parameters+result, builtin.Volatile, func(ctx context.Context, r *run.Runner, args []types.Value) (types.Value, error) {
				key := lock.Key{Kind: lock.Advisory, A: uint64(len(args))<<32 | uint64(r.Backend.Database), B: uint64(args[0].Int())}
				if len(args) == 2 {
					key.B = key.B<<32 | uint64(uint32(args[1].Int()))
				}
				return operate(ctx, r, key, mode)
			})
		}
	}
}
