package eval

import (
	"yisql/internal/plan"
	"yisql/internal/types"
)

// Apply returns the function of e, for arguments that the caller computes.
func (f *Frame) Apply(e *plan.Call) func(args []types.Value) (types.Value, error) {
	site, fn, strict := f.CallSite(e.Args, e.Type), e.Function.Eval, !e.Function.CalledOnNull
	return func(args []types.Value) (types.Value, error) {
		if strict && HasNull(args) {
			return types.Null, nil
		}
		return fn(site, args)
	}
}

func (f *Frame) call(e *plan.Call) Func {
	if len(e.Args) == 2 && !e.Function.CalledOnNull {
		return f.binary(e)
	}
	args, apply := f.List(e.Args), f.Apply(e)
	return func() (types.Value, error) {
		values, err := args.Eval()
		if err != nil {
			return types.Null, err
		}
		return apply(values)
	}
}

// binary is call without its loops, for operators: most of what a filter runs.
func (f *Frame) binary(e *plan.Call) Func {
	left, right := f.Compile(e.Args[0]), f.Compile(e.Args[1])
	site, fn, args := f.CallSite(e.Args, e.Type), e.Function.Eval, make([]types.Value, 2)
	return func() (types.Value, error) {
		a, err := left()
		if err != nil {
			return types.Null, err
		}
		b, err := right()
		if err != nil || a.IsNull() || b.IsNull() {
			return types.Null, err
		}
		args[0], args[1] = a, b
		return fn(site, args)
	}
}

func (f *Frame) cast(e *plan.Cast) Func {
	var convert Func
	if e.Function == nil {
		convert = f.Compile(e.Arg)
	} else {
		convert = f.call(&plan.Call{Typed: e.Typed, Function: e.Function, Args: []plan.Expr{e.Arg}})
	}
	if e.Mod == types.NoMod {
		return convert
	}
	return func() (types.Value, error) {
		v, err := convert()
		if err != nil || v.IsNull() {
			return types.Null, err
		}
		return e.Type.Fit(v, e.Mod, e.Explicit)
	}
}
