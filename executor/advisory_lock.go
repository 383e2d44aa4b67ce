package executor

import (
	"yisql/internal/builtin"
	"yisql/internal/lock"
	"yisql/internal/pgerr"
	"yisql/internal/types"
)

type advisoryOperation func(*Session, lock.Key, lock.Mode) (types.Value, error)

func init() {
	advisoryLock("pg_advisory_lock", "void", func(s *Session, key lock.Key, mode lock.Mode) (types.Value, error) {
		return void, s.owner.AcquireSession(s.Context(), key, mode)
	})
	advisoryLock("pg_advisory_xact_lock", "void", func(s *Session, key lock.Key, mode lock.Mode) (types.Value, error) {
		return void, s.owner.Acquire(s.Context(), key, mode)
	})
	advisoryLock("pg_try_advisory_lock", "bool", func(s *Session, key lock.Key, mode lock.Mode) (types.Value, error) {
		return types.BoolValue(s.owner.TryAcquireSession(key, mode)), nil
	})
	advisoryLock("pg_try_advisory_xact_lock", "bool", func(s *Session, key lock.Key, mode lock.Mode) (types.Value, error) {
		return types.BoolValue(s.owner.TryAcquire(key, mode)), nil
	})
	advisory("pg_advisory_unlock", "bool", func(s *Session, key lock.Key, mode lock.Mode) (types.Value, error) {
		held := s.owner.ReleaseSession(key, mode)
		if !held {
			s.warn(pgerr.Warning, "you don't own a lock of type %s", lockModeNames[mode])
		}
		return types.BoolValue(held), nil
	})
	function("pg_advisory_unlock_all() void", builtin.Volatile, func(s *Session, _ []types.Value) (types.Value, error) {
		s.owner.ReleaseAllSession()
		return void, nil
	})
}

// advisoryLock adds an operation that takes a lock, if there is room for one.
func advisoryLock(name, result string, take advisoryOperation) {
	advisory(name, result, func(s *Session, key lock.Key, mode lock.Mode) (types.Value, error) {
		if limit := s.engine.memory.locks; s.engine.store.Rows.Locks().Len() >= limit {
			return types.Null, pgerr.New(pgerr.OutOfMemory, "out of memory for advisory locks").
				WithDetail("All sessions together may hold %d locks.", limit).
				WithHint("Hold fewer at one time, or start the server with a larger --memory.")
		}
		return take(s, key, mode)
	})
}

// advisory adds an operation in both modes, and for both forms of key.
func advisory(name, result string, operate advisoryOperation) {
	for _, mode := range []lock.Mode{lock.Exclusive, lock.Share} {
		if mode == lock.Share {
			name += "_shared"
		}
		for _, parameters := range []string{"(int8) ", "(int4, int4) "} {
			function(name+parameters+result, builtin.Volatile, func(s *Session, args []types.Value) (types.Value, error) {
				key := lock.Key{Kind: lock.Advisory, A: uint64(len(args))<<32 | uint64(s.database), B: uint64(args[0].Int())}
				if len(args) == 2 {
					key.B = key.B<<32 | uint64(uint32(args[1].Int()))
				}
				return operate(s, key, mode)
			})
		}
	}
}
