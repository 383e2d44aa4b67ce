package executor

import (
	"time"

	"yisql/executor/internal/run"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
	"yisql/sql"
)

// Query runs the statements in text, which form one transaction unless they say
// otherwise. It reports whether there were none.
func (s *Session) Query(text string) (empty bool, err error) {
	defer s.contain(&err)
	if err := types.CheckText(text); err != nil {
		return false, err
	}
	tokens, err := s.takeTokens(text)
	if err != nil {
		return false, err
	}
	defer s.engine.tokens.give(tokens)
	s.CloseStatement("")
	s.begin(time.Now())
	p, _ := run.Find(&s.cache.Cache, text, nil)
	if p != nil {
		if p, err = s.refresh(p, nil); err != nil {
			return false, err
		}
		return p.Source == nil, s.runSimple(text, p, nil, true)
	}
	var args [4]types.Value
	if p, args := s.shaped(text, args[:0]); p != nil {
		return false, s.runSimple(text, p, args, true)
	}
	statements, err := s.parse(text)
	if err != nil {
		return false, err
	}
	if len(statements) == 1 {
		run.Find(&s.cache.Cache, text, nil)
		if p, err = s.prepareAndKeep(statements[0], nil); err != nil {
			return false, err
		}
		return false, s.runSimple(text, p, nil, true)
	}
	return len(statements) == 0, s.runBatch(text, statements)
}

func (s *Session) runBatch(text string, statements []*sql.Statement) error {
	defer func() { s.txn.Batch = false }()
	s.interrupts.BeginSpan()
	defer s.interrupts.EndSpan()
	for i, statement := range statements {
		s.begin(time.Now())
		s.txn.Batch = true
		p, err := s.prepare(statement, nil)
		if err == nil {
			err = s.runSimple(text, p, nil, i == len(statements)-1)
		}
		statements[i] = nil
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *Session) runSimple(text string, p *run.Statement, args []types.Value, last bool) error {
	if len(args) < len(p.Params) {
		return pgerr.New(pgerr.UndefinedParameter, "there is no parameter $%d", len(args)+1)
	}
	portal, err := s.bind("", text, p, args)
	if err != nil {
		return err
	}
	portal.simple, portal.last = true, last
	_, err = s.Execute(portal, 0)
	return err
}
