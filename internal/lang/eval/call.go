package eval

import (
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// Apply returns the function of e, for arguments that the caller computes.
func (f *Frame) Apply(e *plan.Call) func(args []types.Value) (types.Value, error) {
	return f.applyAt(f.newSite(), e)
}

func (f *Frame) applyAt(s *site, e *plan.Call) func(args []types.Value) (types.Value, error) {
	call, fn, strict := f.callAt(s, e.Args, e.Type), e.Function, !e.Function.CalledOnNull
	if fn.SeesDomains {
		for i, arg := range e.Args {
			call.Args[i] = arg.Result().Declared()
		}
	}
	return func(args []types.Value) (types.Value, error) {
		size := 0
		for _, arg := range args {
			if strict && arg.IsNull() {
				return types.Null, nil
			}
			size += len(arg.Text())
		}
		if err := f.spend(size); err != nil {
			return types.Null, err
		}
		if size >= builtin.LargeArguments {
			return call.EvalLarge(fn, args)
		}
		return fn.Eval(call, args)
	}
}

func (f *Frame) call(e *plan.Call) Func {
	if len(e.Args) == 2 && !e.Function.CalledOnNull {
		return f.binary(e)
	}
	args, s := f.operands(e.Args)
	apply := f.applyAt(s, e)
	return func() (types.Value, error) {
		values, err := args.Eval()
		if err != nil {
			return types.Null, err
		}
		v, err := apply(values)
		if err != nil {
			return types.Null, err
		}
		return v, s.made(v, values)
	}
}

// binary is call without its loops, for operators: most of what a filter runs.
func (f *Frame) binary(e *plan.Call) Func {
	left, leftSite := f.operand(e.Args[0])
	right, rightSite := f.operand(e.Args[1])
	s := f.newSite(leftSite, rightSite)
	call, fn, args := f.callAt(s, e.Args, e.Type), e.Function, make([]types.Value, 2)
	f.forgets = append(f.forgets, func() { clear(args) })
	return func() (types.Value, error) {
		a, err := left()
		if err != nil {
			return types.Null, err
		}
		b, err := right()
		if err != nil || a.IsNull() || b.IsNull() {
			return types.Null, err
		}
		size := len(a.Text()) + len(b.Text())
		if err := f.meter.Spend(f.ctx, work(size)); err != nil { // spend, which is not inlined
			return types.Null, err
		}
		args[0], args[1] = a, b
		var v types.Value
		if size < builtin.LargeArguments {
			v, err = fn.Eval(call, args)
		} else {
			v, err = call.EvalLarge(fn, args)
		}
		if err != nil {
			return types.Null, err
		}
		return v, s.made(v, args)
	}
}

func (f *Frame) invoke(e *plan.Invoke) Func {
	fn := f.plans.Invoke(e)
	s := f.newSite()
	return func() (types.Value, error) {
		v, err := fn()
		if err != nil {
			return types.Null, err
		}
		return v, s.made(v, nil)
	}
}

func (f *Frame) cast(e *plan.Cast) Func {
	arg := e.Arg
	if e.Function != nil {
		arg = &plan.Call{Typed: e.Typed, Function: e.Function, Args: []plan.Expr{arg}}
	}
	if e.Mod == types.NoMod {
		return f.Compile(arg)
	}
	return f.call(&plan.Call{Typed: e.Typed, Function: builtin.Fitting(e.Type, e.Mod, e.Explicit), Args: []plan.Expr{arg}})
}
