package executor

import (
	"slices"
	"time"

	"yisql/executor/internal/run"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/sql"
)

// These keep a client that never closes its statements from using up memory.
const (
	maxNamedStatements = 20_000
	// keptPerToken estimates what a parse tree and a plan keep for a token.
	keptPerToken = 256
	// freePrepared is what a session may keep without asking, so that it still
	// works while another has taken the rest.
	freePrepared = 256 << 10
)

// namedStatement is a statement prepared by the protocol or by PREPARE.
type namedStatement struct {
	*run.Statement
	text    string
	at      time.Time
	fromSQL bool
	size    int64
}

// namedStatements are those of a session.
type namedStatements struct {
	engine *Engine
	byName map[string]*namedStatement
	// bytes is their size together.
	bytes int64
}

// Prepare plans a statement under a name. A parameter's OID is 0 if its type is
// to be inferred.
func (s *Session) Prepare(name, text string, params []types.OID) (err error) {
	defer s.contain(&err)
	s.interrupts.StopIdling()
	if err := types.CheckText(text); err != nil {
		return err
	}
	tokens, err := s.takeTokens(text)
	if err != nil {
		return err
	}
	defer s.engine.tokens.give(tokens)
	declared := make([]*types.Type, len(params))
	for i, oid := range params {
		if oid == 0 || oid == types.Unknown.OID {
			continue
		}
		declared[i] = s.runner.Environment().Path.TypeByOID(oid)
		if declared[i] == nil {
			return pgerr.New(pgerr.UndefinedObject, "type with OID %d does not exist", oid)
		}
	}
	if name == "" {
		s.CloseStatement("")
	}
	return s.addStatement(name, text, declared, false)
}

func (s *Session) addStatement(name, text string, params []*types.Type, fromSQL bool) error {
	switch {
	case s.statements.byName[name] != nil:
		return pgerr.New(pgerr.DuplicatePreparedStatement, `prepared statement "%s" already exists`, name)
	case len(s.statements.byName) >= maxNamedStatements:
		return pgerr.New(pgerr.ProgramLimitExceeded, "a session can have at most %d prepared statements", maxNamedStatements)
	}
	now := time.Now()
	s.begin(now)
	p, err := s.cached(text, params)
	if err != nil {
		return err
	}
	var size int64
	if name != "" || len(text) > shortText { // the next unnamed statement replaces this one
		size = int64(len(text)) + keptPerToken*int64(sql.CountTokens(text))
	}
	if !s.statements.charge(size) {
		return pgerr.New(pgerr.OutOfMemory, "out of memory for prepared statements").
			WithDetail("The prepared statements of all sessions may take %d MB.", s.engine.memory.prepared>>20).
			WithHint("Deallocate some, shrink the driver's statement cache, or start the server with a larger --memory.")
	}
	s.statements.byName[name] = &namedStatement{p, text, now, fromSQL, size}
	return nil
}

// charge accounts for bytes, which may be negative, if there is room.
func (n *namedStatements) charge(bytes int64) bool {
	switch more := max(n.bytes+bytes, freePrepared) - max(n.bytes, freePrepared); {
	case more < 0:
		n.engine.prepared.Release(-more)
	case more > 0 && !n.engine.prepared.TryAcquire(more):
		return false
	}
	n.bytes += bytes
	return true
}

func (n *namedStatements) find(name string) (*namedStatement, error) {
	switch statement := n.byName[name]; {
	case statement != nil:
		return statement, nil
	case name == "":
		return nil, pgerr.New(pgerr.InvalidSQLStatementName, "unnamed prepared statement does not exist")
	}
	return nil, pgerr.New(pgerr.InvalidSQLStatementName, `prepared statement "%s" does not exist`, name)
}

// Statement describes a prepared statement; columns is nil if it has no result.
func (s *Session) Statement(name string) (params []*types.Type, columns []Column, err error) {
	statement, err := s.statements.find(name)
	if err != nil {
		return nil, nil, err
	}
	columns, err = s.describe(statement.Statement)
	return s.currentTypes(statement.Params), columns, err
}

// currentTypes lets a parameter take the labels that its enum has gained since it was planned.
func (s *Session) currentTypes(planned []*types.Type) []*types.Type {
	if !slices.ContainsFunc(planned, func(t *types.Type) bool { return t != nil && t.IsDefined() }) {
		return planned
	}
	c, current := s.runner.Catalog(), make([]*types.Type, len(planned))
	for i, t := range planned {
		current[i] = c.Current(t)
	}
	return current
}

// CloseStatement forgets a prepared statement, if it exists.
func (s *Session) CloseStatement(name string) {
	if statement := s.statements.byName[name]; statement != nil {
		s.statements.charge(-statement.size)
		delete(s.statements.byName, name)
	}
}

func (n *namedStatements) clear() {
	n.charge(-n.bytes)
	clear(n.byName)
}

func prepareNamed(s *Session, _ *Portal, p *plan.Prepare) (run.Result, error) {
	s.runner.ForgetPlans() // an EXECUTE may have been planned for an earlier holder of the name
	return run.Done("PREPARE", s.addStatement(p.Name, p.Text, p.Params, true))
}

func executeNamed(s *Session, portal *Portal, e *plan.Execute) (run.Result, error) {
	target, err := s.statements.find(e.Name)
	if err != nil {
		return run.Result{}, err
	}
	var args []types.Value
	if e.Args != nil {
		_, err = s.runner.RunQuery(s.Context(), portal.prepared, run.Call{Args: portal.params}, func(row []types.Value) error {
			args = append(args, row...)
			return nil
		})
	}
	if err != nil || target.Source == nil {
		return run.Done("EXECUTE", err)
	}
	portal.prepared, portal.params = target.Statement, args
	if err := s.runner.Revalidate(s.Context(), portal.prepared); err != nil {
		return run.Result{}, err
	}
	return s.dispatch(portal)
}

func deallocate(s *Session, _ *Portal, d *plan.Deallocate) (run.Result, error) {
	if d.Name == "" {
		s.statements.clear()
		return run.Done("DEALLOCATE ALL", nil)
	}
	_, err := s.statements.find(d.Name)
	s.CloseStatement(d.Name)
	return run.Done("DEALLOCATE", err)
}
