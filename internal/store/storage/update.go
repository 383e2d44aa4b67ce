package storage

import (
	"context"
	"errors"
	"slices"

	"yisql/internal/lang/types"
	"yisql/internal/store/rowstore"
)

// Update gives row the values of the assigned columns; it fills in the rest of
// values itself, except detached columns that it had no need to read. If the
// outcome is Done, row is the new version.
//
// A vector that stays equal keeps its id, so it is neither rewritten nor moved
// in any graph.
func (w *Writer) Update(ctx context.Context, txn *rowstore.Txn, snapshot *rowstore.Snapshot,
	row *rowstore.Row, assigned []int, values []types.Value,
) (rowstore.Outcome, error) {
	w.frame.SetContext(ctx)
	if err := w.merge(snapshot, row, assigned, values); err != nil {
		return 0, err
	}
	change := rowstore.Change{Values: values, Keep: w.keep, KeepStamp: true}
	if err := w.renewVectors(snapshot, row, &change); err != nil {
		return 0, err
	}
	if err := w.changeEntries(snapshot, row, &change); err != nil {
		return 0, err
	}
	copy(w.frame.Slots, values)
	if err := w.validate(w.keep); err != nil {
		return 0, err
	}
	w.clearPending()
	for _, g := range w.graphs {
		if renews(&change, g.Carrier) {
			if err := g.collect(uint64(row.ID)); err != nil {
				return 0, err
			}
		}
	}
	if err := w.admit(); err != nil {
		return 0, err
	}

	logged := w.store.Rows.LogEnd()
	outcome, err := txn.Update(ctx, &w.Rows, row, change)
	if conflict, ok := errors.AsType[*rowstore.ConflictError](err); ok {
		return 0, w.conflict(conflict)
	}
	if err != nil || outcome != rowstore.Done {
		return outcome, err
	}
	for _, g := range w.graphs {
		for i := range g.pending {
			g.pending[i].ID = row.VectorID(g.Carrier)
		}
	}
	return outcome, w.index(ctx, logged)
}

// merge completes values from the old row, and notes which columns changed.
func (w *Writer) merge(snapshot *rowstore.Snapshot, row *rowstore.Row, assigned []int, values []types.Value) error {
	if err := errors.Join(w.Load(snapshot, row, assigned), w.Load(snapshot, row, w.ruleInputs)); err != nil {
		return err
	}
	for _, g := range w.generated {
		if err := w.Load(snapshot, row, []int{g.column}); err != nil {
			return err
		}
	}
	w.spread(row, w.before)
	copy(w.frame.Slots, w.before)
	for _, column := range assigned {
		w.frame.Slots[column] = values[column]
	}
	copy(values, w.frame.Slots)
	if err := w.generate(values); err != nil {
		return err
	}
	for i := range values {
		w.changed[i] = values[i] != w.before[i]
		w.keep[i] = w.Rows.Detached[i] && !w.changed[i] && i < len(row.Values)
		if w.Def.Columns[i].Dropped {
			values[i], w.keep[i] = types.Null, false
		}
	}
	return nil
}

func (w *Writer) touches(x *Indexer) bool {
	return slices.ContainsFunc(x.Inputs, func(column int) bool { return w.changed[column] })
}

// loadInputs makes both the old and the new row complete enough for x.
func (w *Writer) loadInputs(snapshot *rowstore.Snapshot, row *rowstore.Row, x *Indexer, values []types.Value) error {
	if err := w.Load(snapshot, row, x.Inputs); err != nil {
		return err
	}
	for _, column := range x.Inputs {
		if !w.changed[column] {
			w.before[column] = w.Value(row, column)
			values[column] = w.before[column]
		}
	}
	return nil
}

func renews(change *rowstore.Change, carrier int) bool {
	if carrier == rowstore.StampColumn {
		return !change.KeepStamp
	}
	return !change.Keep[carrier]
}

// renewVectors gives a new id to each carrier whose entry in some graph differs
// between the old and the new row, as when the row leaves a partial index.
func (w *Writer) renewVectors(snapshot *rowstore.Snapshot, row *rowstore.Row, change *rowstore.Change) error {
	for _, g := range w.graphs {
		if renews(change, g.Carrier) || !w.touches(g.Indexer) {
			continue
		}
		if err := w.loadInputs(snapshot, row, g.Indexer, change.Values); err != nil {
			return err
		}
		copy(w.frame.Slots, w.before)
		was, err := g.vector()
		if err != nil {
			return err
		}
		copy(w.frame.Slots, change.Values)
		now, err := g.vector()
		switch {
		case err != nil:
			return err
		case now == was:
		case g.Carrier == rowstore.StampColumn:
			change.KeepStamp = false
		default:
			change.Keep[g.Carrier] = false
		}
	}
	// A new id concerns every graph on that carrier, not only the one that asked.
	for _, g := range w.graphs {
		if renews(change, g.Carrier) {
			if err := w.loadInputs(snapshot, row, g.Indexer, change.Values); err != nil {
				return err
			}
		}
	}
	return nil
}

// changeEntries lists the old and new entries of the indexes whose inputs changed.
func (w *Writer) changeEntries(snapshot *rowstore.Snapshot, row *rowstore.Row, change *rowstore.Change) error {
	w.old.reset()
	w.fresh.reset()
	for _, x := range w.trees {
		if !w.touches(x) {
			continue
		}
		if err := w.loadInputs(snapshot, row, x, change.Values); err != nil {
			return err
		}
		copy(w.frame.Slots, w.before)
		if err := x.addEntries(&w.old); err != nil {
			return err
		}
		copy(w.frame.Slots, change.Values)
		if err := x.addEntries(&w.fresh); err != nil {
			return err
		}
	}
	change.OldEntries, change.NewEntries = w.old.entries, w.fresh.entries
	return nil
}
