package executor

import (
	"context"

	"yisql/internal/operator"
	"yisql/internal/plan"
	"yisql/internal/types"
)

// queryRun is one execution of a prepared statement's query.
type queryRun struct {
	session  *Session
	prepared *prepared
	// program is nil when it is not running. The run owns its snapshot.
	program *operator.Program
	// outermost says that the foreign keys are checked when it ends.
	outermost bool
}

// execution takes the snapshot for a statement of the user's.
func (s *Session) execution(params []types.Value) operator.Execution {
	return operator.Execution{
		Txn: s.txn.rows, Snapshot: s.txn.snapshot(), Params: params, RepeatableRead: s.txn.repeatableRead, Width: s.values.Width,
	}
}

// latest takes a snapshot of all that is committed, whatever the isolation level.
func (s *Session) latest(params []types.Value) operator.Execution {
	return operator.Execution{Txn: s.txn.rows, Snapshot: s.txn.rows.Snapshot(), Params: params}
}

// open starts p's query. The run must be closed, even after an error.
func (r *queryRun) open(ctx context.Context, s *Session, p *prepared, e operator.Execution) error {
	program := p.idle
	if p.idle = nil; program == nil {
		var err error
		if program, err = operator.Compile(&s.operators, p.query, false); err != nil {
			e.Snapshot.Release()
			return err
		}
	}
	r.session, r.prepared, r.program = s, p, program
	return program.Start(ctx, e)
}

func (r *queryRun) next(ctx context.Context) ([]types.Value, bool, error) {
	if r.program == nil {
		return nil, false, nil
	}
	row, ok, err := r.program.Next(ctx)
	if ok || err != nil {
		return row, ok, err
	}
	if r.close(); r.outermost {
		err = r.session.checkReferences(ctx)
	}
	return nil, false, err
}

func (r *queryRun) close() {
	program := r.program
	if r.program = nil; program == nil {
		return
	}
	snapshot := program.Snapshot
	program.Stop()
	snapshot.Release()
	if program.Query == r.prepared.query {
		r.prepared.idle = program
	}
}

// query starts a SELECT, INSERT, UPDATE or DELETE.
func (s *Session) query(p *Portal, q *plan.Query) (result, error) {
	if err := s.authorize(q); err != nil {
		return result{}, err
	}
	p.run.outermost = true
	err := p.run.open(s.Context(), s, p.prepared, s.execution(p.params))
	return result{tag: q.Verb, rows: &p.run, counted: true, silent: resultColumns(q) == nil}, err
}

// runQuery runs p's query to its end, within some other statement. The foreign
// keys are left for that one to check.
func (s *Session) runQuery(ctx context.Context, p *prepared, e operator.Execution, visit func([]types.Value) error) (int64, error) {
	var run queryRun
	defer run.close()
	if err := run.open(ctx, s, p, e); err != nil {
		return 0, err
	}
	return drain(ctx, &run, visit)
}

// runWhole runs the query of a user's statement to its end.
func (s *Session) runWhole(p *prepared, e operator.Execution, visit func([]types.Value) error) (int64, error) {
	count, err := s.runQuery(s.Context(), p, e, visit)
	if err != nil {
		return 0, err
	}
	return count, s.checkReferences(s.Context())
}
