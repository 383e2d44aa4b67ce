package run

import (
	"context"

	"yisql/executor/internal/operator"
	"yisql/executor/internal/pgcatalog"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/internal/store/rowstore"
)

// host is the runner as operators see it.
type host struct{ r *Runner }

func (h host) VirtualRows(ctx context.Context, table *plan.VirtualTable) ([][]types.Value, error) {
	return pgcatalog.Rows(ctx, h.r, table)
}

func (h host) IndexRules(index *catalog.Index) (*plan.Rules, error) {
	return IndexRules(h.r.Catalog(), index)
}

func (h host) MayRead(table *catalog.Table) bool { return h.r.MayRead(table) }

// watch is set once, by Watch.
var watch func(*Runner, *catalog.Table) operator.Watcher

// Watch registers what follows the rows written to a table. It returns nil for a
// table that is of no interest. Watch may be called only from an init function.
func Watch(watcherOf func(*Runner, *catalog.Table) operator.Watcher) { watch = watcherOf }

func (h host) Watcher(table *catalog.Table) operator.Watcher {
	if h.r.unwatched {
		return nil
	}
	return watch(h.r, table)
}

// firerOf is set once, by HandleTriggers.
var firerOf func(*Runner, *plan.Triggers, operator.Watcher) operator.Triggers

// HandleTriggers registers what fires triggers. It may be called only from an init function.
func HandleTriggers(newFirer func(*Runner, *plan.Triggers, operator.Watcher) operator.Triggers) {
	firerOf = newFirer
}

func (h host) Triggers(triggers *plan.Triggers, keys operator.Watcher) operator.Triggers {
	return firerOf(h.r, triggers, keys)
}

// Nested runs a write to its end, even when its rows are no longer wanted.
func (h host) Nested(ctx context.Context, p *operator.Program, args []types.Value, outer *rowstore.Snapshot, emit func([]types.Value) bool) error {
	// Not every caller has checked them: a constraint that is being validated has not.
	if err := h.r.RequirePrivileges(p.Query); err != nil {
		return err
	}
	var cursor Cursor
	defer cursor.Close()
	if err := h.r.openProgram(ctx, p, Call{Args: args, Purpose: Inlined, Snapshot: outer}, &cursor); err != nil {
		return err
	}
	for wanted := true; wanted || p.Query.Writes(); {
		row, ok, err := cursor.Next(ctx)
		if !ok || err != nil {
			return err
		}
		wanted = wanted && emit(row)
	}
	return nil
}

// RowCount returns about how many rows a table has.
func (r *Runner) RowCount(table *catalog.Table) int64 {
	return r.Server.Store.Rows.RowCount(rowstore.Space(table.Space))
}

// RelationBytes returns the disk that a table, an index or a sequence takes.
func (r *Runner) RelationBytes(object catalog.Object) int64 {
	store := r.Server.Store
	if index, ok := object.(*catalog.Index); ok {
		return store.DiskBytes(index)
	}
	if space := catalog.SpaceOf(object); space != nil {
		return store.Rows.SpaceBytes(rowstore.Space(*space))
	}
	return 0
}

// SequenceState returns a sequence's last value, and whether that has been handed out.
func (r *Runner) SequenceState(sequence *catalog.Sequence) (last int64, called bool, err error) {
	return r.Server.Store.Rows.SequenceState(CounterOf(sequence))
}

// CounterOf describes a sequence to the row store.
func CounterOf(s *catalog.Sequence) rowstore.Sequence {
	return rowstore.Sequence{
		Space: rowstore.Space(s.Space), Name: s.Name,
		Start: s.Start, Increment: s.Increment, Min: s.Min, Max: s.Max, Cycle: s.Cycle,
	}
}
