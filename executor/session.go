package executor

import (
	"context"
	"fmt"
	"runtime/debug"
	"time"

	"yisql/executor/internal/activity"
	"yisql/executor/internal/run"
	"yisql/executor/internal/settings"
	"yisql/executor/internal/txn"
	"yisql/internal/base/pgerr"
	"yisql/internal/base/tasklet"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/charset"
	"yisql/internal/lang/types"
)

// Session is one client's connection to an Engine. Except for Interrupt, its
// methods belong to one goroutine. After any of them returns an error, the
// caller must call Fail.
type Session struct {
	engine *Engine
	client Client
	runner *run.Runner
	// txn and interrupts are the runner's.
	txn        *txn.Transaction
	interrupts *activity.Interrupts
	task       *tasklet.Tasklet

	reported   reported
	cache      planCache
	statements namedStatements
	portals    portals
	// savepoints has the name of each level of the transaction's.
	savepoints []namedSavepoint
}

func newSession(e *Engine, client Client, login Login, role *catalog.Role, database *catalog.Database, values *settings.Values) *Session {
	backend := &activity.Backend{
		Role: role.OID, RoleName: login.User, Database: database.OID, DatabaseName: login.Database, Address: login.Address,
		Connected: time.Now(), Memory: e.server.Budget.NewAccount(), Disconnect: client.Terminate,
	}
	base, task := e.scheduler.Attach(context.Background())
	backend.Interrupts.Init(base)
	backend.Rest(activity.Idle, values.ApplicationName)
	e.server.Backends.Add(backend, e.server.Store.Rows.Locks())

	s := &Session{engine: e, client: client, task: task, interrupts: &backend.Interrupts}
	s.statements = namedStatements{engine: e, byName: map[string]*namedStatement{}}
	s.runner = run.New(&e.server, backend, connection{s}, values)
	s.txn = &s.runner.Txn
	return s
}

// Key returns what Engine.Cancel needs to find the session.
func (s *Session) Key() (pid, secret uint32) { return s.runner.Backend.PID, s.runner.Backend.Secret }

// Env returns what the text formats of values depend on.
func (s *Session) Env() *types.Env { return &s.runner.Types }

// Encoding returns the client's, or nil if its text needs no conversion. The
// session itself takes and gives only UTF-8.
func (s *Session) Encoding() *charset.Encoding { return s.runner.Settings.Encoding }

// Context returns the context of whichever statement is running.
func (s *Session) Context() context.Context { return s.interrupts }

// Interrupt makes the running statement, if there is one, fail with reason.
// Any goroutine may call it.
func (s *Session) Interrupt(reason *pgerr.Error) { s.interrupts.Interrupt(reason) }

// Sync ends a cycle of the protocol: it commits an implicit transaction, and
// reports changed settings. The status is ReadyForQuery's.
func (s *Session) Sync() (status byte, err error) {
	if s.txn.State == txn.Implicit {
		if err = s.commitImplicit(); err != nil {
			s.Fail()
		}
	}
	s.reported.update(s.runner, s.client)
	state := activity.Idle
	status = 'I'
	switch s.txn.State {
	case txn.InBlock:
		status, state = 'T', activity.IdleInTransaction
	case txn.Failed:
		status, state = 'E', activity.IdleAfterFailure
	}
	backend, values := s.runner.Backend, s.runner.Settings.Values
	backend.Rest(state, values.ApplicationName)
	if state != activity.Idle {
		s.interrupts.LimitIdling(values.IdleInTransactionTimeout, backend.Disconnect)
	}
	return status, err
}

// Fail undoes the work of the innermost savepoint or transaction, after an error.
// It does so at once, so that others need not wait for the client to say ROLLBACK.
func (s *Session) Fail() {
	s.engine.failures.Add(1)
	switch s.txn.State {
	case txn.Implicit:
		s.rollback()
	case txn.InBlock:
		if len(s.savepoints) == 0 || s.rollbackTo(len(s.savepoints)-1) != nil {
			s.rollback()
		}
		s.txn.State = txn.Failed
	}
}

// Close rolls back what is open, and frees all that the session holds.
func (s *Session) Close() {
	s.interrupts.StopIdling()
	s.rollback()
	s.portals.closeAll()
	s.statements.clear()
	s.txn.Locks.ReleaseAllSession()
	s.dropTemporary()
	s.engine.server.Backends.Remove(s.runner.Backend)
}

// contain, when deferred, turns a panic into the failure of one statement.
func (s *Session) contain(err *error) {
	cause := recover()
	if cause == nil {
		return
	}
	s.engine.config.Log.Error().Uint32("pid", s.runner.Backend.PID).Str("panic", fmt.Sprint(cause)).
		Bytes("stack", debug.Stack()).Msg("a statement panicked")
	s.runner.ForgetPlans() // no compiled program is trusted again
	*err = pgerr.New(pgerr.InternalError, "internal error: %v", cause).WithHint("This is a fault in yisql; the server's log has the details.")
}
