package lock

import (
	"context"
	"time"
)

// Owner holds locks for one session. Only Waiting may be called from another goroutine.
type Owner struct {
	// Timeout bounds each wait, if it is positive.
	Timeout time.Duration

	manager *Manager
	pid     uint32
	wait    *wait // guarded by the manager's mutex

	// The manager has granted a claim exactly while it is in uses.
	uses map[claim]use
	// stack holds the transaction's claims, each once, in the order taken.
	stack []claim
}

type claim struct {
	key  Key
	mode Mode
}

type use struct {
	transaction bool
	session     int
}

// Acquire takes a lock until ReleaseTo. It fails with 40P01 on a deadlock, with
// 55P03 after Timeout, and with the cause of ctx.
func (o *Owner) Acquire(ctx context.Context, key Key, mode Mode) error {
	c := claim{key, mode}
	err := o.obtain(ctx, c)
	if err == nil {
		o.push(c)
	}
	return err
}

// TryAcquire is Acquire, if that needs no wait.
func (o *Owner) TryAcquire(key Key, mode Mode) bool {
	c := claim{key, mode}
	ok := o.try(c)
	if ok {
		o.push(c)
	}
	return ok
}

// Mark returns a point for ReleaseTo.
func (o *Owner) Mark() int { return len(o.stack) }

// ReleaseTo releases the locks first acquired since mark; 0 stands for all.
func (o *Owner) ReleaseTo(mark int) {
	if mark >= len(o.stack) {
		return
	}
	for _, c := range o.stack[mark:] {
		o.set(c, use{session: o.uses[c].session})
	}
	o.stack = o.stack[:mark]
}

// AcquireSession takes a lock until as many calls of ReleaseSession.
func (o *Owner) AcquireSession(ctx context.Context, key Key, mode Mode) error {
	c := claim{key, mode}
	err := o.obtain(ctx, c)
	if err == nil {
		o.count(c, 1)
	}
	return err
}

// TryAcquireSession is AcquireSession, if that needs no wait.
func (o *Owner) TryAcquireSession(key Key, mode Mode) bool {
	c := claim{key, mode}
	ok := o.try(c)
	if ok {
		o.count(c, 1)
	}
	return ok
}

// ReleaseSession undoes one AcquireSession, and reports whether there was one.
func (o *Owner) ReleaseSession(key Key, mode Mode) bool {
	c := claim{key, mode}
	held := o.uses[c].session > 0
	if held {
		o.count(c, -1)
	}
	return held
}

// ReleaseAllSession undoes every AcquireSession.
func (o *Owner) ReleaseAllSession() {
	for c, u := range o.uses {
		o.set(c, use{transaction: u.transaction})
	}
}

func (o *Owner) push(c claim) {
	if u := o.uses[c]; !u.transaction {
		o.set(c, use{true, u.session})
		o.stack = append(o.stack, c)
	}
}

func (o *Owner) count(c claim, delta int) {
	u := o.uses[c]
	u.session += delta
	o.set(c, u)
}

// set records the use of a granted claim, and gives it back if there is none.
func (o *Owner) set(c claim, u use) {
	if u != (use{}) {
		if o.uses == nil {
			o.uses = map[claim]use{}
		}
		o.uses[c] = u
		return
	}
	delete(o.uses, c)
	o.manager.mu.Lock()
	defer o.manager.mu.Unlock()
	o.manager.release(o, c)
}

func (o *Owner) try(c claim) bool {
	if _, held := o.uses[c]; held {
		return true
	}
	o.manager.mu.Lock()
	defer o.manager.mu.Unlock()
	e := o.manager.entry(c.key)
	ok := e.admits(o, c.mode, e.queue)
	if ok {
		e.grant(o, c.mode)
	}
	return ok
}

func (o *Owner) obtain(ctx context.Context, c claim) error {
	if o.try(c) {
		return nil
	}
	return o.queue(ctx, c)
}
