package plpgsql

import (
	"yisql/executor/internal/run"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

func init() { statementParsers["return"] = (*parser).returnStatement }

// output is where a call's result goes.
type output struct {
	result plan.Typed
	// columns is set if the result is a row whose fields the caller knows. Then emit
	// takes those, and otherwise one value.
	columns shape
	emit    func([]types.Value) error
	// returned is what RETURN gave. Its Type is nil until then.
	returned datum
}

var returning = &jump{}

// returnValue is RETURN, or RETURN NEXT.
type returnValue struct {
	value *query
	next  bool
}

func (p *parser) returnStatement() action {
	p.take()
	function := p.routine.function
	if p.ahead.is("next") || p.ahead.is("query") {
		return p.returnRows()
	}
	refuse := func(code pgerr.Code, where string) {
		if !p.ahead.is(";") {
			p.fail(code, "RETURN cannot have a parameter in %s", where)
		}
	}
	switch {
	case function.ReturnsSet:
		refuse(pgerr.DatatypeMismatch, "function returning set")
	case function.Procedure:
		refuse(pgerr.SyntaxError, "a procedure")
	case function.Result == types.Void.OID:
		refuse(pgerr.DatatypeMismatch, "function returning void")
	case p.routine.outputs != nil:
		refuse(pgerr.DatatypeMismatch, "function with OUT parameters")
	default:
		return &returnValue{value: p.expression(";")}
	}
	return &returnValue{}
}

func (p *parser) returnRows() action {
	word := p.take()
	switch {
	case !p.routine.function.ReturnsSet && word.is("next"):
		p.fail(pgerr.DatatypeMismatch, "cannot use RETURN NEXT in a non-SETOF function")
	case !p.routine.function.ReturnsSet:
		p.fail(pgerr.DatatypeMismatch, "cannot use RETURN QUERY in a non-SETOF function")
	case word.is("query"):
		return &returnQuery{p.rowSource(";")}
	case p.routine.outputs == nil:
		return &returnValue{value: p.expression(";"), next: true}
	case !p.ahead.is(";"):
		p.fail(pgerr.DatatypeMismatch, "RETURN NEXT cannot have a parameter in function with OUT parameters")
	}
	return &returnValue{next: true}
}

func (r *returnValue) name() string {
	if r.next {
		return "RETURN NEXT"
	}
	return "RETURN"
}

func (r *returnValue) run(f *frame) (_ *jump, err error) {
	var result datum
	if r.value != nil {
		if result, err = f.evaluate(r.value); err != nil {
			return nil, err
		}
	}
	switch {
	case !r.next:
		f.returned = result
		return returning, nil
	case r.value == nil:
		return nil, f.emitOutputs()
	}
	return nil, f.emitValue(result)
}

// finish passes on the result of a routine that has ended.
func (f *frame) finish() error {
	switch function := f.routine.function; {
	case function.ReturnsSet:
		return nil
	case f.routine.outputs != nil:
		return f.emitOutputs()
	case function.Result == types.Void.OID:
		return f.emitOne(run.Void)
	case f.returned.Type == nil:
		return pgerr.New(pgerr.NoReturnStatement, "control reached end of function without RETURN")
	}
	return f.emitValue(f.returned)
}

func (f *frame) emitOne(value types.Value) error {
	start := len(f.stack)
	defer f.pop(start)
	f.stack = append(f.stack, value)
	return f.emit(f.stack[start:])
}

// emitOutputs passes on the OUT parameters.
func (f *frame) emitOutputs() error {
	start := len(f.stack)
	defer f.pop(start)
	for _, d := range f.routine.outputs {
		value, err := f.read(target{variable: d})
		if err != nil {
			return err
		}
		if len(f.routine.outputs) == 1 && !f.routine.function.Procedure {
			return f.emitValue(value)
		}
		f.stack = append(f.stack, value.value)
	}
	return f.emit(f.stack[start:])
}

func (f *frame) emitValue(d datum) error {
	switch {
	case !f.result.Type.IsRecord():
		value, err := f.convert(d, f.result)
		if err != nil {
			return err
		}
		return f.emitOne(value)
	case d.value.IsNull() && !f.routine.function.ReturnsSet:
		return nil
	case d.value.IsNull():
		return f.emit(make([]types.Value, max(len(f.columns), 1)))
	case !d.Type.IsRecord():
		return pgerr.New(pgerr.DatatypeMismatch, "cannot return non-composite value from function returning composite type")
	case f.columns == nil:
		return f.emitOne(d.value)
	}
	row, err := f.conformed(d.value, f.columns, "returned record type does not match expected record type")
	if err != nil {
		return err
	}
	return f.emit(row)
}

// conformed returns the fields of a record, which must have the wanted types.
func (f *frame) conformed(record types.Value, wanted shape, complaint string) ([]types.Value, error) {
	given, row := takeApart(f.runner.Catalog(), record)
	if err := checkShape(given, wanted, complaint); err != nil {
		return nil, err
	}
	return row, f.fit(row, given, wanted)
}

func checkShape(given, wanted shape, complaint string) error {
	if len(given) != len(wanted) {
		return pgerr.New(pgerr.DatatypeMismatch, "%s", complaint).
			WithDetail("Number of returned columns (%d) does not match expected column count (%d).", len(given), len(wanted))
	}
	for i, c := range given {
		if c.Declared().OID != wanted[i].Declared().OID && c.Type != types.Unknown {
			return pgerr.New(pgerr.DatatypeMismatch, "%s", complaint).
				WithDetail("Returned type %s does not match expected type %s in column %d.",
					c.Declared().Format(c.Mod), wanted[i].Declared().Format(wanted[i].Mod), i+1)
		}
	}
	return nil
}

// fit converts, in place, a row that has passed checkShape.
func (f *frame) fit(row []types.Value, given, wanted shape) (err error) {
	for i := 0; i < len(row) && err == nil; i++ {
		row[i], err = f.convert(datum{given[i].Typed, row[i]}, wanted[i].Typed)
	}
	return err
}

type returnQuery struct{ source }

func (*returnQuery) name() string { return "RETURN QUERY" }

func (q *returnQuery) run(f *frame) (*jump, error) {
	wanted := f.columns
	if wanted == nil && f.result.Type == types.Record {
		return nil, pgerr.New(pgerr.FeatureNotSupported, "set-valued function called in context that cannot accept a set")
	}
	if wanted == nil {
		wanted = shape{{Typed: f.result}}
	}
	defer f.unwind(f.mark())
	var r rows
	defer r.close()
	if err := q.startRows(f, &r, pgerr.SyntaxError); err != nil {
		return nil, err
	}
	if err := checkShape(r.columns, wanted, "structure of query does not match function result type"); err != nil {
		return nil, err
	}
	for start := len(f.stack); ; f.pop(start) {
		row, ok, err := r.next(f)
		if err != nil {
			return nil, err
		}
		if !ok {
			break
		}
		f.stack = append(f.stack, row...)
		row = f.stack[start:]
		if err := f.fit(row, r.columns, wanted); err != nil {
			return nil, err
		}
		if err := f.emit(row); err != nil {
			return nil, err
		}
	}
	f.rowCount = r.count
	f.setFound(r.count > 0)
	return nil, nil
}
