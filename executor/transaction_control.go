package executor

import (
	"cmp"
	"time"

	"yisql/internal/pgerr"
	"yisql/internal/plan"
	"yisql/internal/settings"
)

// control runs BEGIN, COMMIT and their kin.
func (s *Session) control(_ *Portal, t *plan.Transaction) (result, error) {
	switch t.Verb {
	case plan.Begin:
		return done("BEGIN", s.beginBlock(t.Modes))
	case plan.StartTransaction:
		return done("START TRANSACTION", s.beginBlock(t.Modes))
	case plan.Commit, plan.Rollback:
		return done(s.endBlock(t))
	case plan.SetTransaction:
		if !s.txn.isBlock() {
			s.warn(pgerr.NoActiveSQLTransaction, "SET TRANSACTION can only be used in transaction blocks")
		}
		return done("SET", s.setModes("", t.Modes))
	case plan.SetSessionTransaction:
		return done("SET", s.setModes("default_", t.Modes))
	}
	return done(s.controlSavepoint(t))
}

func (s *Session) beginBlock(modes []plan.Set) error {
	if s.txn.state == inBlock {
		s.warn(pgerr.ActiveSQLTransaction, "there is already a transaction in progress")
	}
	if err := s.setModes("", modes); err != nil {
		return err
	}
	s.txn.state = inBlock
	return nil
}

func (s *Session) setModes(prefix string, modes []plan.Set) error {
	for _, mode := range modes {
		if err := s.set(prefix+mode.Name, mode.Value, false); err != nil {
			return err
		}
	}
	return nil
}

func (s *Session) endBlock(t *plan.Transaction) (tag string, err error) {
	if tag = "ROLLBACK"; t.Verb == plan.Commit && s.txn.state != failed {
		tag = "COMMIT"
	}
	if s.txn.state == implicit {
		if t.Chain {
			return "", pgerr.New(pgerr.NoActiveSQLTransaction, "%s AND CHAIN can only be used in transaction blocks", tag)
		}
		s.warn(pgerr.NoActiveSQLTransaction, "there is no transaction in progress")
	}
	repeatableRead, readOnly := s.txn.repeatableRead, s.txn.readOnly
	if tag == "COMMIT" {
		err = s.commit()
	} else {
		s.rollback()
	}
	if t.Chain && err == nil {
		s.begin(time.Now())
		s.txn.state, s.txn.repeatableRead, s.txn.readOnly = inBlock, repeatableRead, readOnly
	}
	return tag, err
}

var savepointVerbs = map[plan.TransactionVerb]string{
	plan.Savepoint: "SAVEPOINT", plan.Release: "RELEASE SAVEPOINT", plan.RollbackTo: "ROLLBACK TO SAVEPOINT",
}

func (s *Session) controlSavepoint(t *plan.Transaction) (tag string, err error) {
	if s.txn.state == implicit {
		return "", pgerr.New(pgerr.NoActiveSQLTransaction, "%s can only be used in transaction blocks", savepointVerbs[t.Verb])
	}
	if t.Verb == plan.Savepoint {
		s.addSavepoint(t.Name)
		return "SAVEPOINT", nil
	}
	i, err := s.findSavepoint(t.Name)
	switch {
	case err != nil:
		return "", err
	case t.Verb == plan.Release:
		s.txn.savepoints = s.txn.savepoints[:i]
		return "RELEASE", nil
	}
	return "ROLLBACK", s.rollbackTo(i)
}

func (s *Session) setIsolation(name, text string) error {
	t := &s.txn
	repeatableRead, err := settings.ParseIsolation(name, cmp.Or(text, isolationName(s.values.RepeatableRead)))
	switch {
	case err != nil || repeatableRead == t.repeatableRead:
		return err
	case t.queried:
		return pgerr.New(pgerr.ActiveSQLTransaction, "SET TRANSACTION ISOLATION LEVEL must be called before any query")
	case len(t.savepoints) > 0:
		return pgerr.New(pgerr.ActiveSQLTransaction, "SET TRANSACTION ISOLATION LEVEL must not be called in a subtransaction")
	}
	t.repeatableRead = repeatableRead
	return nil
}

func isolationName(repeatableRead bool) string {
	if repeatableRead {
		return "repeatable read"
	}
	return "read committed"
}

func (s *Session) setReadOnly(name, text string) error {
	t := &s.txn
	readOnly, err := settings.ParseBool(name, cmp.Or(text, settings.OnOff(s.values.ReadOnly)))
	if err != nil {
		return err
	}
	if t.readOnly && !readOnly && (t.queried || len(t.savepoints) > 0) {
		return pgerr.New(pgerr.ActiveSQLTransaction, "transaction read-write mode must be set before any query")
	}
	t.readOnly = readOnly
	return nil
}
