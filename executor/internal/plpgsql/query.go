package plpgsql

import (
	"slices"

	"yisql/executor/internal/operator"
	"yisql/executor/internal/run"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/sql"
)

// query is an expression or a SQL statement in a body.
type query struct {
	text         string
	isExpression bool
	source       *sql.Statement
	names        visibility
	// latest is its plan, or nil.
	latest *planned
}

// planned is a plan, with the variables that are its parameters.
type planned struct {
	*run.Statement
	names visibility
	reads []read
	// indexes has the place of each target in reads.
	indexes map[target]int
	// frame is the one that it was last planned for.
	frame *frame

	// examined is the query of which isSimple says that it only computes a value.
	// Then idle is its program, unless that is running.
	examined *plan.Query
	isSimple bool
	idle     *operator.Program
}

// read is a parameter, with what the plan takes its variable to be.
type read struct {
	target
	// position is that of the field.
	position int
	typed    plan.Typed
	shape    shape
}

// Conflict implements plan.Variables.
func (p *planned) Conflict() plan.Conflict { return p.frame.routine.conflict }

// Has implements plan.Variables.
func (p *planned) Has(name []string) bool {
	d, rest := p.names.find(name)
	return d != nil && (len(rest) == 0 || len(rest) == 1 && p.frame.variables[d.index].isRow())
}

// Param implements plan.Variables.
func (p *planned) Param(name []string, spread bool) (_ *plan.Param, fields []plan.ResultColumn, err error) {
	d, rest := p.names.find(name)
	v := &p.frame.variables[d.index]
	r := read{target: target{variable: d}, typed: v.Typed, shape: v.shape}
	t := v.Typed
	switch {
	case len(rest) > 0:
		r.field = rest[0]
		if r.position, err = v.position(d.name, r.field); err != nil {
			return nil, nil, err
		}
		t = v.shape[r.position].Typed
	case spread && v.anyRow && v.shape == nil:
		return nil, nil, errUnassigned(d.name)
	default:
		fields = v.shape
	}
	index, known := p.indexes[r.target]
	if !known {
		index = len(p.reads)
		p.reads, p.indexes[r.target] = append(p.reads, r), index
	}
	return &plan.Param{Typed: t, Index: index}, fields, nil
}

// suits reports whether a frame's variables have the types that were planned for.
func (p *planned) suits(f *frame) bool {
	for i := range p.reads {
		r := &p.reads[i]
		v := &f.variables[r.variable.index]
		if !sameType(v.Typed, r.typed) || !v.shape.equal(r.shape) {
			return false
		}
	}
	return true
}

// prepare returns a plan that is valid, and pushes its arguments. The caller must pop them.
func (f *frame) prepare(q *query) (*planned, []types.Value, error) {
	p, err := f.validPlan(q)
	if err != nil {
		return nil, nil, err
	}
	start := len(f.stack)
	for i := range p.reads {
		r := &p.reads[i]
		v := &f.variables[r.variable.index]
		value := v.value
		if r.field != "" {
			value = v.field(r.position)
		} else if v.fields != nil {
			if value, err = v.whole(); err != nil {
				return nil, nil, err
			}
		}
		f.stack = append(f.stack, value)
	}
	return p, slices.Clip(f.stack[start:]), nil
}

func (f *frame) validPlan(q *query) (*planned, error) {
	for {
		p := q.latest
		if p == nil || !f.runner.IsCurrent(p.Statement) || !p.suits(f) {
			p = &planned{names: q.names, indexes: map[target]int{}, frame: f}
			var err error
			if p.Statement, err = run.Plan(f.runner.Environment(), q.source.With(p), nil); err != nil {
				return nil, err
			}
			q.latest = p
		}
		if p.isSimple {
			return p, nil
		}
		p.frame = f
		err := f.runner.Revalidate(f.ctx, p.Statement)
		if !run.ChangedResult(err) {
			return p, err
		}
		q.latest = nil // a definition came while it waited for a lock
	}
}

