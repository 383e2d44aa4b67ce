package executor

import (
	"context"
	"errors"
	"time"

	"yisql/executor/internal/ddl"
	"yisql/executor/internal/run"
	"yisql/executor/internal/txn"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// namedSavepoint is a level of the transaction's savepoints.
type namedSavepoint struct {
	name string
	// portals is how many had been opened before it.
	portals int
}

// begin starts an implicit transaction, unless one is open.
func (s *Session) begin(now time.Time) {
	if s.txn.State == txn.Outside {
		s.txn.Begin()
		s.runner.Types.Now = types.TimestampValue(now).Int()
	}
}

// commit ends the transaction either way.
func (s *Session) commit() error {
	ctx := s.Context()
	err := s.txn.Events.EndTransaction(ctx)
	if err == nil {
		err = s.portals.hold(ctx, s.runner)
	}
	if err == nil {
		err = ddl.EndTransaction(ctx, s.runner)
	}
	if err == nil {
		err = s.cancellation()
	}
	if err == nil {
		err = s.txn.Commit(ctx)
	}
	if err != nil {
		s.rollback()
		return err
	}
	s.portals.committed()
	s.savepoints, s.runner.Types.Now = nil, 0
	return nil
}

func (s *Session) commitImplicit() (err error) {
	s.interrupts.Begin(0)
	defer s.interrupts.End()
	defer s.contain(&err)
	return s.commit()
}

// cancellation returns why the statement was cancelled, unless it is too late to undo it.
func (s *Session) cancellation() error {
	if s.interrupts.Err() == nil || s.txn.Published {
		return nil
	}
	return context.Cause(s.interrupts)
}

func (s *Session) rollback() {
	s.portals.closeIf(func(p *Portal) bool { return !p.held })
	s.txn.Rollback()
	s.savepoints, s.runner.Types.Now = nil, 0
}

// restart is COMMIT or ROLLBACK within a procedure.
func (s *Session) restart(commit, chain bool) (err error) {
	repeatableRead, readOnly := s.txn.RepeatableRead(), s.txn.ReadOnly()
	if commit {
		err = s.commit()
	} else {
		s.rollback()
	}
	s.begin(time.Now())
	if !chain || err != nil {
		return err
	}
	return errors.Join(s.txn.SetRepeatableRead(repeatableRead), s.txn.SetReadOnly(readOnly))
}

func (s *Session) rollbackTo(level int) error {
	point := s.savepoints[level]
	s.portals.closeIf(func(p *Portal) bool { return p.serial > point.portals })
	if err := s.txn.RollbackTo(level); err != nil {
		s.savepoints = nil // only the whole can be undone now
		return err
	}
	s.savepoints, s.txn.State = s.savepoints[:level+1], txn.InBlock
	return nil
}

// control runs BEGIN, COMMIT and their kin.
func control(s *Session, _ *Portal, t *plan.Transaction) (run.Result, error) {
	r := s.runner
	switch t.Verb {
	case plan.Begin:
		return run.Done("BEGIN", beginBlock(r, t.Modes))
	case plan.StartTransaction:
		return run.Done("START TRANSACTION", beginBlock(r, t.Modes))
	case plan.Commit, plan.Rollback:
		return run.Done(s.endBlock(t))
	case plan.SetTransaction:
		if !s.txn.IsBlock() {
			r.Warn(pgerr.NoActiveSQLTransaction, "SET TRANSACTION can only be used in transaction blocks")
		}
		return run.Done("SET", setModes(r, "", t.Modes))
	case plan.SetSnapshot:
		if !s.txn.IsBlock() {
			r.Warn(pgerr.NoActiveSQLTransaction, "SET TRANSACTION can only be used in transaction blocks")
		}
		return run.Done("SET", s.txn.ImportSnapshot(&r.Server.Exports, r.Backend.Database, t.Name))
	case plan.SetSessionTransaction:
		return run.Done("SET", setModes(r, "default_", t.Modes))
	}
	return run.Done(s.controlSavepoint(t))
}

func beginBlock(r *run.Runner, modes []plan.Set) error {
	if r.Txn.State == txn.InBlock {
		r.Warn(pgerr.ActiveSQLTransaction, "there is already a transaction in progress")
	}
	if err := setModes(r, "", modes); err != nil {
		return err
	}
	r.Txn.State = txn.InBlock
	return nil
}

func setModes(r *run.Runner, prefix string, modes []plan.Set) error {
	for _, mode := range modes {
		if err := r.Set(prefix+mode.Name, mode.Value, false); err != nil {
			return err
		}
	}
	return nil
}

func (s *Session) endBlock(t *plan.Transaction) (tag string, err error) {
	tag = "ROLLBACK"
	if t.Verb == plan.Commit && s.txn.State != txn.Failed {
		tag = "COMMIT"
	}
	if s.txn.State == txn.Implicit {
		if t.Chain {
			return "", pgerr.New(pgerr.NoActiveSQLTransaction, "%s AND CHAIN can only be used in transaction blocks", tag)
		}
		s.runner.Warn(pgerr.NoActiveSQLTransaction, "there is no transaction in progress")
	}
	repeatableRead, readOnly := s.txn.RepeatableRead(), s.txn.ReadOnly()
	if tag == "COMMIT" {
		err = s.commit()
	} else {
		s.rollback()
	}
	if !t.Chain || err != nil {
		return tag, err
	}
	s.begin(time.Now())
	s.txn.State = txn.InBlock
	return tag, errors.Join(s.txn.SetRepeatableRead(repeatableRead), s.txn.SetReadOnly(readOnly))
}

var savepointVerbs = map[plan.TransactionVerb]string{
	plan.Savepoint: "SAVEPOINT", plan.Release: "RELEASE SAVEPOINT", plan.RollbackTo: "ROLLBACK TO SAVEPOINT",
}

func (s *Session) controlSavepoint(t *plan.Transaction) (tag string, err error) {
	if s.txn.State == txn.Implicit {
		return "", pgerr.New(pgerr.NoActiveSQLTransaction, "%s can only be used in transaction blocks", savepointVerbs[t.Verb])
	}
	if t.Verb == plan.Savepoint {
		s.txn.Savepoint()
		s.savepoints = append(s.savepoints, namedSavepoint{t.Name, s.portals.opened})
		return "SAVEPOINT", nil
	}
	level := len(s.savepoints) - 1
	for level >= 0 && s.savepoints[level].name != t.Name {
		level--
	}
	switch {
	case level < 0:
		return "", pgerr.New(pgerr.InvalidSavepointSpecification, `savepoint "%s" does not exist`, t.Name)
	case t.Verb == plan.Release:
		s.txn.Release(level)
		s.savepoints = s.savepoints[:level]
		return "RELEASE", nil
	}
	return "ROLLBACK", s.rollbackTo(level)
}

func errFailedTransaction() error {
	return pgerr.New(pgerr.InFailedSQLTransaction, "current transaction is aborted, commands ignored until end of transaction block")
}
