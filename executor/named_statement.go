package executor

import (
	"time"

	"yisql/internal/pgerr"
	"yisql/internal/plan"
	"yisql/internal/types"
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
	*prepared
	text    string
	at      time.Time
	fromSQL bool
	size    int64
}

// Prepare plans a statement under a name. A parameter's OID is 0 if its type is
// to be inferred.
func (s *Session) Prepare(name, text string, params []types.OID) (err error) {
	defer s.contain(&err)
	s.interrupts.stopIdling()
	if err := types.CheckText(text); err != nil {
		return err
	}
	tokens, err := s.engine.tokens.take(text)
	if err != nil {
		return err
	}
	defer s.engine.tokens.give(tokens)
	declared := make([]*types.Type, len(params))
	for i, oid := range params {
		if oid == 0 || oid == types.Unknown.OID {
			continue
		}
		if declared[i] = types.ByOID(oid); declared[i] == nil {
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
	case s.statements[name] != nil:
		return pgerr.New(pgerr.DuplicatePreparedStatement, `prepared statement "%s" already exists`, name)
	case len(s.statements) >= maxNamedStatements:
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
	if !s.chargePrepared(size) {
		return pgerr.New(pgerr.OutOfMemory, "out of memory for prepared statements").
			WithDetail("The prepared statements of all sessions may take %d MB.", s.engine.memory.prepared>>20).
			WithHint("Deallocate some, shrink the driver's statement cache, or start the server with a larger --memory.")
	}
	s.statements[name] = &namedStatement{p, text, now, fromSQL, size}
	return nil
}

// chargePrepared accounts for bytes, which may be negative, if there is room.
func (s *Session) chargePrepared(bytes int64) bool {
	switch more := max(s.preparedBytes+bytes, freePrepared) - max(s.preparedBytes, freePrepared); {
	case more < 0:
		s.engine.prepared.Release(-more)
	case more > 0 && !s.engine.prepared.TryAcquire(more):
		return false
	}
	s.preparedBytes += bytes
	return true
}

func (s *Session) named(name string) (*namedStatement, error) {
	switch statement := s.statements[name]; {
	case statement != nil:
		return statement, nil
	case name == "":
		return nil, pgerr.New(pgerr.InvalidSQLStatementName, "unnamed prepared statement does not exist")
	}
	return nil, pgerr.New(pgerr.InvalidSQLStatementName, `prepared statement "%s" does not exist`, name)
}

// Statement describes a prepared statement; columns is nil if it has no result.
func (s *Session) Statement(name string) (params []*types.Type, columns []Column, err error) {
	statement, err := s.named(name)
	if err != nil {
		return nil, nil, err
	}
	columns, err = s.columns(statement.prepared)
	return statement.params, columns, err
}

// CloseStatement forgets a prepared statement, if it exists.
func (s *Session) CloseStatement(name string) {
	if statement := s.statements[name]; statement != nil {
		s.chargePrepared(-statement.size)
		delete(s.statements, name)
	}
}

func (s *Session) closeStatements() {
	s.chargePrepared(-s.preparedBytes)
	clear(s.statements)
}

func (s *Session) preparedParams(name string) ([]*types.Type, bool) {
	if statement := s.statements[name]; statement != nil {
		return statement.params, true
	}
	return nil, false
}

func (s *Session) runPrepare(_ *Portal, p *plan.Prepare) (result, error) {
	s.planning = nil // an EXECUTE may have been planned for an earlier holder of the name
	return done("PREPARE", s.addStatement(p.Name, p.Text, p.Params, true))
}

func (s *Session) runExecute(portal *Portal, e *plan.Execute) (result, error) {
	target, err := s.named(e.Name)
	if err != nil {
		return result{}, err
	}
	var args []types.Value
	if e.Args != nil {
		_, err = s.runQuery(s.Context(), portal.prepared, s.execution(portal.params), func(row []types.Value) error {
			args = append(args, row...)
			return nil
		})
	}
	if err != nil || target.statement == nil {
		return done("EXECUTE", err)
	}
	portal.prepared, portal.params = target.prepared, args
	if err := s.revalidate(s.Context(), portal.prepared); err != nil {
		return result{}, err
	}
	return s.dispatch(portal)
}

func (s *Session) deallocate(_ *Portal, d *plan.Deallocate) (result, error) {
	if d.Name == "" {
		s.closeStatements()
		return done("DEALLOCATE ALL", nil)
	}
	_, err := s.named(d.Name)
	s.CloseStatement(d.Name)
	return done("DEALLOCATE", err)
}
