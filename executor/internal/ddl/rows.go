package ddl

import (
	"slices"

	"yisql/executor/internal/run"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/sql"
)

// scanFor reads the columns of a table that expressions need, column i into slot i.
func (r *definer) scanFor(table *catalog.Table, exprs ...plan.Expr) *plan.Scan {
	scan := &plan.Scan{Catalog: r.catalog(), Table: table, Alias: table.Name, Slots: noSlots(len(table.Columns)), RowSlot: plan.NoSlot}
	for _, e := range exprs {
		for _, slot := range plan.Reads(e) {
			scan.Slots[slot] = slot
		}
	}
	return scan
}

func noSlots(n int) []plan.Slot { return slices.Repeat([]plan.Slot{plan.NoSlot}, n) }

func (r *definer) columnValue(table *catalog.Table, position int) plan.Expr {
	column := &table.Columns[position]
	return &plan.Column{
		Typed: plan.TypeOf(r.catalog().Type(column.Type.OID), column.Type.Mod), Slot: plan.Slot(position), Name: column.Name,
	}
}

func is(e plan.Expr, value types.Value) plan.Expr {
	return &plan.Is{Typed: plan.Typed{Type: types.Bool, Mod: types.NoMod}, Arg: e, Value: value}
}

func insertion(rules *plan.Rules, input plan.Node, values []plan.Expr, slots int) *plan.Query {
	target := plan.Target{Rules: rules, Slots: noSlots(len(rules.Table.Columns)), RowSlot: plan.NoSlot}
	return &plan.Query{Verb: "INSERT", Root: &plan.Insert{Target: target, Input: input, Values: values}, Slots: slots}
}

// forbid returns violation if any row of the table meets the condition.
func (r *definer) forbid(table *catalog.Table, condition plan.BoundClause, violation *pgerr.Error) error {
	scan := r.scanFor(table, condition.Value)
	scan.Filter = condition.Value
	violation.Table = table.Name
	query := &plan.Query{Verb: "SELECT", Root: scan, Slots: condition.Slots, Output: []plan.Expr{}, Functions: condition.Functions}
	return r.scan(query, func([]types.Value) error { return violation })
}

func (r *definer) validateNotNull(table *catalog.Table, position int) error {
	name := table.Columns[position].Name
	violation := pgerr.New(pgerr.NotNullViolation, `column "%s" of relation "%s" contains null values`, name, table.Name)
	violation.Column = name
	isNull := is(r.columnValue(table, position), types.Null)
	return r.forbid(table, plan.BoundClause{Value: isNull, Slots: len(table.Columns)}, violation)
}

func (r *definer) validateCheck(table *catalog.Table, check *catalog.Constraint) error {
	bound, err := r.bind(plan.Clause{Purpose: plan.CheckClause, Text: check.Check, Table: table})
	if err != nil {
		return err
	}
	violation := pgerr.New(pgerr.CheckViolation, `check constraint "%s" of relation "%s" is violated by some row`, check.Name, table.Name)
	violation.Constraint = check.Name
	bound.Value = is(bound.Value, types.BoolValue(false))
	return r.forbid(table, bound, violation)
}

// evaluate computes a clause that reads no column.
func (r *definer) evaluate(bound plan.BoundClause) (value types.Value, err error) {
	query := &plan.Query{
		Verb: "SELECT", Root: &plan.Values{Rows: [][]plan.Expr{{}}}, Slots: bound.Slots, Output: []plan.Expr{bound.Value},
		Functions: bound.Functions,
	}
	err = r.scan(query, func(row []types.Value) error {
		value = row[0]
		return nil
	})
	return value, err
}

// rewrite copies the rows of old into new storage, in the shape that the catalog
// now gives the table. The columns in computed get those values, which read a
// row of old. Of the constraints it checks only those that indexes enforce.
func (r *definer) rewrite(old *catalog.Table, computed map[int]plan.BoundClause) error {
	if err := r.renewStorage(old.OID); err != nil {
		return err
	}
	table := catalog.Clone(r.table(old.OID))
	table.Constraints = slices.DeleteFunc(table.Constraints, func(c catalog.Constraint) bool { return c.Kind == catalog.Check })
	rules, err := sql.Rules(r.session.Environment(), table)
	if err != nil {
		return err
	}
	rules.Indexes = nil
	functions := rules.Functions
	values, slots := make([]plan.Expr, len(rules.Table.Columns)), len(rules.Table.Columns)
	for position := range values {
		column := &rules.Table.Columns[position]
		column.NotNull = false
		if bound, ok := computed[position]; ok {
			values[position], slots = bound.Value, max(slots, bound.Slots)
			functions = append(functions, bound.Functions...)
		} else if !column.Dropped && !column.Generated {
			values[position] = r.columnValue(old, position)
		}
	}
	insert := insertion(rules, r.scanFor(old, values...), values, slots)
	insert.Functions = functions
	if err := r.scan(insert, nil); err != nil {
		return err
	}
	return r.rebuildIndexes(old.OID)
}

// renewStorage leaves a table without rows; its indexes must then be rebuilt.
func (r *definer) renewStorage(table catalog.OID) error {
	return edit(r, table, func(table *catalog.Table) error {
		table.Space = 0
		for i := range table.Columns {
			table.Columns[i].Missing = nil
		}
		return nil
	})
}

// scan runs a validation or a rewrite. Whatever the isolation level, it sees all
// committed rows and this transaction's own. It reads the very tables in the plan,
// replaced or not, and checks no foreign keys.
func (r *definer) scan(query *plan.Query, sink run.Sink) error {
	_, err := r.session.RunQuery(r.ctx, run.Bound(query), run.Call{Purpose: run.Rewriting, Latest: true}, sink)
	return err
}

// execute runs the user's own query, of CREATE TABLE AS, and counts its rows.
func (r *definer) execute(query *plan.Query) (int64, error) {
	return r.session.Run(r.ctx, run.Bound(query), run.Call{Args: r.args}, nil)
}
