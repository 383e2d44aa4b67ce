package plpgsql

import (
	"context"

	"yisql/executor/internal/run"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

// Trigger is one firing of a trigger.
type Trigger struct {
	Function catalog.OID
	Name     string
	Table    *catalog.Table
	// When and Op are TG_WHEN and TG_OP.
	When, Op string
	Args     []string
	// Old and New have a value for each of Table.Columns, or are nil. Both are for a whole statement.
	Old, New []types.Value
}

type triggerVariables struct {
	old, fresh                                                *declaration
	name, when, level, op, relID, table, schema, count, words *declaration
}

// declareTriggerVariables takes the table 0 for a function that is only being checked.
func (p *parser) declareTriggerVariables(table catalog.OID) *triggerVariables {
	var row typeName
	if table != 0 {
		row.oid = catalog.RowTypeOID(table)
	}
	t := &triggerVariables{
		fresh:  p.declare(&declaration{name: "new", typeName: row}),
		old:    p.declare(&declaration{name: "old", typeName: row}),
		name:   p.declare(scalar("tg_name", types.Name)),
		when:   p.declare(scalar("tg_when", types.Text)),
		level:  p.declare(scalar("tg_level", types.Text)),
		op:     p.declare(scalar("tg_op", types.Text)),
		relID:  p.declare(scalar("tg_relid", types.Oid)),
		table:  p.declare(scalar("tg_table_name", types.Name)),
		schema: p.declare(scalar("tg_table_schema", types.Name)),
		count:  p.declare(scalar("tg_nargs", types.Int4)),
		words:  p.declare(scalar("tg_argv", types.Text.Array)),
	}
	p.alias("tg_relname", t.table)
	return t
}

// Fire calls a trigger's function. For a BEFORE ROW trigger it returns the row to go on
// with, laid out as New is, or nil to skip the write. For any other it returns nil.
func Fire(ctx context.Context, r *run.Runner, t *Trigger) (row []types.Value, _ error) {
	function := catalog.Get[*catalog.Function](r.Catalog(), t.Function)
	if function == nil {
		return nil, pgerr.New(pgerr.UndefinedFunction, `the function of trigger "%s" has been dropped`, t.Name)
	}
	s := sessionOf(r)
	parsed, err := s.routineOf(ctx, routineKey{function, t.Table.OID})
	if err != nil {
		return nil, err
	}
	f := s.newFrame(ctx, parsed)
	defer f.free()
	err = r.Within(function, func() error {
		if err := f.takeTrigger(t); err != nil {
			return err
		}
		if err := f.runBody(); err != nil {
			return err
		}
		if row, err = f.triggerResult(t); err != nil {
			return f.locate(err)
		}
		return nil
	})
	return row, err
}

func (f *frame) takeTrigger(t *Trigger) error {
	v, level := f.routine.trigger, "ROW"
	if t.Old == nil && t.New == nil {
		level = "STATEMENT"
	}
	f.set(v.name, types.Name, types.TextValue(t.Name))
	f.setText(v.when, t.When)
	f.setText(v.level, level)
	f.setText(v.op, t.Op)
	f.set(v.relID, types.Oid, types.IntValue(int64(t.Table.OID)))
	f.set(v.table, types.Name, types.TextValue(t.Table.Name))
	f.set(v.schema, types.Name, types.TextValue(f.runner.Catalog().SchemaName(t.Table.Parent)))
	f.set(v.count, types.Int4, types.IntValue(int64(len(t.Args))))
	f.set(v.words, types.Text.Array, types.Null)
	if len(t.Args) > 0 {
		words := make([]types.Value, len(t.Args))
		for i, arg := range t.Args {
			words[i] = types.TextValue(arg)
		}
		f.set(v.words, types.Text.Array, types.ZeroBasedArray(words))
	}
	if err := f.takeRow(v.old, t.Old); err != nil {
		return err
	}
	return f.takeRow(v.fresh, t.New)
}

func (f *frame) takeRow(d *declaration, row []types.Value) error {
	if err := f.reset(d); err != nil || row == nil {
		return err
	}
	v := &f.variables[d.index]
	v.fields = make([]types.Value, len(v.shape))
	for i, column := range v.Type.Columns {
		if column.Position < len(row) {
			v.fields[i] = row[column.Position]
		}
	}
	return nil
}

func (f *frame) triggerResult(t *Trigger) ([]types.Value, error) {
	switch returned := f.returned; {
	case returned.Type == nil:
		return nil, pgerr.New(pgerr.NoReturnStatement, "control reached end of trigger procedure without RETURN")
	case returned.value.IsNull():
		return nil, nil
	case !returned.Type.IsRecord():
		return nil, pgerr.New(pgerr.DatatypeMismatch, "cannot return non-composite value from function returning composite type")
	case t.When != "BEFORE" || t.Old == nil && t.New == nil:
		return nil, nil
	}
	fresh := &f.variables[f.routine.trigger.fresh.index]
	fields, err := f.conformed(f.returned.value, fresh.shape, "returned row structure does not match the structure of the triggering table")
	if err != nil {
		return nil, err
	}
	row := make([]types.Value, len(t.Table.Columns))
	for i, column := range fresh.Type.Columns {
		row[column.Position] = fields[i]
	}
	return row, nil
}
