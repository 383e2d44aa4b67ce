package executor

import (
	"context"
	"reflect"
	"time"

	"yisql/internal/pgerr"
	"yisql/internal/plan"
	"yisql/internal/tasklet"
	"yisql/internal/types"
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
	statement := p.prepared.statement
	if statement == nil {
		return Empty, nil
	}
	if err := s.admit(p.prepared); err != nil {
		return 0, err
	}
	started := time.Now()
	s.begin(started)
	s.typeEnv.StatementStart = types.TimestampValue(started).Int()
	s.activity.work(p.text, started, s.typeEnv.Now)
	s.interrupts.begin(s.values.StatementTimeout)
	s.task.Start(priorityOf(p.prepared))
	p.busy = true
	defer func() {
		p.busy = false
		if err != nil || s.txn.state == outside && !p.survivor {
			s.ClosePortal(p.name)
		}
		s.task.Stop()
		s.interrupts.end()
		s.account(statement, started)
	}()
	defer s.contain(&err)

	outcome, err = s.advance(s.Context(), p, int64(maxRows))
	// A commit in doubt must not pass for a statement that was undone.
	if err != nil && s.interrupts.Err() != nil && !pgerr.Is(err, pgerr.TransactionResolutionUnknown) {
		err = context.Cause(&s.interrupts) // whatever a lower layer made of it
	}
	return outcome, err
}

func priorityOf(p *prepared) tasklet.Priority {
	if _, defines := p.plan.(plan.Definition); defines || p.query != nil && writes(p.query) {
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
	for ; r.rows != nil; count++ {
		if count == maxRows && maxRows > 0 && !r.silent {
			return Suspended, s.cancellation()
		}
		row, ok, err := p.next(ctx)
		if ok && !r.silent {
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
	return Completed, s.client.Complete(r.completion(count))
}

// conclude commits a statement that ends its implicit transaction. It fails one
// that was cancelled, even if that was too short to notice.
func (s *Session) conclude(p *Portal) error {
	if s.txn.state == implicit && (p.last || s.txn.alone) {
		return s.commit()
	}
	s.txn.pipelined = s.txn.state == implicit
	if _, controls := p.prepared.plan.(*plan.Transaction); controls {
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
		if p.columns, err = s.columns(p.prepared); p.columns != nil {
			return s.client.Describe(p.columns)
		}
	}
	// A write happens whole, however few of its rows are asked for.
	if r := &p.result; maxRows > 0 && r.rows == &p.run && !r.silent && writes(p.prepared.query) {
		r.rows, err = holdRows(ctx, r.rows, &s.operators)
	}
	return err
}

type handler func(*Session, *Portal, plan.Statement) (result, error)

// handlers has an entry for each kind of statement but queries and definitions.
var handlers = map[reflect.Type]handler{}

func handle[S plan.Statement](run func(*Session, *Portal, S) (result, error)) {
	handlers[reflect.TypeFor[S]()] = func(s *Session, p *Portal, statement plan.Statement) (result, error) {
		return run(s, p, statement.(S))
	}
}

func init() {
	handle((*Session).control)
	handle((*Session).runSet)
	handle((*Session).show)
	handle((*Session).setConstraints)
	handle((*Session).explain)
	handle((*Session).copy)
	handle((*Session).declare)
	handle((*Session).fetch)
	handle((*Session).closeCursor)
	handle((*Session).runPrepare)
	handle((*Session).runExecute)
	handle((*Session).deallocate)
	handle((*Session).discard)
	handle((*Session).lock)
	handle((*Session).vacuum)
	handle((*Session).checkpoint)
	handle(func(*Session, *Portal, *plan.Unlisten) (result, error) { return done("UNLISTEN", nil) })
}

func (s *Session) start(p *Portal) (result, error) {
	err := s.revalidate(s.Context(), p.prepared)
	// A simple query has promised no columns, so they may change while it waits.
	for p.simple && err != nil && pgerr.From(err).Routine == stalePlanRoutine {
		if p.prepared, err = s.prepare(p.prepared.statement, p.prepared.params); err == nil {
			err = s.revalidate(s.Context(), p.prepared)
		}
	}
	if err != nil {
		return result{}, err
	}
	return s.dispatch(p)
}

// dispatch starts a portal whose plan is valid.
func (s *Session) dispatch(p *Portal) (result, error) {
	switch statement := p.prepared.plan.(type) {
	case *plan.Query:
		return s.query(p, statement)
	case plan.Definition:
		return s.define(p, statement)
	default:
		return handlers[reflect.TypeOf(statement)](s, p, statement)
	}
}

// account counts a statement, and logs it if it was slow.
func (s *Session) account(statement *sql.Statement, started time.Time) {
	s.engine.statements.Add(1)
	if limit, took := s.engine.config.SlowStatement, time.Since(started); limit > 0 && took > limit {
		s.engine.config.Log.Warn().Uint32("pid", s.pid).Str("user", s.login.User).Int64("ms", took.Milliseconds()).
			Str("statement", clip(statement.Redacted())).Msg("slow statement")
	}
}
