package run

import (
	"context"
	"reflect"

	"yisql/executor/internal/operator"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/internal/store/rowstore"
)

// maxDepth bounds the statements that run within one another.
const maxDepth = 1000

// Call is what differs between two runs of a statement.
type Call struct {
	Args    []types.Value
	Purpose Purpose
	// Latest shows the statement all that is committed, whatever the isolation level.
	Latest bool
	// Snapshot, if set, is what the statement sees. It stays the caller's.
	Snapshot *rowstore.Snapshot
	// Copy supplies the rows of a COPY FROM.
	Copy operator.RowReader
	// MayCommit lets a CALL or a DO within another end the transaction.
	MayCommit bool
}

// Purpose says on whose behalf a statement runs.
type Purpose uint8

const (
	// User is for the statements that a user wrote. They need privileges.
	User Purpose = iota
	// Inlined is for the body of a SQL function, which was locked
	// with the statement that calls it.
	Inlined
	// Enforcing is for the statements that uphold a constraint. They need no privileges
	// on tables, and their events join those of the statement that caused them.
	Enforcing
	// Rewriting is for a definition that checks or moves rows. It needs no
	// privileges on tables, and causes no events.
	Rewriting
)

// Sink takes a statement's rows, each valid until it returns. Nil discards them.
type Sink func(row []types.Value) error

type handler func(context.Context, *Runner, plan.Statement, Call) (Result, error)

type describer func(*Runner, plan.Statement) ([]plan.ResultColumn, error)

var (
	describers        = map[reflect.Type]describer{}
	handlers          = map[reflect.Type]handler{}
	definitionHandler handler
)

// Handle registers what starts the statements whose plan is an S, which may be
// [plan.Definition] for all of those. It may be called only from an init function.
func Handle[S plan.Statement](start func(context.Context, *Runner, S, Call) (Result, error)) {
	h := func(ctx context.Context, r *Runner, statement plan.Statement, call Call) (Result, error) {
		return start(ctx, r, statement.(S), call)
	}
	if reflect.TypeFor[S]() == reflect.TypeFor[plan.Definition]() {
		definitionHandler = h
	} else {
		handlers[reflect.TypeFor[S]()] = h
	}
}

// Describe registers what gives the columns of the statements whose plan is an S,
// if they return rows. It may be called only from an init function.
func Describe[S plan.Statement](columns func(*Runner, S) ([]plan.ResultColumn, error)) {
	describers[reflect.TypeFor[S]()] = func(r *Runner, statement plan.Statement) ([]plan.ResultColumn, error) {
		return columns(r, statement.(S))
	}
}

// Columns describes the result of a statement, or returns nil if it has none.
func (r *Runner) Columns(s *Statement) ([]plan.ResultColumn, error) {
	if query, ok := s.Plan.(*plan.Query); ok {
		return query.ResultColumns(), nil
	}
	if columns, ok := describers[reflect.TypeOf(s.Plan)]; ok {
		return columns(r, s.Plan)
	}
	return nil, nil
}

// Run runs a statement to its end, and returns how many rows it gave or wrote.
func (r *Runner) Run(ctx context.Context, s *Statement, call Call, sink Sink) (int64, error) {
	if err := r.Revalidate(ctx, s); err != nil {
		return 0, err
	}
	if _, isQuery := s.Plan.(*plan.Query); isQuery {
		return r.RunQuery(ctx, s, call, sink)
	}
	result, err := r.Start(ctx, s, call, nil)
	if err != nil || result.Rows == nil {
		return 0, err
	}
	defer result.Rows.Close()
	return Drain(ctx, result.Rows, sink)
}

// RunQuery runs to its end the query of a statement that is valid: the statement
// itself, or the query within a COPY or the like.
func (r *Runner) RunQuery(ctx context.Context, s *Statement, call Call, sink Sink) (int64, error) {
	var cursor Cursor
	defer cursor.Close()
	if err := r.Open(ctx, s, call, &cursor); err != nil {
		return 0, err
	}
	return cursor.drain(ctx, sink)
}

// Start begins a statement that is valid. If that is a query, its rows come from
// cursor, which the caller must close even after an error.
func (r *Runner) Start(ctx context.Context, s *Statement, call Call, cursor *Cursor) (Result, error) {
	start := handlers[reflect.TypeOf(s.Plan)]
	switch statement := s.Plan.(type) {
	case *plan.Query:
		return QueryResult(statement, cursor), r.Open(ctx, s, call, cursor)
	case plan.Definition:
		s.env = nil // it is used up: what it holds may now be in the catalog
		start = definitionHandler
	}
	if start == nil {
		return Result{}, pgerr.Unsupported("this kind of statement within another")
	}
	if err := r.checkDepth(); err != nil {
		return Result{}, err
	}
	wasNested := r.Txn.Nested
	r.Txn.Nested = r.depth > 0 || r.routines > 0
	r.depth++
	defer func() {
		r.depth--
		r.Txn.Nested = wasNested
	}()
	return start(ctx, r, s.Plan, call)
}

func (r *Runner) checkDepth() error {
	if r.depth >= maxDepth {
		return pgerr.New(pgerr.StatementTooComplex, "stack depth limit exceeded").
			WithDetail("Statements may run within one another to a depth of %d.", maxDepth)
	}
	return nil
}
