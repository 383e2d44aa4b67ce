package run

import (
	"context"
	"iter"
	"time"

	"yisql/executor/internal/pgcatalog"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/types"
)

// Void is the value of a function that returns none.
var Void = types.TextValue("")

// Evaluator computes a function that needs the session.
type Evaluator func(ctx context.Context, r *Runner, args []types.Value) (types.Value, error)

// Function adds a SQL function that needs the session. The signature is as for
// [builtin.Declare]. Like the others here, it may be called only from an init function.
func Function(signature string, volatility builtin.Volatility, eval Evaluator) *builtin.Function {
	f := builtin.Declare(signature)
	f.Volatility, f.NeedsSession = volatility, true
	f.Eval = func(c *builtin.Call, args []types.Value) (types.Value, error) {
		r, ok := c.Host.(*Runner)
		if !ok {
			return types.Null, pgerr.New(pgerr.InvalidObjectDefinition, "function %s cannot be part of an index", f.Name)
		}
		return eval(&r.Backend.Interrupts, r, args)
	}
	builtin.Register(f)
	return f
}

// TableFunction adds one that returns rows, by passing them to emit until that says false.
func TableFunction(signature string, rows func(ctx context.Context, r *Runner, args []types.Value, emit func([]types.Value) bool) error) {
	f := builtin.Declare(signature)
	f.Volatility, f.NeedsSession = builtin.Volatile, true
	f.Rows = func(c *builtin.Call, args []types.Value) iter.Seq2[[]types.Value, error] {
		return func(yield func([]types.Value, error) bool) {
			wanted := true
			err := errNoSession()
			if r, ok := c.Host.(*Runner); ok {
				err = rows(&r.Backend.Interrupts, r, args, func(row []types.Value) bool {
					wanted = wanted && yield(row, nil)
					return wanted
				})
			}
			if err != nil && wanted {
				yield(nil, err)
			}
		}
	}
	builtin.Register(f)
}

// View adds to pg_catalog a table that shows the running server. Columns are written
// "pid int4, name text".
func View(name, columns string, rows func(context.Context, *Runner) [][]types.Value) {
	pgcatalog.Register(name, columns, func(ctx context.Context, source pgcatalog.Source) ([][]types.Value, error) {
		return rows(ctx, source.(*Runner)), nil
	})
}

// Row converts Go values; nil and the zero time are NULL.
func Row(fields ...any) []types.Value {
	values := make([]types.Value, len(fields))
	for i, field := range fields {
		switch f := field.(type) {
		case types.Value:
			values[i] = f
		case string:
			values[i] = types.TextValue(f)
		case bool:
			values[i] = types.BoolValue(f)
		case int:
			values[i] = types.IntValue(int64(f))
		case int64:
			values[i] = types.IntValue(f)
		case uint32:
			values[i] = types.IntValue(int64(f))
		case types.OID:
			values[i] = types.IntValue(int64(f))
		case float64:
			values[i] = types.FloatValue(f)
		case time.Time:
			if !f.IsZero() {
				values[i] = types.TimestampValue(f)
			}
		case nil:
		default:
			panic("run: a field has no SQL type")
		}
	}
	return values
}
