package trigger

import (
	"context"

	"yisql/executor/internal/run"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/sql"
)

// Truncating fires the BEFORE, or else the AFTER, TRUNCATE triggers of locked tables.
func Truncating(ctx context.Context, r *run.Runner, tables []catalog.OID, before bool) error {
	// The triggers must not drop or alter any of the tables.
	inUse := &plan.Query{}
	for _, oid := range tables {
		inUse.Tables = append(inUse.Tables, plan.TableUse{OID: oid})
	}
	r.Txn.Events.Running.Push(inUse)
	defer r.Txn.Events.Running.Pop()
	for _, oid := range tables {
		triggers, conditions, err := sql.TruncateTriggers(r.Environment(), catalog.Get[*catalog.Table](r.Catalog(), oid))
		if err != nil {
			return err
		}
		if triggers == nil {
			continue
		}
		if err := r.LockTables(ctx, conditions); err != nil {
			return err
		}
		if err := r.Authorize(ctx, conditions); err != nil {
			return err
		}
		if err := newFirer(r, triggers, nil).fireStatement(ctx, catalog.OnTruncate, before); err != nil {
			return err
		}
	}
	return nil
}
