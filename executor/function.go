package executor

import (
	"context"
	"fmt"
	"iter"
	"math"
	"runtime"
	"time"

	"yisql/internal/builtin"
	"yisql/internal/catalog"
	"yisql/internal/pgerr"
	"yisql/internal/settings"
	"yisql/internal/tasklet"
	"yisql/internal/types"
	"yisql/internal/version"
)

var void = types.TextValue("")

// function adds a SQL function that needs the session.
func function(signature string, volatility builtin.Volatility, eval func(*Session, []types.Value) (types.Value, error)) *builtin.Function {
	f := builtin.Declare(signature)
	f.Volatility, f.NeedsSession = volatility, true
	f.Eval = func(c *builtin.Call, args []types.Value) (types.Value, error) {
		h, ok := c.Host.(host)
		if !ok {
			return types.Null, pgerr.New(pgerr.InvalidObjectDefinition, "function %s cannot be part of an index", f.Name)
		}
		return eval(h.s, args)
	}
	builtin.Register(f)
	return f
}

// tableFunction adds one that returns rows, by passing them to emit until that says false.
func tableFunction(signature string, rows func(s *Session, args []types.Value, emit func([]types.Value) bool) error) {
	f := builtin.Declare(signature)
	f.Volatility, f.NeedsSession = builtin.Volatile, true
	f.Rows = func(c *builtin.Call, args []types.Value) iter.Seq2[[]types.Value, error] {
		return func(yield func([]types.Value, error) bool) {
			wanted := true
			err := errNoSession()
			if h, ok := c.Host.(host); ok {
				err = rows(h.s, args, func(row []types.Value) bool {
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

// fact adds a function of no arguments.
func fact(signature string, value func(*Session) any) {
	function(signature, builtin.Stable, func(s *Session, _ []types.Value) (types.Value, error) { return row(value(s))[0], nil })
}

func init() {
	for _, name := range []string{"current_user", "session_user", "getpgusername"} {
		fact(name+"() name", func(s *Session) any { return s.user().Name })
	}
	fact("current_database() name", func(s *Session) any { return s.databaseName() })
	fact("current_schema() name", func(s *Session) any { return append(s.schemaNames(false), types.Null)[0] })
	fact("pg_backend_pid() int4", func(s *Session) any { return s.pid })
	fact("pg_is_in_recovery() bool", func(s *Session) any { return s.engine.isStandby() })
	fact("pg_postmaster_start_time() timestamptz", func(s *Session) any { return s.engine.opened })
	fact("version() text", func(*Session) any {
		return fmt.Sprintf("PostgreSQL %s (yisql %s) on %s-%s, 64-bit", settings.ServerVersion, version.String(), runtime.GOARCH, runtime.GOOS)
	})
	function("current_schemas(bool) name[]", builtin.Stable, func(s *Session, args []types.Value) (types.Value, error) {
		return types.ArrayValue(s.schemaNames(args[0].Bool())), nil
	})
	function("current_setting(name text, missing_ok bool = false) text", builtin.Stable, (*Session).currentSetting)
	function("set_config(text, text, bool) text", builtin.Volatile, (*Session).setConfig).CalledOnNull = true
	function("pg_cancel_backend(int4) bool", builtin.Volatile, signal(func(other *Session) { other.Interrupt(errCancelled()) }))
	function("pg_terminate_backend(int4) bool", builtin.Volatile, signal((*Session).terminate))

	pause := builtin.Declare("pg_sleep(float8) void")
	pause.Volatility, pause.Eval = builtin.Volatile, sleep
	builtin.Register(pause)
}

func (s *Session) schemaNames(withImplicit bool) (names []types.Value) {
	for _, schema := range s.environment().Path.Schemas {
		withImplicit = withImplicit && schema != catalog.SystemSchema
		names = append(names, types.TextValue(s.catalog().SchemaName(schema)))
	}
	if withImplicit {
		return append(textRow(catalog.SystemSchemaName), names...)
	}
	return names
}

func (s *Session) currentSetting(args []types.Value) (types.Value, error) {
	_, text, err := s.setting(args[0].Text())
	if err != nil && args[1].Bool() {
		return types.Null, nil
	}
	return types.TextValue(text), err
}

func (s *Session) setConfig(args []types.Value) (_ types.Value, err error) {
	switch name, local := args[0].Text(), args[2].Bool(); {
	case name == "":
		err = pgerr.New(pgerr.NullValueNotAllowed, "SET requires parameter name")
	case args[1].IsNull():
		err = s.reset(name, local)
	default:
		err = s.set(name, args[1].Text(), local)
	}
	if err != nil {
		return types.Null, err
	}
	return s.currentSetting([]types.Value{args[0], types.BoolValue(false)})
}

func sleep(call *builtin.Call, args []types.Value) (_ types.Value, err error) {
	ctx := call.Context
	tasklet.Suspend(ctx, func() {
		select {
		case <-time.After(time.Duration(min(args[0].Float(), math.MaxInt32) * float64(time.Second))):
		case <-ctx.Done():
			err = context.Cause(ctx)
		}
	})
	return void, err
}

func signal(send func(*Session)) func(*Session, []types.Value) (types.Value, error) {
	return func(s *Session, args []types.Value) (types.Value, error) {
		other := s.engine.session(uint32(args[0].Int()))
		switch {
		case other == nil:
			s.warn(pgerr.Warning, "PID %d is not a PostgreSQL backend process", args[0].Int())
		case !s.maySee(other):
			return types.Null, s.needSuperuser("signal another role's session")
		default:
			send(other)
		}
		return types.BoolValue(other != nil), nil
	}
}
