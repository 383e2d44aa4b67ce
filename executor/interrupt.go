package executor

import (
	"context"
	"sync/atomic"
	"time"

	"yisql/internal/pgerr"
)

// interrupts is the context of whichever statement a session is running. It
// forwards to one that is replaced only once cancelled. So a statement allocates
// none, and a cursor outlives the cancellation of some other statement.
type interrupts struct {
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

func (i *interrupts) Deadline() (time.Time, bool) { return time.Time{}, false }
func (i *interrupts) Done() <-chan struct{}       { return i.current.Load().Done() }
func (i *interrupts) Err() error                  { return i.current.Load().Err() }
func (i *interrupts) Value(key any) any           { return i.current.Load().Value(key) }

func (i *interrupts) init(base context.Context) {
	i.base = base
	i.renew()
}

func (i *interrupts) renew() {
	ctx, cancel := context.WithCancelCause(i.base)
	i.current.Store(&cancellable{ctx, cancel})
}

// begin lets a statement be cancelled, and with a timeout above 0 times it.
func (i *interrupts) begin(timeout time.Duration) {
	i.stopIdling()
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

func (i *interrupts) end() {
	i.running.Store(i.spanning)
	// A timer that has fired must not cancel the next statement.
	if i.statementLimit != nil && !i.statementLimit.Stop() || i.Err() != nil && !i.spanning {
		i.renew()
	}
	i.statementLimit = nil
}

// beginSpan lets several statements be cancelled as one, until endSpan.
func (i *interrupts) beginSpan() {
	i.begin(0)
	i.spanning = true
}

func (i *interrupts) endSpan() {
	i.spanning = false
	i.end()
}

func (i *interrupts) limitIdling(timeout time.Duration, client Client) {
	if i.stopIdling(); timeout > 0 {
		i.idleLimit = time.AfterFunc(timeout, func() {
			client.Terminate(pgerr.New(pgerr.IdleInTransactionSessionTimeout, "terminating connection due to idle-in-transaction timeout"))
		})
	}
}

func (i *interrupts) stopIdling() {
	if i.idleLimit != nil {
		i.idleLimit.Stop()
		i.idleLimit = nil
	}
}

// Interrupt makes the running statement, if there is one, fail with reason.
// Any goroutine may call it.
func (s *Session) Interrupt(reason *pgerr.Error) {
	if s.interrupts.running.Load() {
		s.interrupts.current.Load().cancel(reason)
	}
}

func (s *Session) terminate() {
	reason := pgerr.New(pgerr.AdminShutdown, "terminating connection due to administrator command")
	s.client.Terminate(reason)
	s.Interrupt(reason)
}

func errCancelled() *pgerr.Error {
	return pgerr.New(pgerr.QueryCanceled, "canceling statement due to user request")
}
