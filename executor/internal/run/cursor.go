package run

import (
	"context"

	"yisql/executor/internal/operator"
	"yisql/executor/internal/txn"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// Cursor is one execution of a query. The zero value is closed.
type Cursor struct {
	runner *Runner
	// program is nil unless it is open. It returns to statement, if there is one.
	program      *operator.Program
	statement    *Statement
	ownsSnapshot bool
	// events is its stretch of the queue, if ownsEvents is set.
	events     txn.Stretch
	ownsEvents bool
}

// Open starts the query of a statement that is valid. The cursor must be closed,
// even after an error.
func (r *Runner) Open(ctx context.Context, s *Statement, call Call, c *Cursor) error {
	if call.Purpose == User {
		if err := r.Authorize(ctx, s.Query); err != nil {
			return err
		}
	} else if len(s.Query.Functions) > 0 {
		if err := r.Access().RequireCalls(s.Query.Functions); err != nil {
			return err
		}
	}
	program := s.idle
	s.idle = nil
	if program == nil {
		var err error
		r.unwatched = call.Purpose == Rewriting
		program, err = operator.Compile(&r.Operators, s.Query, false)
		r.unwatched = false
		if err != nil {
			return err
		}
	}
	c.statement = s
	return r.openProgram(ctx, program, call, c)
}

func (r *Runner) openProgram(ctx context.Context, program *operator.Program, call Call, c *Cursor) error {
	if err := r.checkDepth(); err != nil {
		return err
	}
	e := operator.Execution{
		Txn: r.Txn.Rows, Snapshot: call.Snapshot, Params: call.Args, Copy: call.Copy,
		RepeatableRead: r.Txn.RepeatableRead() && !call.Latest, Width: r.Settings.Width,
	}
	switch {
	case call.Snapshot != nil:
	case call.Latest:
		e.Snapshot = r.Txn.Rows.Snapshot()
	default:
		e.Snapshot = r.Txn.Snapshot()
	}
	c.runner, c.program, c.ownsSnapshot = r, program, call.Snapshot == nil
	c.events, c.ownsEvents = r.Txn.Events.NewStretch(), call.Purpose != Enforcing
	defer c.leave(c.enter())
	return program.Start(ctx, e)
}

// enter makes the cursor's statement the innermost that runs, until leave.
func (c *Cursor) enter() (outerEvents txn.Stretch) {
	c.runner.depth++
	c.runner.Txn.Events.Running.Push(c.program.Query)
	if !c.ownsEvents {
		return txn.Stretch{}
	}
	return c.runner.Txn.Events.Enter(c.events)
}

func (c *Cursor) leave(outerEvents txn.Stretch) {
	c.runner.depth--
	c.runner.Txn.Events.Running.Pop()
	if c.ownsEvents {
		c.runner.Txn.Events.Enter(outerEvents)
	}
}

// Next returns a row, which is valid until the call after. Once there is none, the
// statement's events have fired.
func (c *Cursor) Next(ctx context.Context) ([]types.Value, bool, error) {
	if c.program == nil {
		return nil, false, nil
	}
	defer c.leave(c.enter())
	row, ok, err := c.program.Next(ctx)
	if ok || err != nil {
		return row, ok, err
	}
	c.Close()
	if c.ownsEvents {
		err = c.runner.Txn.Events.EndStatement(ctx)
	}
	return nil, false, err
}

// drain is Drain without the interface, which would move the cursor to the heap.
func (c *Cursor) drain(ctx context.Context, sink Sink) (count int64, _ error) {
	for ; ; count++ {
		row, ok, err := c.Next(ctx)
		if ok && sink != nil {
			err = sink(row)
		}
		if !ok || err != nil {
			return count, err
		}
	}
}

// Query returns what the cursor runs, or nil if it is closed.
func (c *Cursor) Query() *plan.Query {
	if c.program == nil {
		return nil
	}
	return c.program.Query
}

// Close may be called twice.
func (c *Cursor) Close() {
	program := c.program
	if program == nil {
		return
	}
	c.program = nil
	snapshot := program.Snapshot
	program.Stop()
	if c.ownsSnapshot {
		snapshot.Release()
	}
	if c.statement != nil && c.statement.Query == program.Query {
		c.statement.idle = program
	}
}
