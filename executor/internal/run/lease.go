package run

import (
	"context"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
)

// checkLease keeps a member that is not sure to lead from passing off its rows as
// the latest. A client that was told that it had the primary relies on that, and
// only the end of its connection makes a driver or a pool look for the new one.
func (r *Runner) checkLease(ctx context.Context, use plan.TableUse) error {
	rows := r.Server.Store.Rows
	if r.Server.Member == nil || rows.AwaitPrimary(ctx) {
		return nil
	}
	if err := context.Cause(ctx); err != nil {
		return err
	}
	if use.Writes || use.LockRows {
		if err := rows.Writable(); err != nil {
			return err
		}
		return pgerr.New(pgerr.ReadOnlySQLTransaction, "cannot write: this member has lost touch with its group")
	}
	if !r.Connection.ExpectsPrimary() {
		return nil
	}
	return r.disconnectDeposed()
}

// ConfirmCatalog is checkLease for an answer that rests on the catalog alone, such
// as that a name is missing.
func (r *Runner) ConfirmCatalog() error {
	ctx := &r.Backend.Interrupts
	if r.Server.Member == nil || !r.Connection.ExpectsPrimary() || r.Server.Store.Rows.AwaitPrimary(ctx) {
		return nil
	}
	if err := context.Cause(ctx); err != nil {
		return err
	}
	return r.disconnectDeposed()
}

func (r *Runner) disconnectDeposed() error {
	reason := pgerr.New(pgerr.AdminShutdown, "terminating connection because this member no longer leads its group").
		WithHint("Reconnect: with target_session_attrs=read-write to reach the leader, or here to read from a standby.")
	r.Backend.Disconnect(reason)
	return reason
}
