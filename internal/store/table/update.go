package table

import (
	"context"
	"errors"
	"slices"

	"yisql/internal/lang/types"
	"yisql/internal/store/index"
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
	if w.admitUpdate != nil {
		if err := w.admitUpdate(values); err != nil {
			return 0, err
		}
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
	for _, d := range w.derived {
		if renews(&change, d.Carrier) {
			if err := d.Collect(uint64(row.ID)); err != nil {
				return 0, err
			}
		}
	}
	if err := w.store.Admit(w.derived); err != nil {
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
	for _, d := range w.derived {
		for i := range d.Entries {
			d.Entries[i].ID = row.VectorID(d.Carrier)
		}
	}
	return outcome, w.store.Insert(ctx, w.derived, logged)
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
	w.Spread(row, w.before)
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

func (w *Writer) touches(x *index.Indexer) bool {
	return slices.ContainsFunc(x.Inputs, func(column int) bool { return w.changed[column] })
}

// loadInputs makes both the old and the new row complete enough for x.
func (w *Writer) loadInputs(snapshot *rowstore.Snapshot, row *rowstore.Row, x *index.Indexer, values []types.Value) error {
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

// renewVectors gives a new id to each carrier whose entry in some derived index
// differs between the old and the new row, as when the row leaves a partial index.
func (w *Writer) renewVectors(snapshot *rowstore.Snapshot, row *rowstore.Row, change *rowstore.Change) error {
	for _, d := range w.derived {
		if renews(change, d.Carrier) || !w.touches(d.Indexer) {
			continue
		}
		if err := w.loadInputs(snapshot, row, d.Indexer, change.Values); err != nil {
			return err
		}
		copy(w.frame.Slots, w.before)
		was, err := d.DerivedKeys()
		if err != nil {
			return err
		}
		w.oldKeys = append(w.oldKeys[:0], was...)
		copy(w.frame.Slots, change.Values)
		now, err := d.DerivedKeys()
		switch {
		case err != nil:
			return err
		case slices.Equal(now, w.oldKeys):
		case d.Carrier == rowstore.StampColumn:
			change.KeepStamp = false
		default:
			change.Keep[d.Carrier] = false
		}
	}
	// A new id concerns every index on that carrier, not only the one that asked.
	for _, d := range w.derived {
		if renews(change, d.Carrier) {
			if err := w.loadInputs(snapshot, row, d.Indexer, change.Values); err != nil {
				return err
			}
		}
	}
	return nil
}

// changeEntries lists the old and new entries of the indexes whose inputs changed.
func (w *Writer) changeEntries(snapshot *rowstore.Snapshot, row *rowstore.Row, change *rowstore.Change) error {
	w.old.Reset()
	w.fresh.Reset()
	for _, x := range w.inBatch {
		if !w.touches(x) {
			continue
		}
		if err := w.loadInputs(snapshot, row, x, change.Values); err != nil {
			return err
		}
		copy(w.frame.Slots, w.before)
		if err := x.AddEntries(&w.old); err != nil {
			return err
		}
		copy(w.frame.Slots, change.Values)
		if err := x.AddEntries(&w.fresh); err != nil {
			return err
		}
	}
	change.OldEntries, change.NewEntries = w.old.Entries, w.fresh.Entries
	return nil
}
