package vecindex

import (
	"context"
	"errors"
	"fmt"
	"syscall"

	"yisql/internal/base/pgerr"
	"yisql/vecfs"
)

func errGone() error {
	return pgerr.New(pgerr.ObjectNotInPrerequisiteState, "the vector index was dropped or closed")
}

func errNoMemory() error {
	return pgerr.New(pgerr.OutOfMemory, "out of memory for the codes of vector indexes").
		WithHint("Raise --memory, delete rows, or build the index WITH (quantizer = 'pq').")
}

func damaged(format string, args ...any) error {
	return fmt.Errorf("%w: %s", vecfs.ErrDamaged, fmt.Sprintf(format, args...))
}

// classify gives an error of the layers below its SQLSTATE.
func classify(ctx context.Context, err error) error {
	if _, classified := errors.AsType[*pgerr.Error](err); err == nil || classified {
		return err
	}
	switch {
	case errors.Is(err, context.Cause(ctx)):
		return err
	case errors.Is(err, vecfs.ErrDamaged):
		return pgerr.New(pgerr.IndexCorrupted, "a vector index is damaged: %v", err)
	case errors.Is(err, syscall.ENOSPC), errors.Is(err, syscall.EDQUOT):
		return pgerr.New(pgerr.DiskFull, "could not extend the vector file: %v", err).WithHint("Check free disk space.")
	}
	return pgerr.New(pgerr.IOError, "could not access the vector file: %v", err)
}

// cancelled returns why ctx has ended, or nil.
func cancelled(ctx context.Context) error {
	if ctx.Err() == nil {
		return nil
	}
	return context.Cause(ctx)
}
