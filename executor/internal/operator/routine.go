package operator

import (
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/eval"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/internal/store/rowstore"
)

// RoutineCall is a call of a function or a procedure whose body the runner plans.
type RoutineCall struct {
	Function *catalog.Function
	Args     []types.Value
	Result   plan.Typed
	// Columns is set if the result is a row whose fields are known.
	Columns []plan.ResultColumn
	// Emit takes each result: a value for each of Columns, or else a single one. A
	// function that returns no set may leave it uncalled for NULL.
	Emit func(row []types.Value) error
	// Snapshot is what the calling statement sees, unless the function is volatile.
	Snapshot  *rowstore.Snapshot
	MayCommit bool
}

// routineInvoker is invoker for a function whose body is not in the plan.
func (p *Program) routineInvoker(e *plan.Invoke) func(emit func([]types.Value) error) error {
	args := p.frame.List(e.Args)
	p.rereads = p.rereads || e.Volatile
	return func(emit func([]types.Value) error) error {
		params, err := args.Eval()
		if err != nil || e.Strict && eval.HasNull(params) {
			return err
		}
		call := RoutineCall{Function: e.Routine, Args: params, Result: e.Typed, Columns: e.Columns, Emit: emit}
		if !e.Volatile {
			call.Snapshot = p.Snapshot
		}
		return p.env.Host.CallRoutine(call)
	}
}

func (p *Program) routineValue(e *plan.Invoke) eval.Func {
	run := p.routineInvoker(e)
	var result types.Value
	keep := func(row []types.Value) (err error) {
		if e.Columns == nil {
			result = row[0]
		} else {
			result, err = RecordOf(e.Columns, row)
		}
		return err
	}
	return func() (types.Value, error) {
		err := run(keep)
		value := result
		result = types.Null
		return value, err
	}
}

// routineRows returns what adds a call's rows to a list.
func (p *Program) routineRows(e *plan.Invoke, rows *rowList) func() error {
	run := p.routineInvoker(e)
	return func() error {
		err := run(rows.add)
		if err == nil && rows.count == 0 && !e.Routine.ReturnsSet {
			return rows.add(make([]types.Value, max(len(e.Columns), 1)))
		}
		return err
	}
}

// RecordOf puts a row together.
func RecordOf(columns []plan.ResultColumn, row []types.Value) (types.Value, error) {
	fieldTypes, names := make([]*types.Type, len(columns)), make([]string, len(columns))
	for i, c := range columns {
		fieldTypes[i], names[i] = c.Declared(), c.Name
	}
	if err := builtin.CheckMembers(fieldTypes, row); err != nil {
		return types.Null, err
	}
	return types.RecordValue(fieldTypes, names, row), nil
}
