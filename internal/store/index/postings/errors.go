package postings

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"syscall"

	"yisql/internal/base/pgerr"
	"yisql/vecfs"
)

var errDropped = pgerr.New(pgerr.ObjectNotInPrerequisiteState, "the index has been dropped")

// classify gives an error of the file its SQLSTATE.
func classify(ctx context.Context, err error) error {
	if _, classified := errors.AsType[*pgerr.Error](err); err == nil || classified {
		return err
	}
	switch {
	case errors.Is(err, context.Cause(ctx)):
		return err
	case errors.Is(err, vecfs.ErrDamaged):
		return pgerr.New(pgerr.IndexCorrupted, "an index in %s is damaged: %v", fileName, err)
	case errors.Is(err, syscall.ENOSPC), errors.Is(err, syscall.EDQUOT):
		return pgerr.New(pgerr.DiskFull, "could not extend %s: %v", fileName, err).WithHint("Check free disk space.")
	}
	return pgerr.New(pgerr.IOError, "could not access %s: %v", fileName, err)
}

// contain, when deferred, classifies an error, and turns a panic into one that costs the index a rebuild.
func (f *file) contain(ctx context.Context, err *error) {
	if cause := recover(); cause != nil {
		f.config.Log.Error().Str("panic", fmt.Sprint(cause)).Bytes("stack", debug.Stack()).Msg("work on posting lists panicked")
		*err = pgerr.New(pgerr.IndexCorrupted, "internal error in an index: %v", cause).
			WithHint("This is a fault in yisql; the server's log has the details.")
	}
	if *err != nil {
		*err = classify(ctx, *err)
	}
}
