package executor

import (
	"context"

	"yisql/executor/internal/pgcatalog"
	"yisql/internal/catalog"
	"yisql/internal/operator"
	"yisql/internal/pgerr"
	"yisql/internal/plan"
	"yisql/internal/rowstore"
	"yisql/internal/types"
	"yisql/sql"
)

// host is the session as the layers below see it: an operator.Host and a
// pgcatalog.Source. It keeps their methods out of Session's own.
type host struct{ s *Session }

func (h host) Environment() *sql.Environment { return h.s.environment() }
func (h host) User() *catalog.Role           { return h.s.user() }

func (h host) RowCount(table *catalog.Table) int64 {
	return h.s.engine.store.Rows.RowCount(rowstore.Space(table.Space))
}

func (h host) RelationBytes(object catalog.Object) int64 { return h.s.engine.relationBytes(object) }

func (h host) SequenceState(sequence *catalog.Sequence) (last int64, called bool, err error) {
	return h.s.engine.store.Rows.SequenceState(counterOf(sequence))
}

func (h host) VirtualRows(ctx context.Context, table *plan.VirtualTable) ([][]types.Value, error) {
	return pgcatalog.Rows(ctx, h, table)
}

func (h host) IndexRules(index *catalog.Index) (*plan.Rules, error) {
	return indexRules(h.s.catalog(), index)
}

func (h host) Watcher(table *catalog.Table) operator.Watcher { return h.s.watchReferences(table) }

func (h host) Nested(ctx context.Context, p *operator.Program, params []types.Value, outer *rowstore.Snapshot, row func([]types.Value) bool) error {
	e := h.s.execution(params)
	defer e.Snapshot.Release()
	if outer != nil {
		e.Snapshot = outer
	}
	return runNested(ctx, p, e, row)
}

// runNested runs a write to its end, even when its rows are no longer wanted.
func runNested(ctx context.Context, p *operator.Program, e operator.Execution, row func([]types.Value) bool) error {
	defer p.Stop()
	if err := p.Start(ctx, e); err != nil {
		return err
	}
	for wanted := true; wanted || writes(p.Query); {
		values, ok, err := p.Next(ctx)
		if !ok || err != nil {
			return err
		}
		wanted = wanted && row(values)
	}
	return nil
}

// noSession hosts the expressions of indexes while those are kept up in the
// background. They are immutable, so they may call functions but read no table.
type noSession struct{}

func errNoSession() error {
	return pgerr.New(pgerr.InvalidObjectDefinition, "a function in an index cannot read tables")
}

func (noSession) VirtualRows(context.Context, *plan.VirtualTable) ([][]types.Value, error) {
	return nil, errNoSession()
}

func (noSession) IndexRules(*catalog.Index) (*plan.Rules, error) { return nil, errNoSession() }
func (noSession) Watcher(*catalog.Table) operator.Watcher        { return nil }

func (noSession) Nested(ctx context.Context, p *operator.Program, params []types.Value, _ *rowstore.Snapshot, row func([]types.Value) bool) error {
	if len(p.Query.Tables) > 0 {
		return errNoSession()
	}
	return runNested(ctx, p, operator.Execution{Params: params}, row)
}
