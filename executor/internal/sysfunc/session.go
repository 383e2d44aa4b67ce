package sysfunc

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"time"

	"yisql/executor/internal/activity"
	"yisql/executor/internal/run"
	"yisql/executor/internal/settings"
	"yisql/internal/base/pgerr"
	"yisql/internal/base/tasklet"
	"yisql/internal/base/version"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/types"
)

// fact adds a function of no arguments.
func fact(signature string, value func(*run.Runner) any) {
	run.Function(signature, builtin.Stable, func(ctx context.Context, r *run.Runner, _ []types.Value) (types.Value, error) {
		return run.Row(value(r))[0], nil
	})
}

func init() {
	for _, name := range []string{"current_user", "getpgusername"} {
		fact(name+"() name", func(r *run.Runner) any { return r.User().Name })
	}
	fact("session_user() name", func(r *run.Runner) any { return r.SessionUser().Name })
	fact("current_database() name", func(r *run.Runner) any { return r.DatabaseName() })
	fact("current_schema() name", func(r *run.Runner) any { return append(schemaNames(r, false), types.Null)[0] })
	fact("pg_backend_pid() int4", func(r *run.Runner) any { return r.Backend.PID })
	fact("pg_is_in_recovery() bool", func(r *run.Runner) any { return r.Server.IsStandby() })
	fact("pg_postmaster_start_time() timestamptz", func(r *run.Runner) any { return r.Server.Started })
	fact("pg_client_encoding() name", func(r *run.Runner) any {
		_, name, _ := r.Setting("client_encoding")
		return name
	})
	fact("version() text", func(*run.Runner) any {
		return fmt.Sprintf("PostgreSQL %s (yisql %s) on %s-%s, 64-bit", settings.ServerVersion, version.String(), runtime.GOARCH, runtime.GOOS)
	})
	run.Function("current_schemas(bool) name[]", builtin.Stable, func(ctx context.Context, r *run.Runner, args []types.Value) (types.Value, error) {
		return types.ArrayValue(schemaNames(r, args[0].Bool())), nil
	})
	run.Function("current_setting(name text, missing_ok bool = false) text", builtin.Stable, currentSetting)
	run.Function("set_config(text, text, bool) text", builtin.Volatile, setConfig).CalledOnNull = true
	run.Function("pg_cancel_backend(int4) bool", builtin.Volatile, signal((*activity.Backend).Cancel))
	run.Function("pg_terminate_backend(int4) bool", builtin.Volatile, signal((*activity.Backend).Terminate))

	pause := builtin.Declare("pg_sleep(float8) void")
	pause.Volatility, pause.Eval = builtin.Volatile, sleep
	builtin.Register(pause)
}

func schemaNames(r *run.Runner, withImplicit bool) (names []types.Value) {
	path := r.Environment().Path
	schemas := path.Schemas
	if withImplicit {
		schemas = path.Searched()
	}
	for _, schema := range schemas {
		names = append(names, types.TextValue(path.Catalog.SchemaName(schema)))
	}
	return names
}

func currentSetting(ctx context.Context, r *run.Runner, args []types.Value) (types.Value, error) {
	_, text, err := r.Setting(args[0].Text())
	if err != nil && args[1].Bool() {
		return types.Null, nil
	}
	return types.TextValue(text), err
}

func setConfig(ctx context.Context, r *run.Runner, args []types.Value) (_ types.Value, err error) {
	switch name, local := args[0].Text(), args[2].Bool(); {
	case name == "":
		err = pgerr.New(pgerr.NullValueNotAllowed, "SET requires parameter name")
	case args[1].IsNull():
		err = r.Reset(name, local)
	default:
		err = r.Set(name, args[1].Text(), local)
	}
	if err != nil {
		return types.Null, err
	}
	return currentSetting(ctx, r, []types.Value{args[0], types.BoolValue(false)})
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
	return run.Void, err
}

func signal(send func(*activity.Backend)) run.Evaluator {
	return func(ctx context.Context, r *run.Runner, args []types.Value) (types.Value, error) {
		other := r.Server.Backends.Find(uint32(args[0].Int()))
		switch {
		case other == nil:
			r.Warn(pgerr.Warning, "PID %d is not a PostgreSQL backend process", args[0].Int())
		case !r.Access().MayOversee(other.Role):
			return types.Null, r.Access().RequireSuperuser("signal another role's session")
		default:
			send(other)
		}
		return types.BoolValue(other != nil), nil
	}
}
