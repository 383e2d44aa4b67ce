package vecindex

import (
	"fmt"
	"reflect"
	"runtime"
	"runtime/debug"
	"strings"

	"yisql/bufmgr"
	"yisql/internal/base/pgerr"
)

// failure returns why the index can no longer be trusted, or nil.
func (ix *Index) failure() error {
	if err := ix.failed.Load(); err != nil {
		return *err
	}
	return nil
}

// contain, when deferred, turns a panic into the failure of the index. Whoever
// holds the gate defers it after the unlock, so that it runs first.
func (ix *Index) contain(err *error) {
	if cause := recover(); cause != nil {
		*err = ix.fail(cause)
	}
}

// fail gives the index up after a panic, and must be called while that unwinds. It
// panics again if more than this index may be left half changed.
func (ix *Index) fail(cause any) error {
	var err error = pgerr.New(pgerr.IndexCorrupted, "internal error in a vector index: %v", cause).
		WithHint("This is a fault in yisql; the server's log has the details.")
	if ix.failed.CompareAndSwap(nil, &err) {
		ix.store.config.Log.Error().Uint64("index", ix.id).Str("panic", fmt.Sprint(cause)).Bytes("stack", debug.Stack()).
			Msg("work on a vector index panicked")
		ix.wakeUp() // maintenance tells OnDamage
	}
	if panickedInPool() {
		panic(cause)
	}
	return ix.failure()
}

// panickedInPool reports whether the panic began in the buffer pool or in the file
// below it, which all indexes share. Asking the stack costs their callers nothing.
func panickedInPool() bool {
	pool := reflect.TypeFor[bufmgr.Pool]().PkgPath() + "."
	var callers [128]uintptr
	frames := runtime.CallersFrames(callers[:runtime.Callers(0, callers[:])])
	for {
		frame, more := frames.Next()
		if strings.HasPrefix(frame.Function, pool) {
			return true
		}
		if !more {
			return false
		}
	}
}
