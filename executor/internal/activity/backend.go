package activity

import (
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"yisql/executor/internal/operator"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/store/lock"
)

// shownText is how much of a statement the views and the log show.
const shownText = 1024

// The states of a backend, as pg_stat_activity words them.
const (
	Active            = "active"
	Idle              = "idle"
	IdleInTransaction = "idle in transaction"
	IdleAfterFailure  = "idle in transaction (aborted)"
)

// Backend is a session as others see it.
type Backend struct {
	// PID and Secret are the key by which a client cancels a statement.
	PID, Secret uint32
	// Role and Database are those of the login, with the names that it gave.
	Role, Database         catalog.OID
	RoleName, DatabaseName string
	// Address is the client's, as HOST:PORT.
	Address   string
	Connected time.Time

	Locks      *lock.Owner
	Memory     *operator.Account
	Interrupts Interrupts
	// Disconnect ends the connection.
	Disconnect func(reason *pgerr.Error)
	// Build is set while an index is being built.
	Build atomic.Pointer[BuildProgress]
	// Temporary is the OID of its temporary schema, from before that is committed.
	Temporary atomic.Uint32

	mu     sync.Mutex
	status Status
}

// Status is what a backend is doing.
type Status struct {
	State, Text, Application string
	Started, Changed         time.Time
	// Transaction is when that began, as a timestamp's word, or 0.
	Transaction int64
}

// BuildProgress counts the rows that have gone into an index.
type BuildProgress struct {
	Index *catalog.Index
	Total int64
	Done  atomic.Int64
}

// Work notes that a statement has begun.
func (b *Backend) Work(text string, now time.Time, transaction int64) {
	b.mu.Lock()
	s := &b.status
	s.State, s.Text, s.Started, s.Changed, s.Transaction = Active, text, now, now, transaction
	b.mu.Unlock()
}

// Rest notes that the backend waits for its client.
func (b *Backend) Rest(state, application string) {
	now := time.Now()
	b.mu.Lock()
	s := &b.status
	s.State, s.Application, s.Changed = state, application, now
	if state == Idle {
		s.Transaction = 0
	}
	if len(s.Text) > 64*shownText { // an idle session keeps nothing large alive
		s.Text = strings.Clone(Clip(s.Text))
	}
	b.mu.Unlock()
}

// Status returns what the backend is doing now.
func (b *Backend) Status() Status {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.status
}

// Cancel fails the running statement, if there is one.
func (b *Backend) Cancel() {
	b.Interrupts.Interrupt(pgerr.New(pgerr.QueryCanceled, "canceling statement due to user request"))
}

// Terminate ends the session.
func (b *Backend) Terminate() {
	reason := pgerr.New(pgerr.AdminShutdown, "terminating connection due to administrator command")
	b.Disconnect(reason)
	b.Interrupts.Interrupt(reason)
}

// Clip shortens a statement's text for showing.
func Clip(text string) string { return strings.ToValidUTF8(text[:min(len(text), shownText)], "") }
