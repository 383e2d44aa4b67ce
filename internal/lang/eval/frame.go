package eval

import (
	"context"
	"fmt"

	"yisql/internal/base/tasklet"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// Func computes a value from the current contents of its Frame.
type Func func() (types.Value, error)

// Plans compiles the expressions that contain whole plans.
type Plans interface {
	Subquery(*plan.Subquery) Func
	Membership(outer Func, values *plan.Subquery) Func
	Invoke(*plan.Invoke) Func
}

// Scope is what functions may know of the session that calls them.
type Scope struct {
	Env  *types.Env
	Host any
}

// Frame holds the slots and parameters that expressions read.
type Frame struct {
	Slots  []types.Value
	Params []types.Value

	scope Scope
	plans Plans
	ctx   context.Context
	meter tasklet.Meter
	calls []*builtin.Call

	// memory is nil if nothing is counted. held is the sum of the sites' charges.
	memory Memory
	sites  []*site
	held   int
	// forgets drop the values that closures keep, once a large one has been made.
	forgets   []func()
	madeLarge bool
}

// NewFrame returns a frame of the given number of slots.
func NewFrame(slots int, scope Scope, plans Plans) *Frame {
	return &Frame{Slots: make([]types.Value, slots), scope: scope, plans: plans, ctx: context.Background()}
}

// SetContext gives the frame's function calls the context that cancels them.
func (f *Frame) SetContext(ctx context.Context) {
	if f.ctx == ctx {
		return
	}
	f.ctx = ctx
	for _, call := range f.calls {
		call.Context = ctx
	}
}

// CallSite returns the state that one use of a function keeps between calls.
func (f *Frame) CallSite(args []plan.Expr, result *types.Type) *builtin.Call {
	return f.callAt(f.newSite(), args, result)
}

func (f *Frame) callAt(s *site, args []plan.Expr, result *types.Type) *builtin.Call {
	call := &builtin.Call{Context: f.ctx, Env: f.scope.Env, Host: f.scope.Host, Result: result, Reserve: s.reserve}
	for _, arg := range args {
		call.Args = append(call.Args, arg.Result().Type)
	}
	f.calls = append(f.calls, call)
	return call
}

// Compile returns the closure of e. A nil expression is NULL.
func (f *Frame) Compile(e plan.Expr) Func {
	switch e := e.(type) {
	case nil:
		return constant(types.Null)
	case *plan.Const:
		return constant(e.Value)
	case *plan.Param:
		return func() (types.Value, error) { return f.Params[e.Index], nil }
	case *plan.Column:
		slot := &f.Slots[e.Slot]
		return func() (types.Value, error) { return *slot, nil }
	case *plan.Call:
		return f.call(e)
	case *plan.Cast:
		return f.cast(e)
	case *plan.Checked:
		return f.checked(e)
	case *plan.Logic:
		return f.logic(e)
	case *plan.Is:
		return f.is(e)
	case *plan.Distinct:
		return f.distinct(e)
	case *plan.NullIf:
		return f.nullIf(e)
	case *plan.Case:
		return f.searchedCase(e)
	case *plan.Let:
		return f.let(e)
	case *plan.Coalesce:
		return f.coalesce(e)
	case *plan.Extreme:
		return f.extreme(e)
	case *plan.Array:
		return f.array(e)
	case *plan.Row:
		return f.row(e)
	case *plan.Field:
		return f.field(e)
	case *plan.Subscript:
		return f.subscript(e)
	case *plan.Quantified:
		return f.anyOrAll(e)
	case *plan.Subquery:
		return f.plans.Subquery(e)
	case *plan.Invoke:
		return f.invoke(e)
	}
	panic(fmt.Sprintf("eval: unknown expression %T", e))
}

// Condition compiles a test that passes only when e is true. A nil one passes.
func (f *Frame) Condition(e plan.Expr) func() (bool, error) {
	if e == nil {
		return func() (bool, error) { return true, nil }
	}
	// Unlike AND, it stops at a NULL: what follows a policy must not see a row that it hides.
	parts := f.List(plan.Conjuncts(e)).funcs
	return func() (bool, error) {
		for _, part := range parts {
			if v, err := part(); err != nil || !v.Bool() {
				return false, err
			}
		}
		return true, nil
	}
}

func constant(v types.Value) Func {
	return func() (types.Value, error) { return v, nil }
}
