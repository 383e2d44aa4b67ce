package command

import (
	"context"

	"yisql/executor/internal/access"
	"yisql/executor/internal/run"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/store/lock"
	"yisql/sql"
)

func init() { run.Handle(lockTables) }

func lockTables(ctx context.Context, r *run.Runner, l *plan.Lock, _ run.Call) (run.Result, error) {
	if err := r.Txn.NeedBlock("LOCK TABLE"); err != nil {
		return run.Result{}, err
	}
	locked := map[catalog.OID]bool{}
	for _, table := range l.Tables {
		if err := r.Environment().Path.RefuseOthersTemporary(table); err != nil {
			return run.Result{}, err
		}
		if err := lockRelation(ctx, r, r.Access(), table, l, locked); err != nil {
			return run.Result{}, err
		}
	}
	return run.Done("LOCK TABLE", nil)
}

// privilegesToLock returns those of which a lock needs any one.
func privilegesToLock(mode lock.Mode) catalog.Privileges {
	switch mode {
	case lock.AccessShare:
		return access.Select
	case lock.RowExclusive:
		return access.Insert | access.Update | access.Delete | access.Truncate
	}
	return access.Update | access.Delete | access.Truncate
}

// lockRelation locks a table for a role, or a view and, for its owner, all that it selects from.
func lockRelation(ctx context.Context, r *run.Runner, user access.Subject, oid catalog.OID, l *plan.Lock, locked map[catalog.OID]bool) error {
	if err := user.Require(privilegesToLock(lock.Mode(l.Mode)), oid); err != nil {
		return err
	}
	if locked[oid] {
		return nil
	}
	locked[oid] = true
	mode := lock.Mode(l.Mode)
	if !l.NoWait {
		if err := r.Txn.Lock(ctx, oid, mode); err != nil {
			return err
		}
	} else if object := r.Catalog().Object(oid); object != nil && !r.Txn.TryLock(oid, mode) {
		return pgerr.New(pgerr.LockNotAvailable, `could not obtain lock on relation "%s"`, object.Head().Name)
	}
	// Only now that it is locked can the view not be replaced.
	view := catalog.Get[*catalog.View](r.Catalog(), oid)
	if view == nil {
		return nil
	}
	sources, err := sql.ViewSources(r.Environment().Unrestricted(), view)
	if err != nil {
		return err
	}
	for _, source := range sources {
		if err := lockRelation(ctx, r, r.Access().As(r.Catalog().ReaderOf(view)), source, l, locked); err != nil {
			return err
		}
	}
	return nil
}
