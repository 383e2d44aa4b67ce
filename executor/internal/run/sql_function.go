package run

import (
	"context"

	"yisql/executor/internal/operator"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
	"yisql/sql"
)

func init() { HandleLanguage("", callSQL) }

// sqlBody is the statements of a SQL function, as they were planned in env.
type sqlBody struct {
	env        *sql.Environment
	statements []*Statement
	// runs counts its calls, for planning again as Revalidate does.
	runs, replanAt int
}

// callSQL runs a SQL function that could not be bound with its caller.
func callSQL(ctx context.Context, r *Runner, call operator.RoutineCall) error {
	body, err := r.validBody(ctx, call.Function)
	if err != nil {
		return err
	}
	for i, s := range body {
		var emit Sink
		if i == len(body)-1 && call.Result.Type != types.Void {
			emit = resultSink(s, call)
		}
		if err := r.runInFunction(ctx, s, call, emit); err != nil {
			return err
		}
	}
	return nil
}

// resultSink takes apart the rows that a function gives whole.
func resultSink(s *Statement, call operator.RoutineCall) Sink {
	if len(s.Query.Columns) != 1 || !call.Result.Type.IsRow() || s.Query.Columns[0].Type.OID != call.Result.Type.OID {
		return call.Emit
	}
	return func(row []types.Value) error {
		if row[0].IsNull() && !call.Function.ReturnsSet {
			return nil
		}
		spread := make([]types.Value, len(call.Columns))
		for i := range spread {
			spread[i] = row[0].FieldAt(i).Value
		}
		return call.Emit(spread)
	}
}

// runInFunction stops at the first row of a single result, unless the statement writes.
func (r *Runner) runInFunction(ctx context.Context, s *Statement, call operator.RoutineCall, emit Sink) error {
	var cursor Cursor
	defer cursor.Close()
	if err := r.Open(ctx, s, Call{Args: call.Args, Snapshot: call.Snapshot}, &cursor); err != nil {
		return err
	}
	if emit == nil || call.Function.ReturnsSet {
		_, err := cursor.drain(ctx, emit)
		return err
	}
	row, ok, err := cursor.Next(ctx)
	if ok {
		err = emit(row)
	}
	if err == nil && s.Query.Writes() {
		_, err = cursor.drain(ctx, nil)
	}
	return err
}

// validBody is Revalidate for all the statements of a function.
func (r *Runner) validBody(ctx context.Context, f *catalog.Function) ([]*Statement, error) {
	for {
		body, err := r.plannedBody(f)
		if err != nil {
			return nil, err
		}
		for _, s := range body.statements {
			if err := r.LockTables(ctx, s.Query); err != nil {
				return nil, err
			}
		}
		if body.env == r.Environment() {
			return body.statements, nil
		}
	}
}

func (r *Runner) plannedBody(f *catalog.Function) (*sqlBody, error) {
	env, replanAt := r.Environment(), firstReplan
	if known := r.bodies[f]; known != nil && known.env == env {
		known.runs++
		if known.runs < known.replanAt {
			return known, nil
		}
		replanAt = 4 * known.replanAt
	}
	body := &sqlBody{env: env, replanAt: replanAt}
	if err := RequireFunction(body.env.Path.Catalog, f); err != nil {
		return nil, err
	}
	queries, err := sql.FunctionBody(body.env, f)
	if err != nil {
		return nil, err
	}
	for _, q := range queries {
		body.statements = append(body.statements, Bound(q))
	}
	r.bodyText += len(f.Body)
	if r.bodies == nil || len(r.bodies) >= cachedStatements || r.bodyText > CachedText {
		r.bodies, r.bodyText = map[*catalog.Function]*sqlBody{}, len(f.Body)
	}
	r.bodies[f] = body
	return body, nil
}
