package plpgsql

import (
	"context"
	"strconv"
	"strings"

	"yisql/executor/internal/operator"
	"yisql/executor/internal/run"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

func init() {
	run.HandleLanguage(catalog.PLpgSQL, callFunction)
	run.Handle(do)
}

// routine is the parsed body of a function, a procedure or a DO.
type routine struct {
	function *catalog.Function
	// name and signature are for the context of errors.
	name, signature string
	readOnly        bool
	conflict        plan.Conflict
	body            statement
	// bytes is the memory that it is counted for while it runs.
	bytes int64

	variables []*declaration
	// names counts those that have been declared.
	names int
	// The first variables are the parameters. One that is INOUT is in both lists.
	params          int
	inputs, outputs []*declaration
	found           *declaration
	trigger         *triggerVariables
}

func parseRoutine(ctx context.Context, c *catalog.Catalog, key routineKey) (*routine, error) {
	function := key.function
	r := &routine{function: function, name: function.Name, signature: signatureOf(c, function), readOnly: function.Volatility != "v"}
	p := &parser{lexer: lexer{source: function.Body}, routine: r, ctx: ctx}
	p.enter(function.Name, false)
	for i, param := range function.Parameters() {
		if _, taken := p.scope.names[param.Name]; taken {
			return nil, pgerr.New(pgerr.InvalidFunctionDefinition, `parameter name "%s" used more than once`, param.Name)
		}
		number := "$" + strconv.Itoa(i+1)
		d := p.declare(&declaration{name: number, typeName: typeName{oid: param.Type}, isScalar: !c.Type(param.Type).IsRecord()})
		if param.Name != "" {
			d.name = param.Name
			p.alias(d.name, d)
		}
		if param.IsInput() {
			r.inputs = append(r.inputs, d)
		}
		if param.IsOutput() {
			r.outputs = append(r.outputs, d)
		}
	}
	r.params = len(r.variables)
	if function.Result == types.Trigger.OID {
		r.trigger = p.declareTriggerVariables(key.table)
	}
	r.found = p.declare(scalar("found", types.Bool))
	return r, p.parse()
}

func signatureOf(c *catalog.Catalog, function *catalog.Function) string {
	if function.OID == 0 {
		return function.Name
	}
	args := make([]string, len(function.Args))
	for i, arg := range function.Args {
		args[i] = c.Type(arg.Type).String()
	}
	return types.QuoteIdent(function.Name) + "(" + strings.Join(args, ",") + ")"
}

// Check parses a function that is being defined, and looks up the types of its variables.
func Check(ctx context.Context, r *run.Runner, function *catalog.Function) error {
	parsed, err := sessionOf(r).parse(ctx, routineKey{function: function})
	if err != nil {
		return err
	}
	return parsed.checkTypes(r)
}

func (r *routine) checkTypes(runner *run.Runner) error {
	for _, d := range r.variables {
		if _, err := d.resolve(runner.Environment()); err != nil {
			return r.compiling(err, d.line)
		}
	}
	return nil
}

func (r *routine) compiling(err error, line int) error {
	return withContext(err, `compilation of PL/pgSQL function "`+r.name+`" near line `+strconv.Itoa(line))
}

func do(ctx context.Context, r *run.Runner, d *plan.Do, call run.Call) (run.Result, error) {
	s := sessionOf(r)
	function := &catalog.Function{Header: catalog.Header{Name: "inline_code_block"}, Result: types.Void.OID, Volatility: "v", Body: d.Body}
	parsed, err := s.parse(ctx, routineKey{function: function})
	if err != nil {
		return run.Result{}, err
	}
	if err := parsed.checkTypes(r); err != nil {
		return run.Result{}, err
	}
	f := s.newFrame(ctx, parsed)
	f.commits = r.MayCommit(call)
	defer f.free()
	return run.Done("DO", r.Within(function, f.runBody))
}

func callFunction(ctx context.Context, r *run.Runner, call operator.RoutineCall) error {
	if call.Function.Result == types.Trigger.OID {
		return pgerr.New(pgerr.FeatureNotSupported, "trigger functions can only be called as triggers")
	}
	s := sessionOf(r)
	parsed, err := s.routineOf(ctx, routineKey{function: call.Function})
	if err != nil {
		return err
	}
	f := s.newFrame(ctx, parsed)
	defer f.free()
	f.snapshot, f.commits = call.Snapshot, call.MayCommit
	f.output = output{result: call.Result, columns: call.Columns, emit: call.Emit}
	err = f.takeArguments(call.Args)
	if err == nil {
		if err := f.runBody(); err != nil {
			return err
		}
		err = f.finish()
	}
	if err != nil {
		return withContext(err, f.place())
	}
	return nil
}

// newFrame begins a call, which free must end.
func (s *session) newFrame(ctx context.Context, r *routine) *frame {
	f := &frame{session: s, ctx: ctx, routine: r, caller: s.innermost, variables: make([]variable, len(r.variables))}
	s.innermost, s.held = f, s.held+r.bytes
	f.set(r.found, types.Bool, types.BoolValue(false))
	return f
}

func (f *frame) free() {
	for i := range f.variables {
		f.discharge(&f.variables[i])
	}
	f.release(f.routine.bytes)
	f.innermost = f.caller
	*f = frame{} // the plans that were made for it still point here
}

func (f *frame) takeArguments(args []types.Value) error {
	for _, d := range f.routine.variables[:f.routine.params] {
		if err := f.reset(d); err != nil {
			return err
		}
	}
	for i, d := range f.routine.inputs {
		// A scalar is the caller's value, which has been counted already.
		if v := &f.variables[d.index]; !v.isRow() {
			v.value = args[i]
		} else if err := f.assignRecord(v, datum{v.Typed, args[i]}); err != nil {
			return err
		}
	}
	return nil
}

func (f *frame) runBody() error {
	f.current = &f.routine.body
	err := f.settle(f.ctx)
	if err == nil {
		_, err = f.routine.body.run(f)
	}
	if err != nil {
		return f.locate(err)
	}
	f.current = nil
	return nil
}
