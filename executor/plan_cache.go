package executor

import (
	"cmp"
	"slices"

	"yisql/executor/internal/run"
	"yisql/executor/internal/txn"
	"yisql/internal/base/pgerr"
	"yisql/internal/base/tasklet"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/sql"
)

// planCache finds plans by their text, so that clients that never prepare a
// statement, or prepare it each time, do not pay for parsing it.
type planCache struct {
	// Cache holds nil for a shape that cannot be planned.
	run.Cache

	shape    []byte
	literals []sql.Literal
}

// parse runs on a worker, as planning does, so that the scheduler knows of it if it takes long.
func (s *Session) parse(text string) (statements []*sql.Statement, err error) {
	s.task.Run(tasklet.Search, func() { statements, err = sql.Parse(text) })
	return statements, err
}

func (s *Session) prepare(source *sql.Statement, params []*types.Type) (p *run.Statement, err error) {
	if source != nil && s.txn.State == txn.Failed && !source.EndsTransaction() {
		return nil, errFailedTransaction()
	}
	s.task.Run(tasklet.Search, func() { p, err = run.Plan(s.runner.Environment(), source, params) })
	if err != nil {
		err = cmp.Or(s.runner.ConfirmCatalog(), err)
	}
	return p, err
}

// cached returns the plan of a text with at most one statement.
func (s *Session) cached(text string, params []*types.Type) (*run.Statement, error) {
	p, _ := run.Find(&s.cache.Cache, text, params)
	if p != nil {
		return s.refresh(p, params)
	}
	statements, err := s.parse(text)
	if err != nil {
		return nil, err
	}
	if len(statements) > 1 {
		return nil, pgerr.New(pgerr.SyntaxError, "cannot insert multiple commands into a prepared statement")
	}
	return s.prepareAndKeep(append(statements, nil)[0], params)
}

// refresh returns an entry that was just found or, as the types that it implies
// may have changed with the catalog, a new one in its place.
func (s *Session) refresh(p *run.Statement, params []*types.Type) (*run.Statement, error) {
	if s.runner.IsCurrent(p) && s.txn.State != txn.Failed {
		return p, nil
	}
	return s.prepareAndKeep(p.Source, params)
}

func (s *Session) prepareAndKeep(statement *sql.Statement, params []*types.Type) (*run.Statement, error) {
	p, err := s.prepare(statement, params)
	if err == nil {
		s.cache.Keep(p)
	}
	return p, err
}

// shaped returns the plan that text shares with others that differ only in their
// literals, and appends those to args. It returns nil if anything is amiss: the
// text itself then gives the right result or the right error.
func (s *Session) shaped(text string, args []types.Value) (*run.Statement, []types.Value) {
	defer s.cache.forgetLiterals()
	p := s.planShape(text, true)
	current := s.runner.Catalog()
	if current.HasConditionalIndex() && (p == nil || usesConditionalIndex(current, p)) {
		// A comparison's constant may decide whether an index applies, or which one an
		// ON CONFLICT means, so it stays in the text.
		s.cache.forgetLiterals()
		p = s.planShape(text, false)
	}
	if p == nil {
		return nil, nil
	}
	for i, literal := range s.cache.literals {
		v, err := p.Params[i].ParseText(&s.runner.Types, literal.Text)
		if err != nil {
			return nil, nil
		}
		args = append(args, v)
	}
	return p, args
}

// usesConditionalIndex reports whether some table of a statement has such an index.
func usesConditionalIndex(c *catalog.Catalog, p *run.Statement) bool {
	if p.Query == nil {
		return false
	}
	return slices.ContainsFunc(p.Query.Tables, func(use plan.TableUse) bool { return c.HasConditionalIndexOn(use.OID) })
}

// planShape returns the plan of text's shape, or nil, and leaves its literals in the cache.
func (s *Session) planShape(text string, comparisons bool) *run.Statement {
	c := &s.cache
	var ok bool
	// The NUL keeps shapes apart from the statements that clients prepare.
	c.shape, c.literals, ok = sql.Shape(text, comparisons, append(c.shape[:0], 0), c.literals[:0])
	if !ok || s.txn.State == txn.Failed {
		return nil
	}
	params := make([]*types.Type, len(c.literals))
	for i, literal := range c.literals {
		params[i] = literal.Type
	}
	p, known := run.Find(&c.Cache, c.shape, params)
	if known && p == nil {
		return nil
	}
	if p == nil || !s.runner.IsCurrent(p) {
		var err error
		if p, err = s.prepareShape(p, params); err != nil {
			// A missing table may yet come; then this shape will do.
			if !pgerr.Is(err, pgerr.UndefinedTable) {
				c.Keep(nil)
			}
			return nil
		}
	}
	return p
}

// prepareShape plans the shape that was last looked for, in place of stale, which may be nil.
func (s *Session) prepareShape(stale *run.Statement, params []*types.Type) (*run.Statement, error) {
	if stale != nil {
		return s.prepareAndKeep(stale.Source, params)
	}
	statement, err := sql.ParseShape(string(s.cache.shape[1:]))
	if err != nil {
		return nil, err
	}
	return s.prepareAndKeep(statement, params)
}

func (c *planCache) forgetLiterals() {
	clear(c.literals)
	if cap(c.shape) > run.CachedText {
		c.shape, c.literals = nil, nil
	}
}
