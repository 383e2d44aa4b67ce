package operator

import (
	"cmp"

	"yisql/internal/lang/builtin"
	"yisql/internal/lang/eval"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// Invoke compiles the call of a user's function, as a single value.
func (p *Program) Invoke(e *plan.Invoke) eval.Func {
	if e.Routine != nil {
		return p.routineValue(e)
	}
	run := p.invoker(e)
	var names []string
	var fieldTypes []*types.Type
	if len(e.Body) > 0 {
		for _, column := range e.Body[len(e.Body)-1].Columns {
			names, fieldTypes = append(names, column.Name), append(fieldTypes, column.Declared())
		}
	}
	return func() (result types.Value, _ error) {
		var tooLarge error
		err := run(func(row []types.Value) bool {
			switch {
			case e.Type == types.Void:
			case len(row) == 1 && (!e.Type.IsRow() || fieldTypes[0] == e.Type):
				result = row[0]
			default:
				result, tooLarge = types.RecordValue(fieldTypes, names, row), builtin.CheckMembers(fieldTypes, row)
			}
			return false
		})
		return result, cmp.Or(err, tooLarge)
	}
}

// invoker returns what runs a function's statements, and passes on the rows of
// the last. As in PostgreSQL, only a volatile one sees newer data than its caller.
func (p *Program) invoker(e *plan.Invoke) func(row func([]types.Value) bool) error {
	args := p.frame.List(e.Args)
	body := make([]*Program, len(e.Body))
	for i, query := range e.Body {
		var err error
		if body[i], err = Compile(p.env, query, false); err != nil {
			p.fail(err)
		} else if e.Volatile && (len(query.Tables) > 0 || body[i].rereads) {
			p.rereads = true
		}
	}
	// A function's context is in its call site, whichever frame it stands in.
	site := p.frame.CallSite(nil, nil)
	return func(row func([]types.Value) bool) error {
		params, err := args.Eval()
		if err != nil || e.Strict && eval.HasNull(params) {
			return err
		}
		snapshot := p.Snapshot
		if e.Volatile {
			snapshot = nil
		}
		for i, statement := range body {
			emit := row
			if i < len(body)-1 {
				emit = func([]types.Value) bool { return true }
			}
			if err := p.env.Host.Nested(site.Context, statement, params, snapshot, emit); err != nil {
				return err
			}
		}
		return nil
	}
}
