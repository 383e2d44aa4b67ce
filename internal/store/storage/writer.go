package storage

import (
	"context"
	"errors"
	"slices"

	"yisql/internal/lang/catalog"
	"yisql/internal/lang/eval"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/internal/store/rowstore"
	"yisql/vecindex"
)

// Writer changes one table's rows, under its constraints and with all its
// indexes. It belongs to one goroutine at a time.
type Writer struct {
	*Table
	// MayRead reports whether an error may show the table's rows to the user. If
	// it is nil, none does.
	MayRead func() bool

	store *Store
	env   *types.Env
	frame *eval.Frame

	generated []generatedColumn
	checks    []check
	trees     []*Indexer // b-tree and inverted
	graphs    []*graphWriter
	// ruleInputs are the columns that generated columns and checks read.
	ruleInputs []int

	old, fresh entryList
	batch      []rowstore.NewRow
	keep       []bool
	changed    []bool
	before     []types.Value
}

type generatedColumn struct {
	column int
	value  eval.Func
}

type check struct {
	name  string
	value eval.Func
}

// graphWriter holds the entries that a write has yet to give one graph.
type graphWriter struct {
	*Indexer
	pending []vecindex.Entry
}

// NewWriter compiles rules. The indexes in first are checked for conflicts
// before the others.
func (s *Store) NewWriter(rules *plan.Rules, first []*catalog.Index, env *types.Env, frames Frames) (*Writer, error) {
	table, err := OpenTable(rules.Catalog, rules.Table)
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
	w.ruleInputs = columnsRead(table, exprs...)
	for _, rule := range rules.Indexes {
		x := newIndexer(table, rule, w.frame)
		switch {
		case rule.Index.Kind == catalog.Graph:
			w.graphs = append(w.graphs, &graphWriter{Indexer: x})
		case slices.ContainsFunc(first, func(i *catalog.Index) bool { return i.OID == rule.Index.OID }):
			w.trees = slices.Insert(w.trees, 0, x)
		default:
			w.trees = append(w.trees, x)
		}
	}
	w.Rows.LogVectors = len(w.graphs) > 0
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
	return w.validate(nil)
}

// Insert writes prepared rows, all or none. What it returns gives their ids,
// and is valid until the next call.
func (w *Writer) Insert(ctx context.Context, txn *rowstore.Txn, rows [][]types.Value) ([]rowstore.NewRow, error) {
	w.batch = w.batch[:0]
	w.fresh.reset()
	w.clearPending()
	for i, values := range rows {
		copy(w.frame.Slots, values)
		start := len(w.fresh.entries)
		for _, x := range w.trees {
			if err := x.addEntries(&w.fresh); err != nil {
				return nil, err
			}
		}
		for _, g := range w.graphs {
			// Until the rows have ids, an entry carries its row's position.
			if err := g.collect(uint64(i)); err != nil {
				return nil, err
			}
		}
		w.batch = append(w.batch, rowstore.NewRow{Values: values, Entries: w.fresh.entries[start:]})
	}
	if err := w.admit(); err != nil {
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
	for _, g := range w.graphs {
		for i := range g.pending {
			row := &w.batch[g.pending[i].Row]
			g.pending[i].Row, g.pending[i].ID = uint64(row.ID), row.Stamp
		}
	}
	return w.batch, w.index(ctx, logged)
}

// Delete removes row, unless the outcome says that another got there first.
func (w *Writer) Delete(ctx context.Context, txn *rowstore.Txn, snapshot *rowstore.Snapshot, row *rowstore.Row) (rowstore.Outcome, error) {
	w.frame.SetContext(ctx)
	for _, x := range w.trees {
		if err := w.Load(snapshot, row, x.Inputs); err != nil {
			return 0, err
		}
	}
	w.spread(row, w.frame.Slots)
	w.old.reset()
	for _, x := range w.trees {
		if err := x.addEntries(&w.old); err != nil {
			return 0, err
		}
	}
	return txn.Delete(ctx, &w.Rows, row, w.old.entries)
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
	for _, g := range w.graphs {
		g.pending = g.pending[:0]
	}
}

// collect notes the entry, if any, of the row in the frame.
func (g *graphWriter) collect(row uint64) error {
	v, err := g.vector()
	if err != nil || v.IsNull() {
		return err
	}
	raw, err := g.graphBytes(v)
	if err == nil {
		g.pending = append(g.pending, vecindex.Entry{Row: row, Vector: raw})
	}
	return err
}

// admit refuses, before any row is written, what the graphs have no memory for.
func (w *Writer) admit() error {
	for _, g := range w.graphs {
		if index := w.store.graphAt(g.def, following); index != nil && len(g.pending) > 0 {
			if err := index.Admit(len(g.pending)); err != nil {
				return err
			}
		}
	}
	return nil
}

// index inserts the pending entries, which were logged from the given position
// on. A graph that is being rebuilt gets them from the log instead.
func (w *Writer) index(ctx context.Context, logged uint64) error {
	if !slices.ContainsFunc(w.graphs, func(g *graphWriter) bool { return len(g.pending) > 0 }) {
		return nil
	}
	w.store.writers.enter(w, logged)
	defer w.store.writers.leave(w)
	for _, g := range w.graphs {
		if index := w.store.graphAt(g.def, following); index != nil && len(g.pending) > 0 {
			if err := index.Insert(ctx, g.pending...); err != nil && !w.store.Lost(g.def, index, err) {
				return err
			}
		}
	}
	return nil
}

// Shrink lets go of the buffers that a large batch has grown.
func (w *Writer) Shrink() {
	w.batch, w.fresh = nil, entryList{}
	for _, g := range w.graphs {
		g.pending = nil
	}
}
