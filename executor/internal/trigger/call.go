package trigger

import (
	"context"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

func (f *firer) call(context.Context, *catalog.Trigger, write) ([]types.Value, error) {
	return nil, pgerr.Unsupported("a trigger function")
}
