package run

import (
	"time"

	"yisql/executor/internal/access"
	"yisql/executor/internal/activity"
	"yisql/executor/internal/operator"
	"yisql/executor/internal/pgcatalog"
	"yisql/executor/internal/settings"
	"yisql/executor/internal/spill"
	"yisql/executor/internal/txn"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/eval"
	"yisql/internal/lang/types"
	"yisql/internal/store"
	"yisql/internal/store/replica"
	"yisql/sql"
)

// Server is what the runners of all sessions share.
type Server struct {
	Store    *store.Store
	Catalogs txn.Catalogs
	Exports  txn.Exports
	Budget   *operator.Budget
	Spill    *spill.Folder
	Backends activity.Registry
	// Member is nil on a single server.
	Member  *replica.Member
	Started time.Time
	// MaxLocks bounds the locks of all sessions together.
	MaxLocks int
}

// IsStandby reports whether the server follows another.
func (s *Server) IsStandby() bool { return !s.Store.Rows.IsPrimary() }

// Connection is the state of the protocol, as far as statements can see it.
type Connection interface {
	Notice(severity string, notice *pgerr.Error)
	// PreparedParams gives the parameter types of a prepared statement.
	PreparedParams(name string) (params []*types.Type, ok bool)
	// Reads reports whether an open portal or cursor uses a table.
	Reads(table catalog.OID) bool
	// ExpectsPrimary reports whether the client has ever been told that this is no standby.
	ExpectsPrimary() bool
	// Restart ends the transaction for a procedure, and begins the next, even after an error.
	Restart(commit, chain bool) error
}

// Runner runs the statements of one session, on that session's goroutine.
type Runner struct {
	Server     *Server
	Backend    *activity.Backend
	Connection Connection
	Txn        txn.Transaction
	Settings   settings.State
	// Types is what the text formats of values depend on.
	Types     types.Env
	Operators operator.Environment
	Sequences Sequences
	// Procedural is what package plpgsql keeps for the session.
	Procedural any
	// TriggerDepth counts the triggers that are running.
	TriggerDepth int

	identity Identity
	// planning is replaced whenever anything that a plan relies on changes.
	planning     *sql.Environment
	environments map[circumstances]*sql.Environment
	// nested has the plans of the statements that Prepare was asked for.
	nested Cache
	depth  int
	// routines counts the calls that are within one another.
	routines int
	// bodies has the plans of the SQL functions among them, whose text takes bodyText bytes.
	bodies   map[*catalog.Function]*sqlBody
	bodyText int
	// unwatched is set while a statement for Rewriting is compiled.
	unwatched bool
}

// Sequences is what currval and lastval answer from.
type Sequences struct {
	Current map[catalog.OID]int64
	Last    catalog.OID
}

// New returns the runner of a backend, which acts as the role that logged in.
func New(server *Server, backend *activity.Backend, connection Connection, initial *settings.Values) *Runner {
	r := &Runner{Server: server, Backend: backend, Connection: connection}
	r.Settings = settings.NewState(initial, r.settingsChanged)
	r.Txn = txn.New(server.Store, &server.Catalogs, backend, &r.Settings)
	r.Types.Names = pgcatalog.Names(r)
	r.Operators = operator.Environment{
		Store: server.Store, Budget: server.Budget, Account: backend.Memory, Spill: server.Spill,
		Scope: eval.Scope{Env: &r.Types, Host: r}, Host: host{r},
	}
	r.settingsChanged(initial)
	return r
}

// Catalog returns the latest committed catalog, with the transaction's changes.
func (r *Runner) Catalog() *catalog.Catalog { return r.Txn.Catalog() }

// Access returns what says what the user may do.
func (r *Runner) Access() access.Subject { return r.subject(r.User()) }

func (r *Runner) subject(role *catalog.Role) access.Subject {
	return access.Subject{Catalog: r.Catalog(), Database: r.Backend.Database, Role: role}
}

// DatabaseName returns the present name of the session's database.
func (r *Runner) DatabaseName() string {
	if database := r.Catalog().Object(r.Backend.Database); database != nil {
		return database.Head().Name
	}
	return ""
}

// Environment returns what statements are planned in. A plan is valid for as long
// as this returns the pointer that it was made with.
func (r *Runner) Environment() *sql.Environment {
	c := r.Catalog()
	if r.planning == nil || r.planning.Path.Catalog != c {
		r.planning = r.recallEnvironment(c)
	}
	return r.planning
}

func (r *Runner) newEnvironment(c *catalog.Catalog) *sql.Environment {
	path := c.Path(r.DatabaseName(), "", "")
	path.Temp = r.TemporarySchema()
	path.Access = planningAccess{user: access.Subject{Catalog: c, Database: r.Backend.Database, Role: r.User()}, enforcing: r.identity.cause != 0}
	env := &sql.Environment{
		Path:      path.Along(r.User().Name, r.Settings.SearchPath),
		Types:     &r.Types,
		Virtual:   pgcatalog.Lookup,
		Rows:      r.RowCount,
		NoSeqScan: !r.Settings.SeqScan, NoIndexScan: !r.Settings.IndexScan,
		Prepared: r.Connection.PreparedParams,
	}
	env.DropUnusableSchemas()
	return env
}

// ForgetPlans makes every statement be planned again before it next runs.
func (r *Runner) ForgetPlans() { r.planning, r.environments = nil, nil }

// Warn sends the client a warning, if it wants those.
func (r *Runner) Warn(code pgerr.Code, format string, args ...any) {
	if r.Settings.Warnings {
		r.Connection.Notice("WARNING", pgerr.New(code, format, args...))
	}
}

// Notify sends the client a notice, if it wants those.
func (r *Runner) Notify(notice *pgerr.Error) {
	if r.Settings.Notices {
		r.Connection.Notice("NOTICE", notice)
	}
}
