package fkey

import (
	"context"

	"yisql/executor/internal/operator"
	"yisql/executor/internal/run"
	"yisql/executor/internal/txn"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/eval"
	"yisql/internal/lang/types"
)

func init() { run.Watch(watch) }

// watcher queues the events that the writes to one table cause.
type watcher struct {
	queue              *txn.Queue
	outgoing, incoming []*foreignKey
	// reaches has an entry for each incoming key.
	reaches []reach
	columns []int
}

func watch(r *run.Runner, table *catalog.Table) operator.Watcher {
	c, w := r.Catalog(), &watcher{queue: &r.Txn.Events}
	for i := range table.Constraints {
		if key := &table.Constraints[i]; key.Reference != nil {
			w.outgoing = append(w.outgoing, newForeignKey(r, c, table, key))
			w.columns = append(w.columns, key.Columns...)
		}
	}
	for _, referrer := range c.Referrers(table.OID) {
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
		if old == nil || k.parent.same(old, fresh) {
			continue
		}
		e := event{k, k.parent.of(old), k.Reference.OnUpdate, k.parent.of(fresh), &w.reaches[i]}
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
	if eval.HasNull(e.key) {
		return nil
	}
	return w.queue.Add(ctx, e)
}
