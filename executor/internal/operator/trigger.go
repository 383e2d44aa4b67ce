package operator

import (
	"context"
	"encoding/binary"
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/internal/store/rowstore"
)

// Triggers fires those of one table for one statement. As a Watcher it queues the
// AFTER ROW triggers, and stands in for the watcher of the table's foreign keys.
type Triggers interface {
	Watcher
	// Begin fires the BEFORE STATEMENT triggers, and End queues the AFTER ones.
	Begin(context.Context) error
	End(context.Context) error
	// Before fires the BEFORE ROW triggers, which may change fresh. It reports
	// whether the row is still to be written. Old and fresh are as for Changed.
	Before(ctx context.Context, old, fresh []types.Value) (bool, error)
}

// firing is what a target with triggers needs besides.
type firing struct {
	Triggers
	// before has the events for which there are BEFORE ROW triggers.
	before catalog.TriggerEvents
	// columns are those that are not dropped.
	columns    []int
	old, fresh []types.Value
	assigned   []int
}

func (p *Program) newFiring(n *plan.Triggers, keys Watcher) *firing {
	width := len(n.Table.Columns)
	f := &firing{Triggers: p.env.Host.Triggers(n, keys), old: make([]types.Value, width), fresh: make([]types.Value, width)}
	for position, column := range n.Table.Columns {
		if !column.Dropped {
			f.columns = append(f.columns, position)
		}
	}
	for _, event := range []catalog.TriggerEvents{catalog.OnInsert, catalog.OnUpdate, catalog.OnDelete} {
		if n.Has(event, true, true) {
			f.before |= event
		}
	}
	p.rereads = p.rereads || f.before != 0
	if p.own == nil && (f.before != 0 || n.Has(n.Events, true, false)) {
		p.own = &ownRows{rows: p.newKeyCounts()}
		p.resets = append(p.resets, p.own.rows.forget)
	}
	p.resets = append(p.resets, func() {
		clear(f.old)
		clear(f.fresh)
	})
	return f
}

func (t *target) firesBefore(event catalog.TriggerEvents) bool {
	return t.firing != nil && t.firing.before&event != 0
}

// bracket surrounds a write with its statement's triggers.
func (t *target) bracket(write operator) operator {
	if t.firing == nil {
		return write
	}
	return &bracketed{operator: write, target: t}
}

type bracketed struct {
	operator
	target *target
	ended  bool
}

func (b *bracketed) open() error {
	b.ended = false
	if err := b.target.firing.Begin(b.target.p.ctx); err != nil {
		return err
	}
	return b.operator.open()
}

func (b *bracketed) next() (bool, error) {
	if b.ended {
		return false, nil
	}
	if ok, err := b.operator.next(); ok || err != nil {
		return ok, err
	}
	b.ended = true
	return false, b.target.firing.End(b.target.p.ctx)
}

// propose readies a new row, and reports whether it is to be inserted.
func (t *target) propose(values []types.Value) (bool, error) {
	if t.firesBefore(catalog.OnInsert) {
		if ok, err := t.firing.Before(t.p.ctx, nil, values); !ok || err != nil {
			return false, err
		}
	}
	return true, t.Prepare(t.p.ctx, values)
}

// lockForTriggers reads row into firing.old, once nobody else can change it. So a
// trigger fires once for a row, and sees the version that is then replaced.
func (t *target) lockForTriggers(row *rowstore.Row, mode rowstore.LockMode, verb string) (rowstore.Outcome, error) {
	outcome, err := t.p.lock(t.Table, row, mode, rowstore.Block)
	if err == nil && outcome == rowstore.SelfModified {
		err = t.checkOwn(row.ID, outcome, verb)
	}
	if err != nil || outcome != rowstore.Done {
		return outcome, err
	}
	f := t.firing
	if err := t.Load(t.p.Snapshot, row, f.columns); err != nil {
		return 0, err
	}
	for _, column := range f.columns {
		f.old[column] = t.Value(row, column)
	}
	return outcome, nil
}

// updateAfterTriggers is update for a table with BEFORE UPDATE triggers on its rows.
func (t *target) updateAfterTriggers(row *rowstore.Row, set setList) (rowstore.Outcome, error) {
	if outcome, err := t.lockForTriggers(row, rowstore.ForNoKeyUpdate, "updated"); err != nil || outcome != rowstore.Done {
		return outcome, err
	}
	values, err := set.values.Eval()
	if err != nil {
		return 0, err
	}
	f := t.firing
	copy(f.fresh, f.old)
	for _, column := range set.assigned {
		f.fresh[column] = values[column]
	}
	if ok, err := f.Before(t.p.ctx, f.old, f.fresh); !ok || err != nil {
		return rowstore.Skipped, err
	}
	f.assigned = f.assigned[:0]
	for _, column := range f.columns {
		if f.fresh[column] != f.old[column] && !t.Def.Columns[column].Generated {
			f.assigned = append(f.assigned, column)
		}
	}
	return t.replace(row, f.assigned, f.fresh)
}

// removeAfterTriggers is remove for a table with BEFORE DELETE triggers on its rows.
func (t *target) removeAfterTriggers(row *rowstore.Row) (rowstore.Outcome, error) {
	if outcome, err := t.lockForTriggers(row, rowstore.ForUpdate, "deleted"); err != nil || outcome != rowstore.Done {
		return outcome, err
	}
	if ok, err := t.firing.Before(t.p.ctx, t.firing.old, nil); !ok || err != nil {
		return rowstore.Skipped, err
	}
	return t.erase(row)
}

// ownRows are the rows that a statement with BEFORE triggers has changed itself. If a
// join offers one of them again, it is passed over. A row that a trigger has changed
// is an error instead, or one of the two changes would be lost.
type ownRows struct {
	rows keyCounts
	key  []byte
}

// noteChanges counts a write that changes the rows which input finds.
func (p *Program) noteChanges(input plan.Node) {
	p.changers++
	p.revisits = p.revisits || p.changers > 1 || input != nil && hasJoin(input)
}

func hasJoin(n plan.Node) bool {
	_, isJoin := n.(*plan.Join)
	return isJoin || slices.ContainsFunc(plan.Inputs(n), hasJoin)
}

// checkOwn follows each attempt to change a row, which ended with outcome.
func (t *target) checkOwn(row rowstore.RowID, outcome rowstore.Outcome, verb string) error {
	own := t.p.own
	if own == nil || outcome != rowstore.Done && outcome != rowstore.SelfModified {
		return nil
	}
	if t.p.revisits {
		own.key = binary.AppendUvarint(binary.AppendUvarint(own.key[:0], uint64(t.Def.OID)), uint64(row))
		isNew, err := own.rows.add(own.key)
		if !isNew || err != nil {
			return err
		}
	}
	if outcome == rowstore.Done {
		return nil
	}
	return pgerr.New(pgerr.TriggeredDataChangeViolation, "tuple to be %s was already modified by an operation triggered by the current command", verb).
		WithHint("Consider using an AFTER trigger instead of a BEFORE trigger to propagate changes to other rows.")
}
