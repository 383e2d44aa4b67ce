package txn

import (
	"context"
	"maps"
	"slices"

	"yisql/executor/internal/operator"
	"yisql/internal/lang/catalog"
)

const (
	// manyEvents gather before a long statement, or a transaction, gets rid of those
	// that it can, so that its memory need not grow with its rows.
	manyEvents = 4096
	// recentEvents are searched for a repeat. Rows that are written together mostly
	// cause the same few.
	recentEvents = 8
	// memoryStep is how much memory the queue reserves at a time. It holds less for free.
	memoryStep = 1 << 20
)

// Event is work that a written row leaves for the end of its statement, or of its
// transaction: the check of a foreign key, its action, or triggers.
type Event interface {
	Fire(context.Context) error
	// FireEarly does the work ahead of its time if the outcome is the same, and
	// reports whether it did.
	FireEarly(context.Context) (bool, error)
	// Repeats reports whether the event adds nothing to an earlier one.
	Repeats(earlier Event) bool
	Timing() Timing
	// Table is the one whose row caused it.
	Table() catalog.OID
	// Bytes is about the memory that it holds.
	Bytes() int64
}

// Timing says whether an event may wait for the commit, and whether it does so
// unless SET CONSTRAINTS has said otherwise of its constraint.
type Timing struct {
	Constraint           catalog.OID
	Deferrable, Deferred bool
}

// Queue holds the events that have not yet fired, in order.
type Queue struct {
	Running Running

	memory   *operator.Account
	reserved int64
	// attached is in the order of the statements.
	attached []attached
	queueState
}

// queueState is what a savepoint keeps. A savepoint ends before the statement that it
// lies within, so nothing changes the parts of the slices that it covers.
type queueState struct {
	// pending belong to the running statements, and from start on to the innermost.
	pending []Event
	Stretch
	// statements counts the stretches that have begun.
	statements uint64
	// crowded is the length of pending at which events are next fired early.
	crowded int
	// deferred wait for the commit, or for SET CONSTRAINTS.
	deferred []Event
	// modes is what SET CONSTRAINTS chose, by constraint, or under 0 for all.
	modes map[catalog.OID]bool
	bytes int64
}

// restore cuts the queue back.
func (q *Queue) restore(state queueState) {
	q.queueState = state
	q.detach(state.statements + 1)
	q.releaseSpare()
}

// Stretch is the part of the queue that belongs to one statement.
type Stretch struct {
	start     int
	statement uint64
}

// NewStretch returns that of a statement that begins now.
func (q *Queue) NewStretch() Stretch {
	q.statements++
	return Stretch{len(q.pending), q.statements}
}

// Enter makes the statement that has a stretch the innermost. It returns
// what to call it with when that statement pauses or ends.
func (q *Queue) Enter(inner Stretch) (outer Stretch) {
	outer, q.Stretch = q.Stretch, inner
	return outer
}

// Last returns the event that the innermost statement queued last, or nil.
func (q *Queue) Last() Event {
	if len(q.pending) <= q.start {
		return nil
	}
	return q.pending[len(q.pending)-1]
}

// Dispose fires or defers an event at once, for a statement that is ending.
func (q *Queue) Dispose(ctx context.Context, e Event) error {
	q.bytes += e.Bytes()
	if err := q.dispose(ctx, e); err != nil {
		return err
	}
	return q.reserve(ctx)
}

// Add queues an event of the innermost statement.
func (q *Queue) Add(ctx context.Context, e Event) error {
	recent := q.pending[max(q.start, len(q.pending)-recentEvents):]
	if slices.ContainsFunc(recent, e.Repeats) {
		return nil
	}
	q.pending = append(q.pending, e)
	q.bytes += e.Bytes()
	if len(q.pending) >= manyEvents+q.crowded {
		if err := q.fireEarly(ctx); err != nil {
			return err
		}
	}
	return q.reserve(ctx)
}

