package run

import (
	"context"

	"yisql/executor/internal/operator"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/eval"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/internal/store/rowstore"
	"yisql/sql"
)

// IndexRules binds the expressions of an index, and of the others on its table.
func IndexRules(c *catalog.Catalog, index *catalog.Index) (*plan.Rules, error) {
	path := catalog.Path{Catalog: c, Database: c.DatabaseOf(index.Table)}
	return sql.Rules(&sql.Environment{Path: path}, catalog.Get[*catalog.Table](c, index.Table))
}

// Background returns where the expressions of indexes run while those are kept up
// outside any session. They are immutable, so they may call functions but read no table.
func Background(budget *operator.Budget) *operator.Environment {
	return &operator.Environment{Budget: budget, Scope: eval.Scope{Env: &types.Env{ExtraFloatDigits: 1}}, Host: noSession{}}
}

type noSession struct{}

func errNoSession() error {
	return pgerr.New(pgerr.InvalidObjectDefinition, "a function in an index cannot read tables")
}

func (noSession) VirtualRows(context.Context, *plan.VirtualTable) ([][]types.Value, error) {
	return nil, errNoSession()
}

func (noSession) IndexRules(*catalog.Index) (*plan.Rules, error)              { return nil, errNoSession() }
func (noSession) Watcher(*catalog.Table) operator.Watcher                     { return nil }
func (noSession) Triggers(*plan.Triggers, operator.Watcher) operator.Triggers { return nil }

func (noSession) MayRead(*catalog.Table) bool { return false }

func (noSession) CallRoutine(operator.RoutineCall) error { return errNoSession() }

func (noSession) Nested(ctx context.Context, p *operator.Program, args []types.Value, _ *rowstore.Snapshot, emit func([]types.Value) bool) error {
	if len(p.Query.Tables) > 0 {
		return errNoSession()
	}
	defer p.Stop()
	if err := p.Start(ctx, operator.Execution{Params: args}); err != nil {
		return err
	}
	for {
		row, ok, err := p.Next(ctx)
		if !ok || err != nil || !emit(row) {
			return err
		}
	}
}
