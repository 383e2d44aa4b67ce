package run

import (
	"context"
	"testing"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
)

// standalone needs a transaction of its own, as VACUUM does.
type standalone struct{ plan.Command }

// calling runs another statement within itself.
type calling struct {
	plan.Command
	inner plan.Statement
}

func init() {
	Handle(func(_ context.Context, r *Runner, _ *standalone, _ Call) (Result, error) {
		return Done("STANDALONE", r.Txn.ForbidBlock("STANDALONE"))
	})
	Handle(func(ctx context.Context, r *Runner, c *calling, call Call) (Result, error) {
		_, err := r.Run(ctx, &Statement{Plan: c.inner}, call, nil)
		return Done("CALLING", err)
	})
}

func TestAStatementThatCommitsAloneCannotBeNested(t *testing.T) {
	var r Runner
	_, err := r.Run(t.Context(), &Statement{Plan: &calling{inner: &standalone{}}}, Call{}, nil)
	if !pgerr.Is(err, pgerr.ActiveSQLTransaction) {
		t.Errorf("within another statement it gave %v", err)
	}
	if _, err := r.Run(t.Context(), &Statement{Plan: &standalone{}}, Call{}, nil); err != nil {
		t.Errorf("by itself it gave %v", err)
	}
}

func TestNestingEndsAtTheDepthLimit(t *testing.T) {
	var r Runner
	endless := &calling{}
	endless.inner = endless
	_, err := r.Run(t.Context(), &Statement{Plan: endless}, Call{}, nil)
	if !pgerr.Is(err, pgerr.StatementTooComplex) || r.depth != 0 {
		t.Errorf("it gave %v, and left a depth of %d", err, r.depth)
	}
}
