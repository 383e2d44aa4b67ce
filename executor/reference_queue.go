package executor

import (
	"context"
	"maps"
	"slices"

	"yisql/internal/catalog"
	"yisql/internal/eval"
	"yisql/internal/operator"
	"yisql/internal/pgerr"
	"yisql/internal/plan"
	"yisql/internal/types"
)

// eventsAtOnce is how many events gather before a long statement settles those
// that it can, so that its memory does not grow with its rows.
const eventsAtOnce = 4096

// referenceWatcher queues the events that the writes to one table cause.
type referenceWatcher struct {
	session            *Session
	outgoing, incoming []*foreignKey
	columns            []int
}

func (s *Session) watchReferences(table *catalog.Table) operator.Watcher {
	c, w := s.catalog(), &referenceWatcher{session: s}
	if s.txn.references.ignored {
		return nil
	}
	for i := range table.Constraints {
		if key := &table.Constraints[i]; key.Reference != nil {
			w.outgoing, w.columns = append(w.outgoing, newForeignKey(c, table, key)), append(w.columns, key.Columns...)
		}
	}
	for _, r := range c.Referrers(table.OID) {
		w.incoming, w.columns = append(w.incoming, newForeignKey(c, r.Table, r.Constraint)), append(w.columns, r.Constraint.Reference.Columns...)
	}
	if w.columns == nil {
		return nil
	}
	return w
}

func (w *referenceWatcher) Columns() []int { return w.columns }

func (w *referenceWatcher) Changed(ctx context.Context, old, fresh []types.Value) error {
	q := &w.session.txn.references
	for _, k := range w.incoming {
		if old == nil || k.parent.same(old, fresh) {
			continue
		}
		e := referenceEvent{k, k.parent.of(old), k.Reference.OnUpdate, k.parent.of(fresh)}
		if fresh == nil {
			e.action = k.Reference.OnDelete
		}
		q.add(e)
	}
	for _, k := range w.outgoing {
		if fresh != nil && !k.child.same(old, fresh) {
			q.add(referenceEvent{foreignKey: k, key: k.child.of(fresh)})
		}
	}
	if len(q.events) < eventsAtOnce+2*q.stuck {
		return nil
	}
	return w.session.settleEarly(ctx)
}

// referenceQueue holds the events of the running statement.
type referenceQueue struct {
	account *operator.Account // the one that was charged
	events  []referenceEvent
	// stuck is how many could not be settled early, and charged their memory.
	stuck   int
	charged int64
	// ignored is set while a definition rewrites a table.
	ignored bool
}

func (q *referenceQueue) add(e referenceEvent) {
	if eval.HasNull(e.key) {
		return
	}
	// Rows that are written together mostly refer to the same few parents.
	repeats := func(other referenceEvent) bool {
		return other.foreignKey == e.foreignKey && other.action == "" && slices.Equal(other.key, e.key)
	}
	if e.action != "" || !slices.ContainsFunc(q.events[max(0, len(q.events)-8):], repeats) {
		q.events = append(q.events, e)
	}
}

func (q *referenceQueue) clear() {
	if q.charged > 0 {
		q.account.Release(q.charged)
	}
	*q = referenceQueue{}
}

// settleEarly drops the events that can be enforced in mid-statement. A check
// that fails may yet pass, and an action must not run into the statement's own table.
func (s *Session) settleEarly(ctx context.Context) error {
	q := &s.txn.references
	events := q.events
	q.clear()
	var stuck []referenceEvent
	var size int64
	for _, e := range events {
		if e.isCheck() || e.child.table.OID != e.parent.table.OID {
			if err := e.enforce(ctx, s); err == nil {
				continue
			} else if !e.isCheck() || !pgerr.Is(err, pgerr.ForeignKeyViolation) {
				return err
			}
		}
		stuck, size = append(stuck, e), size+2*operator.RowSize(e.key)
	}
	if err := s.operators.Account.Reserve(ctx, size); err != nil {
		return err
	}
	q.account = s.operators.Account
	q.events, q.stuck, q.charged = append(stuck, q.events...), q.stuck+len(stuck), q.charged+size
	return nil
}

// checkReferences ends a statement: it enforces its events, and theirs in turn.
func (s *Session) checkReferences(ctx context.Context) error {
	t := &s.txn
	for len(t.references.events) > 0 {
		events := t.references.events
		t.references.clear()
		for _, e := range events {
			if e.isCheck() && t.deferred.applies(e.Constraint) {
				if err := s.postpone(ctx, e); err != nil {
					return err
				}
			} else if err := e.enforce(ctx, s); err != nil {
				return err
			}
		}
	}
	return nil
}

// deferredChecks wait for the commit, or for SET CONSTRAINTS.
type deferredChecks struct {
	events []referenceEvent
	// modes is what SET CONSTRAINTS chose, by constraint, or under 0 for all.
	modes map[catalog.OID]bool
}

func (d *deferredChecks) applies(c *catalog.Constraint) bool {
	for _, oid := range []catalog.OID{c.OID, 0} {
		if deferred, chosen := d.modes[oid]; chosen {
			return deferred && c.Reference.Deferrable
		}
	}
	return c.Reference.Deferred
}

func (d *deferredChecks) concern(table catalog.OID) bool {
	return slices.ContainsFunc(d.events, func(e referenceEvent) bool {
		return e.action == "" && e.child.table.OID == table || e.action != "" && e.parent.table.OID == table
	})
}

// postpone keeps a check for later. Once many wait, one that passes now need
// not: whatever could make it fail causes an event of its own.
func (s *Session) postpone(ctx context.Context, e referenceEvent) error {
	d := &s.txn.deferred
	if len(d.events) >= eventsAtOnce {
		if err := e.enforce(ctx, s); !pgerr.Is(err, pgerr.ForeignKeyViolation) {
			return err
		}
	}
	if int64(len(d.events))*2*operator.RowSize(e.key) > s.engine.memory.queries {
		return pgerr.New(pgerr.OutOfMemory, "too many deferred foreign key checks").WithHint("Insert the referenced rows first.")
	}
	d.events = append(d.events, e)
	return nil
}

func (s *Session) checkDeferred(ctx context.Context, due func(constraint catalog.OID) bool) error {
	var waiting []referenceEvent
	for _, e := range s.txn.deferred.events {
		if !due(e.OID) {
			waiting = append(waiting, e)
		} else if e.foreignKey = e.in(s.catalog()); e.foreignKey != nil {
			if err := e.enforce(ctx, s); err != nil {
				return err
			}
		}
	}
	s.txn.deferred.events = waiting
	return nil
}

func (s *Session) setConstraints(_ *Portal, set *plan.SetConstraints) (result, error) {
	if !s.txn.isBlock() {
		s.warn(pgerr.NoActiveSQLTransaction, "SET CONSTRAINTS can only be used in transaction blocks")
	}
	all := len(set.Constraints) == 0
	modes := map[catalog.OID]bool{}
	if all {
		modes[0] = set.Deferred
	} else {
		maps.Copy(modes, s.txn.deferred.modes)
	}
	for _, oid := range set.Constraints {
		modes[oid] = set.Deferred
	}
	s.txn.deferred.modes = modes
	return done("SET CONSTRAINTS", s.checkDeferred(s.Context(), func(oid catalog.OID) bool {
		return !set.Deferred && (all || slices.Contains(set.Constraints, oid))
	}))
}