// take removes and returns the events of the innermost statement.
func (q *Queue) take() []Event {
	events := q.pending[q.start:]
	if q.start == 0 {
		q.pending, q.crowded = nil, 0
		return events
	}
	q.pending = q.pending[:q.start]
	return slices.Clone(events)
}

func (q *Queue) fireEarly(ctx context.Context) error {
	var left []Event
	for _, e := range q.take() {
		fired, err := e.FireEarly(ctx)
		if err != nil {
			return err
		}
		if fired {
			q.bytes -= e.Bytes()
		} else {
			left = append(left, e)
		}
	}
	q.pending = slices.Insert(q.pending, q.start, left...)
	q.crowded = 2 * len(q.pending)
	return nil
}

// EndStatement fires or defers the events of the innermost statement, and then
// those that they caused.
func (q *Queue) EndStatement(ctx context.Context) error {
	for len(q.pending) > q.start {
		for _, e := range q.take() {
			if err := q.dispose(ctx, e); err != nil {
				return err
			}
		}
	}
	if q.Attached() != nil {
		q.detach(q.statement)
	}
	q.releaseSpare()
	return nil
}

func (q *Queue) dispose(ctx context.Context, e Event) error {
	fired, err := false, error(nil)
	switch {
	case !q.defers(e.Timing()):
		fired, err = true, e.Fire(ctx)
	case len(q.deferred) >= manyEvents:
		fired, err = e.FireEarly(ctx)
	}
	if fired {
		q.bytes -= e.Bytes()
	} else {
		q.deferred = append(q.deferred, e)
	}
	return err
}

func (q *Queue) defers(t Timing) bool {
	if !t.Deferrable {
		return false
	}
	for _, oid := range []catalog.OID{t.Constraint, 0} {
		if deferred, chosen := q.modes[oid]; chosen {
			return deferred
		}
	}
	return t.Deferred
}

// SetConstraints defers the given constraints, or with none all, or makes them
// immediate and fires what waits for them.
func (q *Queue) SetConstraints(ctx context.Context, constraints []catalog.OID, deferred bool) error {
	modes := map[catalog.OID]bool{}
	if len(constraints) == 0 {
		modes[0] = deferred
	} else {
		maps.Copy(modes, q.modes)
	}
	for _, oid := range constraints {
		modes[oid] = deferred
	}
	q.modes = modes
	return q.fireDeferred(ctx, func(t Timing) bool { return !q.defers(t) })
}

// EndTransaction fires all deferred events.
func (q *Queue) EndTransaction(ctx context.Context) error {
	for len(q.deferred) > 0 {
		if err := q.fireDeferred(ctx, func(Timing) bool { return true }); err != nil {
			return err
		}
	}
	return nil
}

func (q *Queue) fireDeferred(ctx context.Context, due func(Timing) bool) error {
	events := q.deferred
	q.deferred = nil
	for _, e := range events {
		if !due(e.Timing()) {
			q.deferred = append(q.deferred, e)
			continue
		}
		q.bytes -= e.Bytes()
		if err := e.Fire(ctx); err != nil {
			return err
		}
	}
	q.releaseSpare()
	return nil
}

// Concerns reports whether a row of the table has an event that has not yet fired.
func (q *Queue) Concerns(table catalog.OID) bool {
	ofTable := func(e Event) bool { return e.Table() == table }
	holdsRows := func(a attached) bool { return a.Concerns(table) }
	return slices.ContainsFunc(q.deferred, ofTable) || slices.ContainsFunc(q.pending, ofTable) ||
		slices.ContainsFunc(q.attached, holdsRows)
}

func (q *Queue) reserve(ctx context.Context) error {
	if q.bytes < q.reserved+memoryStep {
		return nil
	}
	if err := q.memory.Reserve(ctx, q.bytes-q.reserved); err != nil {
		return err
	}
	q.reserved = q.bytes
	return nil
}

func (q *Queue) releaseSpare() {
	if q.reserved > q.bytes {
		q.memory.Release(q.reserved - q.bytes)
		q.reserved = q.bytes
	}
}
