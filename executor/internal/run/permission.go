package run

import (
	"context"

	"yisql/internal/lang/plan"
	"yisql/internal/store/lock"
)

// LockTables takes the locks that a query needs on its relations.
func (r *Runner) LockTables(ctx context.Context, q *plan.Query) error {
	for _, use := range q.Tables {
		mode := lock.AccessShare
		if use.Writes {
			mode = lock.RowExclusive
		} else if use.LockRows {
			mode = lock.RowShare
		}
		if err := r.Txn.Lock(ctx, use.OID, mode); err != nil {
			return err
		}
	}
	return nil
}

// Authorize refuses a query that the server, the transaction or the role may not run.
func (r *Runner) Authorize(ctx context.Context, q *plan.Query) error {
	for _, use := range q.Tables {
		if err := r.checkLease(ctx, use); err != nil {
			return err
		}
		var err error
		if use.Writes {
			err = r.Txn.MayWriteTo(use.OID, q.Verb)
		} else if use.LockRows {
			err = r.Txn.MayWriteTo(use.OID, "SELECT FOR UPDATE")
		}
		if err != nil {
			return err
		}
	}
	if err := r.RequirePrivileges(q); err != nil {
		return err
	}
	return refuseOthersTemporary(&r.Environment().Path, q)
}
