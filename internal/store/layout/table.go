package layout

import (
	"slices"

	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/internal/store/rowstore"
)

// Table reads stored rows as the catalog now defines them.
type Table struct {
	Def *catalog.Table
	// Catalog resolves the types in Def.
	Catalog *catalog.Catalog
	Rows    rowstore.Table
	// missing holds, per column, the value of rows written before it was added.
	missing []types.Value
}

// Open prepares def for reading.
func Open(c *catalog.Catalog, def *catalog.Table) (*Table, error) {
	t := &Table{
		Def:     def,
		Catalog: c,
		Rows:    rowstore.Table{Space: rowstore.Space(def.Space), Detached: make([]bool, len(def.Columns))},
		missing: make([]types.Value, len(def.Columns)),
	}
	if def.Materialized != nil {
		t.Rows.FilledBy = rowstore.TxnID(def.Materialized.FilledBy)
	}
	for i, column := range def.Columns {
		t.Rows.Detached[i] = column.Detached
		if column.Missing != nil && !column.Dropped {
			v, err := c.Type(column.Type.OID).ParseText(nil, *column.Missing)
			if err != nil {
				return nil, err
			}
			t.missing[i] = v
		}
	}
	return t, nil
}

// Value returns a column of row. A detached one must have been loaded.
func (t *Table) Value(row *rowstore.Row, column int) types.Value {
	if column < len(row.Values) {
		return row.Values[column]
	}
	return t.missing[column]
}

// Load fetches those of row's columns that are detached and not yet there.
func (t *Table) Load(snapshot *rowstore.Snapshot, row *rowstore.Row, columns []int) error {
	for _, column := range columns {
		if column < len(row.Values) && t.Rows.Detached[column] && row.Values[column].IsNull() {
			if err := snapshot.Load(&t.Rows, row, column); err != nil {
				return err
			}
		}
	}
	return nil
}

// Detached returns those of the columns that are stored apart from their row.
func (t *Table) Detached(columns []int) []int {
	var detached []int
	for _, column := range columns {
		if t.Rows.Detached[column] {
			detached = append(detached, column)
		}
	}
	return detached
}

// Spread copies every column of row into the slots of a frame.
func (t *Table) Spread(row *rowstore.Row, into []types.Value) {
	for column := range t.missing {
		into[column] = t.Value(row, column)
	}
}

// ColumnsRead lists the columns that expressions over the table's own frame read.
func (t *Table) ColumnsRead(exprs ...plan.Expr) []int {
	var columns []int
	for _, e := range exprs {
		if e == nil {
			continue
		}
		for _, slot := range plan.Reads(e) {
			if int(slot) < len(t.Def.Columns) {
				columns = append(columns, int(slot))
			}
		}
	}
	slices.Sort(columns)
	return slices.Compact(columns)
}
