package planner

import (
	"errors"
	"slices"

	"yisql/internal/lang/builtin"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

func simplifyTree(n plan.Node) {
	for _, e := range plan.ExpressionRefs(n) {
		*e = simplify(*e)
	}
	for _, input := range plan.Inputs(n) {
		simplifyTree(input)
	}
}

// simplify folds constants and gives conditions the forms that indexes match.
// What fails to fold is left to fail if it is ever evaluated.
func simplify(e plan.Expr) plan.Expr {
	switch e.(type) {
	case nil, *plan.Const, *plan.Column, *plan.Param:
		return e
	}
	switch e := plan.MapOperands(e, simplify).(type) {
	case *plan.Cast:
		return foldCast(e)
	case *plan.Call:
		return foldOperator(e)
	case *plan.Array:
		if values, ok := constants(e.Elements); ok && !e.Nested {
			return &plan.Const{Typed: e.Typed, Value: types.ArrayValue(values)}
		}
		return e
	case *plan.Is:
		if c, ok := e.Arg.(*plan.Const); ok {
			return boolean((c.Value == e.Value) != e.Negated)
		}
		return e
	case *plan.Logic:
		return simplifyLogic(e)
	default:
		return e
	}
}

func boolean(b bool) plan.Expr { return constant(types.Bool, types.BoolValue(b)) }

func isTrue(e plan.Expr) bool {
	c, ok := e.(*plan.Const)
	return ok && c.Value.Bool()
}

func isNeverTrue(e plan.Expr) bool {
	c, ok := e.(*plan.Const)
	return ok && !c.Value.Bool()
}

func constants(list []plan.Expr) ([]types.Value, bool) {
	var values []types.Value
	for _, e := range list {
		c, ok := e.(*plan.Const)
		if !ok {
			return nil, false
		}
		values = append(values, c.Value)
	}
	return values, true
}

// evaluate applies an immutable function, if its arguments are constants.
func evaluate(f *builtin.Function, args []plan.Expr, result *types.Type) (types.Value, bool) {
	values, ok := constants(args)
	if !ok || f.Volatility != builtin.Immutable || f.Eval == nil {
		return types.Null, false
	}
	if !f.CalledOnNull && slices.Contains(values, types.Null) {
		return types.Null, true
	}
	most := maxFoldedGrowth
	call := &builtin.Call{Result: result}
	for i, arg := range args {
		call.Args = append(call.Args, typeOf(arg))
		most += 4 * len(values[i].Text())
	}
	call.Reserve = func(bytes int) error {
		if bytes > most {
			return errTooLargeToFold
		}
		return nil
	}
	v, err := f.Eval(call, values)
	return v, err == nil && len(v.Text()) <= most
}

// maxFoldedGrowth has room for the longest vector. A value that outgrows its
// arguments by more is made as the statement runs, where its memory is counted.
const maxFoldedGrowth = 64 << 10

var errTooLargeToFold = errors.New("too large to fold")

func foldCast(e *plan.Cast) plan.Expr {
	c, ok := e.Arg.(*plan.Const)
	// A float's text depends on extra_float_digits.
	if !ok || e.Function != nil && e.Type.Category == types.CategoryString && c.Type.Category != types.CategoryString {
		return e
	}
	v := c.Value
	if e.Function != nil {
		v, ok = evaluate(e.Function, []plan.Expr{c}, e.Type)
		if !ok {
			return e
		}
	}
	if e.Mod != types.NoMod {
		v, ok = evaluate(builtin.Fitting(e.Type, e.Mod, e.Explicit), []plan.Expr{constant(e.Type, v)}, e.Type)
		if !ok {
			return e
		}
	}
	return &plan.Const{Typed: e.Typed, Value: v}
}

// foldOperator folds comparisons and machine arithmetic. Anything else might
// take long, and planning cannot be cancelled.
func foldOperator(e *plan.Call) plan.Expr {
	_, isComparison := mirrored[e.Function.Name]
	if !e.Operator || !isComparison && slices.ContainsFunc(e.Args, func(arg plan.Expr) bool { return typeOf(arg).Len < 0 }) {
		return e
	}
	if v, ok := evaluate(e.Function, e.Args, e.Type); ok {
		return &plan.Const{Typed: e.Typed, Value: v}
	}
	// flag = true is flag.
	if c, ok := e.Args[len(e.Args)-1].(*plan.Const); ok && e.Function.Name == "=" && c.Type == types.Bool && !c.Value.IsNull() {
		if c.Value.Bool() {
			return e.Args[0]
		}
		return &plan.Logic{Typed: plan.Boolean, Op: plan.Not, Args: e.Args[:1]}
	}
	return e
}

func simplifyLogic(e *plan.Logic) plan.Expr {
	if e.Op == plan.Not {
		if c, ok := e.Args[0].(*plan.Const); ok && !c.Value.IsNull() {
			return boolean(!c.Value.Bool())
		}
		return e
	}
	decisive := e.Op == plan.Or
	var args []plan.Expr
	for _, arg := range e.Args {
		c, isConst := arg.(*plan.Const)
		inner, isLogic := arg.(*plan.Logic)
		switch {
		case isLogic && inner.Op == e.Op:
			args = append(args, inner.Args...)
		case !isConst || c.Value.IsNull():
			args = append(args, arg)
		case c.Value.Bool() == decisive:
			return arg
		}
	}
	if len(args) == 0 {
		return boolean(!decisive)
	}
	if e.Op == plan.Or && len(args) > 1 {
		if list := asList(args); list != nil {
			return list
		}
	}
	return plan.Connect(e.Op, args)
}

// asList returns x = a OR x = b OR … as x = ANY (ARRAY[a, b, …]), or else nil.
func asList(alternatives []plan.Expr) plan.Expr {
	first, ok := alternatives[0].(*plan.Call)
	if !ok || !first.Operator || first.Function.Name != "=" || plan.Volatile(first.Args[0]) {
		return nil
	}
	element := typeOf(first.Args[1])
	if element.Array == nil || element.IsArray() {
		return nil
	}
	array := &plan.Array{Typed: typed(element.Array)}
	for _, e := range alternatives {
		call, ok := e.(*plan.Call)
		if !ok || call.Function != first.Function || !plan.Equal(call.Args[0], first.Args[0]) || !isInvariant(call.Args[1]) {
			return nil
		}
		array.Elements = append(array.Elements, call.Args[1])
	}
	test := *first
	test.Args = []plan.Expr{first.Args[0], simplify(array)}
	return &plan.Quantified{Typed: plan.Boolean, Test: &test}
}

// isInvariant reports whether e depends on nothing but constants and parameters.
func isInvariant(e plan.Expr) bool {
	invariant := true
	plan.Walk(e, func(e plan.Expr) bool {
		switch e.(type) {
		case *plan.Column, *plan.Subquery, *plan.Invoke:
			invariant = false
		}
		return invariant
	})
	return invariant && !plan.Volatile(e)
}
