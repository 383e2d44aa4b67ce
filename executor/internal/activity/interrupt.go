package activity

import (
	"context"
	"sync/atomic"
	"time"

	"yisql/internal/base/pgerr"
)

// Interrupts is the context of whichever statement a session is running. It
// forwards to one that is replaced only once cancelled. So a statement allocates
// none, and a cursor outlives the cancellation of some other statement.
// Only Interrupt may be called from another goroutine than the session's.
type Interrupts struct {
	base    context.Context
	current atomic.Pointer[cancellable]
	running atomic.Bool
	// spanning keeps a cancel that comes between the statements of one query.
	spanning bool

	statementLimit, idleLimit *time.Timer
}

type cancellable struct {
	context.Context
	cancel context.CancelCauseFunc
}

func (i *Interrupts) Deadline() (time.Time, bool) { return time.Time{}, false }
func (i *Interrupts) Done() <-chan struct{}       { return i.current.Load().Done() }
func (i *Interrupts) Err() error                  { return i.current.Load().Err() }
func (i *Interrupts) Value(key any) any           { return i.current.Load().Value(key) }

// Init makes base the parent of every statement's context.
func (i *Interrupts) Init(base context.Context) {
	i.base = base
	i.renew()
}

func (i *Interrupts) renew() {
	ctx, cancel := context.WithCancelCause(i.base)
	i.current.Store(&cancellable{ctx, cancel})
}

// Begin lets a statement be cancelled, and with a timeout above 0 times it.
func (i *Interrupts) Begin(timeout time.Duration) {
	i.StopIdling()
	if i.Err() != nil && !i.spanning {
		i.renew()
	}
	i.running.Store(true)
	if timeout > 0 {
		timed := i.current.Load()
		i.statementLimit = time.AfterFunc(timeout, func() {
			timed.cancel(pgerr.New(pgerr.QueryCanceled, "canceling statement due to statement timeout"))
		})
	}
}

// End ends what Begin began.
func (i *Interrupts) End() {
	i.running.Store(i.spanning)
	// A timer that has fired must not cancel the next statement.
	if i.statementLimit != nil && !i.statementLimit.Stop() || i.Err() != nil && !i.spanning {
		i.renew()
	}
	i.statementLimit = nil
}

// BeginSpan lets several statements be cancelled as one, until EndSpan.
func (i *Interrupts) BeginSpan() {
	i.Begin(0)
	i.spanning = true
}

// EndSpan ends what BeginSpan began.
func (i *Interrupts) EndSpan() {
	i.spanning = false
	i.End()
}

// LimitIdling ends the connection unless the client is heard from within a timeout above 0.
func (i *Interrupts) LimitIdling(timeout time.Duration, disconnect func(*pgerr.Error)) {
	i.StopIdling()
	if timeout > 0 {
		i.idleLimit = time.AfterFunc(timeout, func() {
			disconnect(pgerr.New(pgerr.IdleInTransactionSessionTimeout, "terminating connection due to idle-in-transaction timeout"))
		})
	}
}

// StopIdling notes that the client has been heard from.
func (i *Interrupts) StopIdling() {
	if i.idleLimit != nil {
		i.idleLimit.Stop()
		i.idleLimit = nil
	}
}

// Interrupt makes the running statement, if there is one, fail with reason.
func (i *Interrupts) Interrupt(reason *pgerr.Error) {
	if i.running.Load() {
		i.current.Load().cancel(reason)
	}
}