// explain adds the text of a query to the context of its error.
func (q *query) explain(err error) error {
	switch {
	case err == nil:
		return nil
	case q.isExpression:
		return withContext(err, `SQL expression "`+q.text+`"`)
	}
	return withContext(err, `SQL statement "`+q.text+`"`)
}

// evaluate computes an expression.
func (f *frame) evaluate(q *query) (datum, error) {
	defer f.pop(len(f.stack))
	p, args, err := f.prepare(q)
	if err != nil {
		return datum{}, err
	}
	if count := len(p.Query.Columns); count != 1 {
		return datum{}, pgerr.New(pgerr.SyntaxError, "query returned %d columns", count)
	}
	result := datum{Typed: p.Query.Columns[0].Typed}
	result.value, err = f.compute(p, args)
	if p.isSimple {
		return result, err
	}
	return result, q.explain(err)
}

func (f *frame) evaluateAs(q *query, t *types.Type) (types.Value, error) {
	result, err := f.evaluate(q)
	if err != nil {
		return types.Null, err
	}
	return f.convert(result, typed(t))
}

// holds reports whether a condition is true. A nil one is.
func (f *frame) holds(condition *query) (bool, error) {
	if condition == nil {
		return true, nil
	}
	value, err := f.evaluateAs(condition, types.Bool)
	return err == nil && value.Bool(), err
}

// compute runs a query of one column, which may give one row or none.
func (f *frame) compute(p *planned, args []types.Value) (types.Value, error) {
	if q := p.Query; p.examined != q {
		p.examined, p.isSimple = q, isSimple(q)
	}
	if p.isSimple {
		return f.computeSimple(p, args)
	}
	var rows rows
	defer rows.close()
	if err := rows.open(f, p.Statement, args); err != nil {
		return types.Null, err
	}
	row, ok, err := rows.next(f)
	if !ok {
		return types.Null, err
	}
	value := row[0]
	if _, more, err := rows.next(f); !more {
		return value, err
	}
	return types.Null, pgerr.New(pgerr.CardinalityViolation, "query returned more than one row")
}

// isSimple reports whether a query needs neither locks nor a snapshot.
func isSimple(q *plan.Query) bool {
	simple := plan.IsOneRow(q.Root) && len(q.Tables) == 0
	plan.Walk(q.Output[0], func(e plan.Expr) bool {
		switch e.(type) {
		case *plan.Subquery, *plan.Invoke:
			simple = false
		}
		return simple
	})
	return simple
}

func (f *frame) computeSimple(p *planned, args []types.Value) (_ types.Value, err error) {
	if err := f.runner.Authorize(f.ctx, p.Query); err != nil {
		return types.Null, err
	}
	program := p.idle
	p.idle = nil
	if program == nil {
		if program, err = operator.Compile(&f.runner.Operators, p.Query, false); err != nil {
			return types.Null, err
		}
	}
	defer program.Stop()
	if err := program.Start(f.ctx, operator.Execution{Params: args}); err != nil {
		return types.Null, err
	}
	row, _, err := program.Next(f.ctx)
	p.idle = program
	if err != nil {
		return types.Null, err
	}
	return row[0], nil
}

// convert casts as an assignment does or, where that has no cast, through text.
func (f *frame) convert(given datum, to plan.Typed) (types.Value, error) {
	switch {
	case given.Typed == to:
		return given.value, nil
	case to.Domain != nil:
	case given.value.IsNull(), given.Type.OID == to.Type.OID && (to.Mod == types.NoMod || to.Mod == given.Mod):
		return given.value, nil
	}
	conversion, err := f.conversion(given.Typed, to)
	if err == nil {
		err = f.runner.LockTables(f.ctx, conversion.Query)
	}
	if err != nil {
		return types.Null, err
	}
	start := len(f.stack)
	defer f.pop(start)
	f.stack = append(f.stack, given.value)
	return f.compute(conversion, slices.Clip(f.stack[start:]))
}

// text returns a value as a client would see it, or null in the place of NULL.
func (f *frame) text(d datum, null string) string {
	if d.value.IsNull() {
		return null
	}
	return types.BytesValue(d.Type.AppendText(&f.runner.Types, nil, d.value)).Text()
}
