package lock

import (
	"context"
	"slices"
	"time"

	"yisql/internal/base/pgerr"
	"yisql/internal/base/tasklet"
)

// wait is what one owner waits for: a mode of an entry, or else another owner.
type wait struct {
	owner *Owner

	entry   *entry
	mode    Mode
	granted chan struct{}
	// jumps lets the request ignore the queue, which broke a cycle.
	jumps bool

	rival *Owner // may be nil
	over  <-chan struct{}
}

// ahead returns the requests that w must let go first.
func (w *wait) ahead() []*wait {
	if w.jumps {
		return nil
	}
	return w.entry.queue[:slices.Index(w.entry.queue, w)]
}

func (w *wait) ended() bool {
	select {
	case <-w.over:
		return true
	default:
		return false
	}
}

// Waiting reports whether o is blocked.
func (o *Owner) Waiting() bool {
	o.manager.mu.Lock()
	defer o.manager.mu.Unlock()
	return o.wait != nil && !o.wait.ended()
}

// WaitFor waits until over closes, which is up to rival, or to nobody that
// takes locks if rival is nil. It fails as Acquire does.
func (o *Owner) WaitFor(ctx context.Context, rival *Owner, over <-chan struct{}) error {
	m := o.manager
	m.mu.Lock()
	o.wait, m.watchers = &wait{owner: o, rival: rival, over: over}, append(m.watchers, o)
	err := m.detect(o)
	m.mu.Unlock()
	if err == nil {
		err = o.sleep(ctx, over)
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	o.wait, m.watchers = nil, slices.DeleteFunc(m.watchers, func(other *Owner) bool { return other == o })
	return err
}

func (o *Owner) queue(ctx context.Context, c claim) error {
	m := o.manager
	w := &wait{owner: o, mode: c.mode, granted: make(chan struct{})}
	w.over = w.granted

	m.mu.Lock()
	defer m.mu.Unlock()
	e := m.entry(c.key)
	w.entry, e.queue, o.wait = e, append(e.queue, w), w
	m.advance(e)
	err := m.detect(o)
	if err == nil && o.wait != nil {
		m.mu.Unlock()
		err = o.sleep(ctx, w.over)
		m.mu.Lock()
	}
	if o.wait == nil {
		return nil
	}
	o.wait = nil
	e.queue = slices.DeleteFunc(e.queue, func(other *wait) bool { return other == w })
	m.advance(e)
	return err
}

func (o *Owner) sleep(ctx context.Context, over <-chan struct{}) (err error) {
	var timeout <-chan time.Time
	if o.Timeout > 0 {
		timeout = time.After(o.Timeout)
	}
	tasklet.Suspend(ctx, func() {
		select {
		case <-over:
		case <-timeout:
			err = pgerr.New(pgerr.LockNotAvailable, "canceling statement due to lock timeout")
		case <-ctx.Done():
			err = context.Cause(ctx)
		}
	})
	return err
}
