package executor

import (
	"context"
	"reflect"
	"time"

	"yisql/executor/internal/activity"
	"yisql/executor/internal/run"
	"yisql/executor/internal/txn"
	"yisql/internal/base/pgerr"
	"yisql/internal/base/tasklet"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/sql"
)

// Outcome is how an Execute ended.
type Outcome uint8

// A portal ran to its end, has more rows to give, or has no statement.
const (
	Completed Outcome = iota
	Suspended
	Empty
)

// Execute runs a portal until it has sent maxRows rows; 0 is no limit.
func (s *Session) Execute(p *Portal, maxRows int) (outcome Outcome, err error) {
	statement := p.prepared.Source
	if statement == nil {
		return Empty, nil
	}
	if err := s.admit(p.prepared); err != nil {
		return 0, err
	}
	started := time.Now()
	s.begin(started)
	s.runner.Types.StatementStart = types.TimestampValue(started).Int()
	s.runner.Backend.Work(p.text, started, s.runner.Types.Now)
	s.interrupts.Begin(s.runner.Settings.StatementTimeout)
	s.task.Start(priorityOf(p.prepared))
	p.busy = true
	defer func() {
		p.busy = false
		if err != nil || s.txn.State == txn.Outside && !p.held {
			s.ClosePortal(p.name)
		}
		s.task.Stop()
		s.interrupts.End()
		s.account(statement, started)
	}()
	defer s.contain(&err)

	outcome, err = s.advance(s.Context(), p, int64(maxRows))
	// A commit in doubt must not pass for a statement that was undone.
	if err != nil && s.interrupts.Err() != nil && !pgerr.Is(err, pgerr.TransactionResolutionUnknown) {
		err = context.Cause(s.interrupts) // whatever a lower layer made of it
	}
	return outcome, err
}

func priorityOf(p *run.Statement) tasklet.Priority {
	if _, defines := p.Plan.(plan.Definition); defines || p.Query != nil && p.Query.Writes() {
		return tasklet.Write
	}
	return tasklet.Search
}

func (s *Session) advance(ctx context.Context, p *Portal, maxRows int64) (Outcome, error) {
	if err := s.startOnce(ctx, p, maxRows); err != nil {
		return 0, err
	}
	r := &p.result
	var count int64
	for ; r.Rows != nil; count++ {
		if count == maxRows && maxRows > 0 && !r.Silent {
			return Suspended, s.cancellation()
		}
		row, ok, err := p.next(ctx)
		if ok && !r.Silent {
			err = s.client.Row(row)
		}
		if err != nil {
			return 0, err
		}
		if !ok {
			break
		}
	}
	// The client must not hear of success before the commit has had its say.
	if err := s.conclude(p); err != nil {
		return 0, err
	}
	return Completed, s.client.Complete(r.Completion(count))
}

// conclude commits a statement that ends its implicit transaction. It fails one
// that was cancelled, even if that was too short to notice.
func (s *Session) conclude(p *Portal) error {
	if s.txn.State == txn.Implicit && (p.last || s.txn.Alone) {
		return s.commit()
	}
	s.txn.Pipelined = s.txn.State == txn.Implicit
	if _, controls := p.prepared.Plan.(*plan.Transaction); controls {
		return nil // it may have committed
	}
	return s.cancellation()
}

func (s *Session) startOnce(ctx context.Context, p *Portal, maxRows int64) (err error) {
	if p.started {
		if p.columns == nil {
			return pgerr.New(pgerr.ObjectNotInPrerequisiteState, `portal "%s" cannot be run`, p.name)
		}
		return nil
	}
	p.started = true
	if p.result, err = s.start(p); err != nil {
		return err
	}
	if p.simple {
		p.columns, err = s.describe(p.prepared)
		if p.columns != nil {
			return s.client.Describe(p.columns)
		}
	}
	// A write happens whole, however few of its rows are asked for.
	if r := &p.result; maxRows > 0 && r.Rows == &p.cursor && !r.Silent && p.prepared.Query.Writes() {
		r.Rows, err = s.runner.Hold(ctx, r.Rows)
	}
	return err
}

type handler func(*Session, *Portal, plan.Statement) (run.Result, error)

// handlers has the statements that work on the state of the protocol. All others are the runner's.
var handlers = map[reflect.Type]handler{}

func handle[S plan.Statement](start func(*Session, *Portal, S) (run.Result, error)) {
	handlers[reflect.TypeFor[S]()] = func(s *Session, p *Portal, statement plan.Statement) (run.Result, error) {
		return start(s, p, statement.(S))
	}
}

func init() {
	handle(control)
	handle(copyRows)
	handle(declare)
	handle(fetch)
	handle(closeCursor)
	handle(prepareNamed)
	handle(executeNamed)
	handle(deallocate)
	handle(discard)
}

func (s *Session) start(p *Portal) (run.Result, error) {
	err := s.runner.Revalidate(s.Context(), p.prepared)
	// A simple query has promised no columns, so they may change while it waits.
	for p.simple && run.ChangedResult(err) {
		if p.prepared, err = s.prepare(p.prepared.Source, p.prepared.Params); err == nil {
			err = s.runner.Revalidate(s.Context(), p.prepared)
		}
	}
	if err != nil {
		return run.Result{}, err
	}
	return s.dispatch(p)
}

// dispatch starts a portal whose statement is valid.
func (s *Session) dispatch(p *Portal) (run.Result, error) {
	statement := p.prepared.Plan
	if _, isQuery := statement.(*plan.Query); !isQuery {
		if start := handlers[reflect.TypeOf(statement)]; start != nil {
			return start(s, p, statement)
		}
	}
	return s.runner.Start(s.Context(), p.prepared, run.Call{Args: p.params}, &p.cursor)
}

// account counts a statement, and logs it if it was slow.
func (s *Session) account(statement *sql.Statement, started time.Time) {
	s.engine.statements.Add(1)
	if limit, took := s.engine.config.SlowStatement, time.Since(started); limit > 0 && took > limit {
		s.engine.config.Log.Warn().Uint32("pid", s.runner.Backend.PID).Str("user", s.runner.Backend.RoleName).Int64("ms", took.Milliseconds()).
			Str("statement", activity.Clip(statement.Redacted())).Msg("slow statement")
	}
}
