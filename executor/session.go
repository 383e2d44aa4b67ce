package executor

import (
	"context"
	"fmt"
	"runtime/debug"
	"time"

	"yisql/executor/internal/pgcatalog"
	"yisql/internal/catalog"
	"yisql/internal/eval"
	"yisql/internal/lock"
	"yisql/internal/operator"
	"yisql/internal/pgerr"
	"yisql/internal/settings"
	"yisql/internal/tasklet"
	"yisql/internal/types"
	"yisql/sql"
)

// Session is one client's connection to an Engine. Except for Interrupt, its
// methods belong to one goroutine. After any of them returns an error, the
// caller must call Fail.
type Session struct {
	// These never change once the session is open.
	engine         *Engine
	client         Client
	login          Login
	role, database catalog.OID
	pid, secret    uint32
	connected      time.Time
	owner          *lock.Owner
	task           *tasklet.Tasklet

	interrupts interrupts
	activity   activity

	// values are in force. kept is what remains of them after a commit, which ends
	// SET LOCAL; initial is what RESET returns to.
	values, kept, initial *settings.Values
	reported              reported
	typeEnv               types.Env
	operators             operator.Environment
	// planning is replaced whenever anything that a plan relies on changes.
	planning *sql.Environment

	txn        transaction
	cache      planCache
	statements map[string]*namedStatement
	portals    portals
	sequences  sequenceMemory
	// preparedBytes is the size of the statements together.
	preparedBytes int64
}

func newSession(e *Engine, client Client, login Login, role *catalog.Role, database *catalog.Database, values *settings.Values) *Session {
	s := &Session{
		engine: e, client: client, login: login, role: role.OID, database: database.OID, connected: time.Now(),
		values: values, kept: values, initial: values, statements: map[string]*namedStatement{},
	}
	var base context.Context
	base, s.task = e.scheduler.Attach(context.Background())
	s.interrupts.init(base)
	s.activity.state = idle
	s.activity.application = values.ApplicationName
	s.typeEnv = types.Env{Location: values.Location, ExtraFloatDigits: values.ExtraFloatDigits, Names: pgcatalog.Names(host{s})}
	s.operators = operator.Environment{
		Store: e.store, Budget: e.budget, Account: e.budget.NewAccount(), Spill: e.spill,
		Scope: eval.Scope{Env: &s.typeEnv, Host: host{s}}, Host: host{s},
	}
	return s
}

// Key returns what Engine.Cancel needs to find the session.
func (s *Session) Key() (pid, secret uint32) { return s.pid, s.secret }

// Env returns what the text formats of values depend on.
func (s *Session) Env() *types.Env { return &s.typeEnv }

// Context returns the context of whichever statement is running.
func (s *Session) Context() context.Context { return &s.interrupts }

// Sync ends a cycle of the protocol: it commits an implicit transaction, and
// reports changed settings. The status is ReadyForQuery's.
func (s *Session) Sync() (status byte, err error) {
	if s.txn.state == implicit {
		if err = s.commitImplicit(); err != nil {
			s.Fail()
		}
	}
	s.reportSettings()
	s.activity.rest(s.txn.state, s.values.ApplicationName)
	switch s.txn.state {
	case inBlock:
		status = 'T'
	case failed:
		status = 'E'
	default:
		return 'I', err
	}
	s.interrupts.limitIdling(s.values.IdleInTransactionTimeout, s.client)
	return status, err
}

func (s *Session) commitImplicit() (err error) {
	s.interrupts.begin(0)
	defer s.interrupts.end()
	defer s.contain(&err)
	return s.commit()
}

// Fail undoes the work of the innermost savepoint or transaction, after an error.
func (s *Session) Fail() {
	s.engine.failures.Add(1)
	switch s.txn.state {
	case implicit:
		s.rollback()
	case inBlock:
		s.abortBlock()
	}
}

// Close rolls back what is open, and frees all that the session holds.
func (s *Session) Close() {
	s.interrupts.stopIdling()
	s.rollback()
	s.portals.closeIf(func(*Portal) bool { return true })
	s.closeStatements()
	s.owner.ReleaseAllSession()
	s.engine.dismiss(s)
}

// contain, when deferred, turns a panic into the failure of one statement.
func (s *Session) contain(err *error) {
	cause := recover()
	if cause == nil {
		return
	}
	s.engine.config.Log.Error().Uint32("pid", s.pid).Str("panic", fmt.Sprint(cause)).Bytes("stack", debug.Stack()).Msg("a statement panicked")
	s.planning = nil // no compiled program is trusted again
	*err = pgerr.New(pgerr.InternalError, "internal error: %v", cause).WithHint("This is a fault in yisql; the server's log has the details.")
}

// catalog returns the latest committed catalog, with the transaction's changes.
func (s *Session) catalog() *catalog.Catalog { return s.txn.draft.over(s.engine.catalogs.committed()) }

// user returns the session's role. One that was dropped may do nothing.
func (s *Session) user() *catalog.Role {
	if role := catalog.Get[*catalog.Role](s.catalog(), s.role); role != nil {
		return role
	}
	return &catalog.Role{Header: catalog.Header{OID: s.role, Name: s.login.User}}
}

func (s *Session) environment() *sql.Environment {
	if c := s.catalog(); s.planning == nil || s.planning.Path.Catalog != c {
		s.planning = &sql.Environment{
			Path:      c.Path(s.databaseName(), s.user().Name, s.values.SearchPath),
			Types:     &s.typeEnv,
			Virtual:   pgcatalog.Lookup,
			Rows:      host{s}.RowCount,
			NoSeqScan: !s.values.SeqScan, NoIndexScan: !s.values.IndexScan,
			Prepared: s.preparedParams,
		}
	}
	return s.planning
}

func (s *Session) databaseName() string {
	if database := s.catalog().Object(s.database); database != nil {
		return database.Head().Name
	}
	return ""
}

func (s *Session) warn(code pgerr.Code, format string, args ...any) {
	if s.values.Warnings {
		s.client.Notice("WARNING", pgerr.New(code, format, args...))
	}
}
