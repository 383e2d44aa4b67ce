package run

import (
	"context"
	"slices"

	"yisql/executor/internal/operator"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/sql"
)

// firstReplan is the run at which a plan is made again, in case its tables have
// grown. Later ones come ever further apart.
const firstReplan = 64

// stalePlanRoutine is the name in an error that makes drivers prepare again.
const stalePlanRoutine = "RevalidateCachedQuery"

// Statement is a statement with its plan. The types of its parameters and of its
// result are promised to its caller, and stay as they are when it is replanned.
type Statement struct {
	// Source is nil for an empty statement, and for one that was given its plan.
	Source *sql.Statement
	Params []*types.Type
	Plan   plan.Statement
	// Query is the query in the plan, if it has one.
	Query *plan.Query

	// env is what the plan was made in.
	env    *sql.Environment
	timely bool
	// idle is a compiled copy of Query that nothing is running.
	idle           *operator.Program
	runs, replanAt int
}

// Plan makes a statement of a parsed one, which may be nil. A nil type among the
// parameters is inferred.
func Plan(env *sql.Environment, source *sql.Statement, params []*types.Type) (*Statement, error) {
	s := &Statement{Source: source, Params: params, replanAt: firstReplan}
	if source == nil {
		return s, nil
	}
	return s, s.replan(env)
}

// Bound makes a statement of a query that its caller has planned. It is never replanned.
func Bound(q *plan.Query) *Statement { return &Statement{Plan: q, Query: q} }

// Compiled makes a statement of a program. It is never replanned.
func Compiled(p *operator.Program) *Statement {
	return &Statement{Plan: p.Query, Query: p.Query, idle: p}
}

func (s *Statement) replan(env *sql.Environment) error {
	planned, err := s.Source.Plan(env, s.Params)
	if err != nil {
		return err
	}
	query := queryIn(planned.Statement)
	if err := refuseOthersTemporary(&env.Path, query); err != nil {
		return err
	}
	if _, isQuery := s.Plan.(*plan.Query); isQuery && !slices.EqualFunc(s.Query.Columns, query.Columns, sameColumn) {
		refusal := pgerr.New(pgerr.FeatureNotSupported, "cached plan must not change result type")
		refusal.Routine = stalePlanRoutine
		return refusal
	}
	s.Params, s.Plan, s.Query = planned.Params, planned.Statement, query
	s.env, s.timely, s.idle = env, planned.Timely, nil
	return nil
}

// ChangedResult reports whether err says that a statement's columns are no longer as promised.
func ChangedResult(err error) bool { return err != nil && pgerr.From(err).Routine == stalePlanRoutine }

// sameColumn goes by OIDs, since a type that users define has another pointer in each catalog.
func sameColumn(a, b plan.ResultColumn) bool {
	return a.Name == b.Name && a.Type.OID == b.Type.OID && a.Mod == b.Mod
}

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
	case *plan.CallProcedure:
		return s.Args
	case *plan.Execute:
		return s.Args
	}
	return nil
}

// IsCurrent reports whether a statement's plan suits the catalog and the settings.
func (r *Runner) IsCurrent(s *Statement) bool { return s.Source == nil || s.env == r.Environment() }

// Refresh plans a statement again, unless it is current.
func (r *Runner) Refresh(s *Statement) error {
	if r.IsCurrent(s) {
		return nil
	}
	return s.replan(r.Environment())
}

// Revalidate makes a statement valid: its tables are locked, and its plan suits the
// catalog as it is once the locks are held.
func (r *Runner) Revalidate(ctx context.Context, s *Statement) error {
	s.runs++
	if s.runs == s.replanAt {
		s.env, s.replanAt = nil, 4*s.replanAt
	}
	for {
		if err := r.Refresh(s); err != nil || s.Query == nil {
			return err
		}
		if err := r.LockTables(ctx, s.Query); err != nil || r.IsCurrent(s) {
			return err
		}
	}
}
