package table

import (
	"context"
	"errors"
	"slices"

	"yisql/internal/lang/catalog"
	"yisql/internal/lang/eval"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/internal/store"
	"yisql/internal/store/index"
	"yisql/internal/store/layout"
	"yisql/internal/store/rowstore"
)

// Writer changes one table's rows, under its constraints and with all its
// indexes. It belongs to one goroutine at a time.
type Writer struct {
	*layout.Table
	// MayRead reports whether an error may show the table's rows to the user. If
	// it is nil, none does.
	MayRead func() bool

	store *store.Store
	env   *types.Env
	frame *eval.Frame

	generated []generatedColumn
	checks    []check
	// admitInsert and admitUpdate are nil unless Guard has set them.
	admitInsert, admitUpdate func(row []types.Value) error
	inBatch                  []*index.Indexer
	derived                  []*index.Pending
	// ruleInputs are the columns that generated columns and checks read.
	ruleInputs []int

	old, fresh index.EntryList
	batch      []rowstore.NewRow
	keep       []bool
	changed    []bool
	before     []types.Value
	oldKeys    []types.Value
}

type generatedColumn struct {
	column int
	value  eval.Func
}

type check struct {
	name  string
	value eval.Func
}

// NewWriter compiles rules. The indexes in first are checked for conflicts
// before the others.
func NewWriter(s *store.Store, rules *plan.Rules, first []*catalog.Index, env *types.Env, frames index.Frames) (*Writer, error) {
	table, err := layout.Open(rules.Catalog, rules.Table)
	if err != nil {
		return nil, err
	}
	width := len(table.Def.Columns)
	w := &Writer{
		Table: table, store: s, env: env, frame: frames(rules.Slots),
		keep: make([]bool, width), changed: make([]bool, width), before: make([]types.Value, width),
	}
	var exprs []plan.Expr
	for _, g := range rules.Generated {
		w.generated = append(w.generated, generatedColumn{int(g.Slot), w.frame.Compile(g.Value)})
		exprs = append(exprs, g.Value)
	}
	for _, c := range rules.Checks {
		w.checks = append(w.checks, check{c.Name, w.frame.Compile(c.Condition)})
		exprs = append(exprs, c.Condition)
	}
	w.ruleInputs = table.ColumnsRead(exprs...)
	for _, rule := range rules.Indexes {
		x := s.NewIndexer(table, rule, w.frame)
		switch {
		case x.IsDerived():
			w.derived = append(w.derived, &index.Pending{Indexer: x})
		case slices.ContainsFunc(first, func(i *catalog.Index) bool { return i.OID == rule.Index.OID }):
			w.inBatch = slices.Insert(w.inBatch, 0, x)
		default:
			w.inBatch = append(w.inBatch, x)
		}
	}
	w.Rows.LogVectors = len(w.derived) > 0
	return w, nil
}

// Conflict is a unique violation, with what ON CONFLICT needs to handle it.
type Conflict struct {
	Index *catalog.Index
	// Position is that of the refused row among those given to Insert.
	Position int
	// Row is in the way.
	Row   rowstore.Row
	cause error
}

func (c *Conflict) Error() string { return c.cause.Error() }
func (c *Conflict) Unwrap() error { return c.cause }

// Prepare fills in the generated columns of a new row, and checks it.
func (w *Writer) Prepare(ctx context.Context, values []types.Value) error {
	w.frame.SetContext(ctx)
	copy(w.frame.Slots, values)
	if err := w.generate(values); err != nil {
		return err
	}
	if w.admitInsert != nil {
		if err := w.admitInsert(values); err != nil {
			return err
		}
	}
	return w.validate(nil)
}

// Guard has each inserted or updated row pass a test, which may be nil, once its
// generated columns are filled in and before any constraint. The tests read the given columns.
func (w *Writer) Guard(columns []int, inserted, updated func(row []types.Value) error) {
	w.ruleInputs = append(w.ruleInputs, columns...)
	w.admitInsert, w.admitUpdate = inserted, updated
}

// Insert writes prepared rows, all or none. What it returns gives their ids,
// and is valid until the next call.
func (w *Writer) Insert(ctx context.Context, txn *rowstore.Txn, rows [][]types.Value) ([]rowstore.NewRow, error) {
	w.batch = w.batch[:0]
	w.fresh.Reset()
	w.clearPending()
	for i, values := range rows {
		copy(w.frame.Slots, values)
		start := len(w.fresh.Entries)
		for _, x := range w.inBatch {
			if err := x.AddEntries(&w.fresh); err != nil {
				return nil, err
			}
		}
		for _, d := range w.derived {
			// Until the rows have ids, an entry carries its row's position.
			if err := d.Collect(uint64(i)); err != nil {
				return nil, err
			}
		}
		w.batch = append(w.batch, rowstore.NewRow{Values: values, Entries: w.fresh.Entries[start:]})
	}
	if err := w.store.Admit(w.derived); err != nil {
		return nil, err
	}
	logged := w.store.Rows.LogEnd()
	if err := txn.Insert(ctx, &w.Rows, w.batch); err != nil {
		if conflict, ok := errors.AsType[*rowstore.ConflictError](err); ok {
			copy(w.frame.Slots, rows[conflict.Position])
			return nil, w.conflict(conflict)
		}
		return nil, err
	}
	for _, d := range w.derived {
		for i := range d.Entries {
			row := &w.batch[d.Entries[i].Row]
			d.Entries[i].Row, d.Entries[i].ID = uint64(row.ID), row.Stamp
		}
	}
	return w.batch, w.store.Insert(ctx, w.derived, logged)
}

// Delete removes row, unless the outcome says that another got there first.
func (w *Writer) Delete(ctx context.Context, txn *rowstore.Txn, snapshot *rowstore.Snapshot, row *rowstore.Row) (rowstore.Outcome, error) {
	w.frame.SetContext(ctx)
	for _, x := range w.inBatch {
		if err := w.Load(snapshot, row, x.Inputs); err != nil {
			return 0, err
		}
	}
	w.Spread(row, w.frame.Slots)
	w.old.Reset()
	for _, x := range w.inBatch {
		if err := x.AddEntries(&w.old); err != nil {
			return 0, err
		}
	}
	return txn.Delete(ctx, &w.Rows, row, w.old.Entries)
}

// generate computes the generated columns, in the frame and in values.
func (w *Writer) generate(values []types.Value) error {
	for _, g := range w.generated {
		v, err := g.value()
		if err != nil {
			return err
		}
		w.frame.Slots[g.column], values[g.column] = v, v
	}
	return nil
}

// validate checks the row in the frame. Kept columns are not there to check.
func (w *Writer) validate(kept []bool) error {
	for i := range w.Def.Columns {
		column := &w.Def.Columns[i]
		if column.NotNull && !column.Dropped && w.frame.Slots[i].IsNull() && (kept == nil || !kept[i]) {
			return w.notNullViolation(column)
		}
	}
	for _, c := range w.checks {
		v, err := c.value()
		if err != nil {
			return err
		}
		if !v.IsNull() && !v.Bool() {
			return w.checkViolation(c.name)
		}
	}
	return nil
}

func (w *Writer) clearPending() {
	for _, d := range w.derived {
		d.Entries = d.Entries[:0]
	}
}

// Shrink lets go of the buffers that a large batch has grown.
func (w *Writer) Shrink() {
	w.batch, w.fresh = nil, index.EntryList{}
	for _, d := range w.derived {
		d.Entries = nil
	}
}
