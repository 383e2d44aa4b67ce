package executor

import (
	"context"
	"slices"

	"yisql/internal/operator"
	"yisql/internal/pgerr"
	"yisql/internal/plan"
	"yisql/internal/tasklet"
	"yisql/internal/types"
	"yisql/sql"
)

// firstReplan is the run at which a plan is made again, in case its tables have
// grown. Later ones come ever further apart.
const firstReplan = 64

// stalePlanRoutine is the name in an error that makes drivers prepare again.
const stalePlanRoutine = "RevalidateCachedQuery"

// prepared is a statement with its plan. The types of its parameters and of its
// result are promised to the client, and stay as they are when it is replanned.
type prepared struct {
	// statement is nil for an empty one.
	statement *sql.Statement
	params    []*types.Type
	timely    bool

	// plan was made in env.
	env  *sql.Environment
	plan plan.Statement
	// query is the query in the plan, if it has one, and idle a compiled copy
	// that nothing is running.
	query *plan.Query
	idle  *operator.Program

	runs, replanAt int
}

func (s *Session) prepare(statement *sql.Statement, params []*types.Type) (*prepared, error) {
	p := &prepared{statement: statement, params: params, replanAt: firstReplan}
	if statement == nil {
		return p, nil
	}
	if s.txn.state == failed && !statement.EndsTransaction() {
		return nil, errFailedTransaction()
	}
	var err error
	s.task.Run(tasklet.Search, func() { err = p.replan(s.environment()) })
	return p, err
}

// parse runs on a worker, as planning does, so that the scheduler knows of it if it takes long.
func (s *Session) parse(text string) (statements []*sql.Statement, err error) {
	s.task.Run(tasklet.Search, func() { statements, err = sql.Parse(text) })
	return statements, err
}

func (p *prepared) replan(env *sql.Environment) error {
	planned, err := p.statement.Plan(env, p.params)
	if err != nil {
		return err
	}
	query := queryIn(planned.Statement)
	if _, isQuery := p.plan.(*plan.Query); isQuery && !slices.EqualFunc(p.query.Columns, query.Columns, sameColumn) {
		refusal := pgerr.New(pgerr.FeatureNotSupported, "cached plan must not change result type")
		refusal.Routine = stalePlanRoutine
		return refusal
	}
	p.params, p.timely, p.env, p.plan, p.query, p.idle = planned.Params, planned.Timely, env, planned.Statement, query, nil
	return nil
}

func sameColumn(a, b Column) bool { return a.Name == b.Name && a.Typed == b.Typed }

func queryIn(statement plan.Statement) *plan.Query {
	switch s := statement.(type) {
	case *plan.Query:
		return s
	case *plan.Explain:
		return s.Query
	case *plan.Copy:
		return s.Query
	case *plan.Declare:
		return s.Query
	case *plan.Execute:
		return s.Args
	}
	return nil
}

// revalidate locks the statement's tables, and leaves it with a plan that suits
// the catalog as it is once the locks are held.
func (s *Session) revalidate(ctx context.Context, p *prepared) error {
	if p.runs++; p.runs == p.replanAt {
		p.env, p.replanAt = nil, 4*p.replanAt
	}
	for {
		env := s.environment()
		if p.env != env {
			if err := p.replan(env); err != nil {
				return err
			}
		}
		if p.query == nil {
			return nil
		}
		if err := s.lockTables(ctx, p.query); err != nil || s.environment() == env {
			return err
		}
	}
}

// columns describes a statement's result, or is nil if it has none.
func (s *Session) columns(p *prepared) ([]Column, error) {
	switch statement := p.plan.(type) {
	case *plan.Query:
		return resultColumns(statement), nil
	case *plan.Show:
		return s.showColumns(statement)
	case *plan.Explain:
		return explainColumns(statement), nil
	case *plan.Fetch:
		if cursor := s.portals.named[statement.Name]; cursor != nil && !statement.Move {
			return cursor.columns, nil
		}
	case *plan.Execute:
		if target := s.statements[statement.Name]; target != nil && target.query == target.plan {
			return resultColumns(target.query), nil
		}
	}
	return nil, nil
}

func resultColumns(q *plan.Query) []Column {
	if q.Columns == nil && q.Verb == "SELECT" {
		return []Column{}
	}
	return q.Columns
}
