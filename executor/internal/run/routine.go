package run

import (
	"context"
	"runtime"
	"strings"

	"yisql/executor/internal/access"
	"yisql/executor/internal/operator"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// One level of recursion may take thousands of Go's frames, if its expressions are deep,
// and a stack that outgrows Go's limit ends the process. So at every framesCheck-th
// level the frames are counted.
const (
	maxFrames   = 100_000
	framesCheck = 16
)

// Language runs the body of a routine, which has been entered.
type Language func(context.Context, *Runner, operator.RoutineCall) error

// languages has them by catalog.Function.Language.
var languages = map[string]Language{}

// HandleLanguage registers one. It may be called only from an init function.
func HandleLanguage(name string, run Language) { languages[name] = run }

func init() {
	Handle(callProcedure)
	Describe(func(_ *Runner, c *plan.CallProcedure) ([]plan.ResultColumn, error) { return c.Columns, nil })
}

func (h host) CallRoutine(call operator.RoutineCall) error {
	return h.r.callRoutine(&h.r.Backend.Interrupts, call)
}

func (r *Runner) callRoutine(ctx context.Context, call operator.RoutineCall) error {
	f := call.Function
	if err := r.Access().Require(access.Execute, f.OID); err != nil {
		return err
	}
	return r.Within(f, func() error { return languages[f.Language](ctx, r, call) })
}

// RequireFunction fails if a function has been dropped since its caller was planned. Its
// types may have gone with it.
func RequireFunction(c *catalog.Catalog, f *catalog.Function) error {
	if c.Object(f.OID) == nil {
		return pgerr.New(pgerr.UndefinedFunction, `function "%s" has been dropped`, f.Name)
	}
	return nil
}

// Within runs the body of a function with its role and its settings.
func (r *Runner) Within(f *catalog.Function, body func() error) error {
	r.routines++
	defer func() { r.routines-- }()
	var caller [1]uintptr
	if r.routines > maxDepth || r.routines%framesCheck == 0 && runtime.Callers(maxFrames, caller[:]) > 0 {
		return pgerr.New(pgerr.StatementTooComplex, "stack depth limit exceeded").
			WithDetail("Functions may call one another to a depth of %d, or less if their expressions are deep.", maxDepth)
	}
	if f.Definer {
		defer r.Resume(r.ActAs(f.Owner))
	}
	config := f.Config()
	if len(config) == 0 {
		return body()
	}
	before := r.Settings.Save()
	for _, setting := range config {
		name, text, _ := strings.Cut(setting, "=")
		if err := r.Set(name, text, true); err != nil {
			r.Settings.Restore(before)
			return err
		}
	}
	defer r.Settings.Withdraw(config, before, r.Settings.Save())
	return body()
}

// MayCommit reports whether the CALL or the DO that is starting may end its transaction.
func (r *Runner) MayCommit(call Call) bool { return call.MayCommit || r.Txn.IsSole() }

func callProcedure(ctx context.Context, r *Runner, c *plan.CallProcedure, call Call) (Result, error) {
	f := c.Procedure
	var outputs []types.Value
	routine := operator.RoutineCall{
		Function: f, Result: plan.TypeOf(r.Catalog().Type(f.Result), types.NoMod), Columns: c.Columns,
		// A role or a setting cannot outlast the transaction that it was taken on in.
		MayCommit: r.MayCommit(call) && !f.Definer && len(f.Config()) == 0,
		Emit: func(row []types.Value) error {
			outputs = append(outputs[:0], row...)
			return nil
		},
	}
	_, err := r.RunQuery(ctx, Bound(c.Args), Call{Args: call.Args}, func(row []types.Value) error {
		routine.Args = append(routine.Args, row...)
		return nil
	})
	if err == nil {
		err = r.callRoutine(ctx, routine)
	}
	switch {
	case err != nil || c.Columns == nil:
		return Done("CALL", err)
	case outputs == nil:
		return Result{}, pgerr.New(pgerr.NoDataFound, "procedure returned no row for its output parameters")
	}
	return Listed("CALL", outputs), nil
}
