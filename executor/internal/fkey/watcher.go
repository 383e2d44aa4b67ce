package fkey

import (
	"context"
	"slices"

	"yisql/executor/internal/operator"
	"yisql/executor/internal/run"
	"yisql/executor/internal/txn"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/eval"
	"yisql/internal/lang/types"
)

func init() {
	run.Watch(func(r *run.Runner, table *catalog.Table) operator.Watcher { return watch(r, table, r.Txn.Events.Add) })
}

// Enforcer returns a watcher for rows whose statement is ending, which fires or defers
// each event at once. It is nil for a table without foreign keys.
func Enforcer(r *run.Runner, table *catalog.Table) operator.Watcher {
	return watch(r, table, r.Txn.Events.Dispose)
}

// watcher queues the events that the writes to one table cause.
type watcher struct {
	runner             *run.Runner
	queue              func(context.Context, txn.Event) error
	outgoing, incoming []*foreignKey
	// reaches has an entry for each incoming key.
	reaches []reach
	columns []int
}

func watch(r *run.Runner, table *catalog.Table, queue func(context.Context, txn.Event) error) operator.Watcher {
	c, w := r.Catalog(), &watcher{runner: r, queue: queue}
	for i := range table.Constraints {
		if key := &table.Constraints[i]; key.Reference != nil && !slices.Contains(table.DisabledKeys, key.OID) {
			w.outgoing = append(w.outgoing, newForeignKey(r, c, table, key))
			w.columns = append(w.columns, key.Columns...)
		}
	}
	for _, referrer := range c.Referrers(table.OID) {
		if slices.Contains(table.DisabledKeys, referrer.Constraint.OID) {
			continue
		}
		w.incoming = append(w.incoming, newForeignKey(r, c, referrer.Table, referrer.Constraint))
		w.columns = append(w.columns, referrer.Constraint.Reference.Columns...)
	}
	if w.columns == nil {
		return nil
	}
	w.reaches = make([]reach, len(w.incoming))
	return w
}

func (w *watcher) Columns() []int { return w.columns }

func (w *watcher) Changed(ctx context.Context, old, fresh []types.Value) error {
	for i, k := range w.incoming {
		if old == nil {
			continue
		}
		same := k.parent.same(old, fresh)
		if same && (k.Reference.OnUpdate != catalog.Cascade || !k.parent.respelled(old, fresh)) {
			continue
		}
		e := event{k, k.parent.of(old), k.Reference.OnUpdate, k.parent.of(fresh), same, &w.reaches[i]}
		if fresh == nil {
			e.action = k.Reference.OnDelete
		}
		if err := w.add(ctx, e); err != nil {
			return err
		}
	}
	for _, k := range w.outgoing {
		if fresh == nil || k.child.same(old, fresh) {
			continue
		}
		if err := w.add(ctx, event{foreignKey: k, key: k.child.of(fresh)}); err != nil {
			return err
		}
	}
	return nil
}

func (w *watcher) add(ctx context.Context, e event) error {
	if eval.HasNull(e.key) || w.runner.Settings.Replica {
		return nil
	}
	return w.queue(ctx, e)
}
