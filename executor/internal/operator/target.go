package operator

import (
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/eval"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/internal/store/rowstore"
	"yisql/internal/store/table"
)

// target is the table that a statement writes.
type target struct {
	*table.Writer
	p       *Program
	node    *plan.Target
	watcher Watcher // nil without foreign keys and triggers
	firing  *firing // nil without triggers
	// returned are the columns that the plan reads of each written row.
	returned   []int
	old, fresh []types.Value
	// mayUpdateRival, if set, refuses the row that an upsert has found in its way.
	mayUpdateRival func() error
}

func (p *Program) newTarget(n *plan.Target, arbiters []*catalog.Index) *target {
	writer, err := table.NewWriter(p.env.Store, n.Rules, arbiters, p.env.Scope.Env, p.env.Frame)
	if err != nil {
		p.fail(err)
	} else {
		writer.MayRead = func() bool { return p.env.Host.MayRead(n.Rules.Table) }
	}
	width := len(n.Rules.Table.Columns)
	t := &target{
		Writer: writer, p: p, node: n, watcher: p.env.Host.Watcher(n.Rules.Table), returned: columnsWith(n.Slots),
		old: make([]types.Value, width), fresh: make([]types.Value, width),
	}
	t.guard()
	if n.Triggers != nil {
		t.firing = p.newFiring(n.Triggers, t.watcher)
		t.watcher = t.firing.Triggers
	}
	return t
}

func columnsWith(slots []plan.Slot) []int {
	var columns []int
	for column, slot := range slots {
		if slot != plan.NoSlot {
			columns = append(columns, column)
		}
	}
	return columns
}

func (t *target) yieldID(id rowstore.RowID) {
	if t.node.RowSlot != plan.NoSlot {
		t.p.frame.Slots[t.node.RowSlot] = ctidOf(id)
	}
}

func (t *target) yield(row *rowstore.Row) error {
	t.yieldID(row.ID)
	return t.p.putRow(t.Table, row, t.node.Slots, t.returned)
}

// watched copies what the watcher reads of row.
func (t *target) watched(row *rowstore.Row, into []types.Value) error {
	if t.watcher == nil {
		return nil
	}
	columns := t.watcher.Columns()
	err := t.Load(t.p.Snapshot, row, columns)
	for _, column := range columns {
		into[column] = t.Value(row, column)
	}
	return err
}

func (t *target) changed(old, fresh []types.Value) error {
	if t.watcher == nil {
		return nil
	}
	return t.watcher.Changed(t.p.ctx, old, fresh)
}

// setList is a compiled SET clause.
type setList struct {
	values   *eval.List
	assigned []int
}

func (p *Program) newSetList(set []plan.Expr) setList {
	list := setList{values: p.frame.List(set)}
	for column, e := range set {
		if e != nil {
			list.assigned = append(list.assigned, column)
		}
	}
	return list
}

// update applies set to row, and on success yields the new version.
func (t *target) update(row *rowstore.Row, set setList) (rowstore.Outcome, error) {
	if t.firesBefore(catalog.OnUpdate) {
		return t.updateAfterTriggers(row, set)
	}
	values, err := set.values.Eval()
	if err != nil {
		return 0, err
	}
	return t.replace(row, set.assigned, values)
}

func (t *target) replace(row *rowstore.Row, assigned []int, values []types.Value) (rowstore.Outcome, error) {
	if err := t.watched(row, t.old); err != nil {
		return 0, err
	}
	outcome, err := t.Update(t.p.ctx, t.p.Txn, t.p.Snapshot, row, assigned, values)
	if err != nil {
		return outcome, t.Conceal(err)
	}
	if err := t.checkOwn(row.ID, outcome, "updated"); err != nil || outcome != rowstore.Done {
		return outcome, err
	}
	if err := t.watched(row, t.fresh); err != nil {
		return 0, err
	}
	if err := t.changed(t.old, t.fresh); err != nil {
		return 0, err
	}
	return outcome, t.yield(row)
}

// remove deletes row, and on success yields it.
func (t *target) remove(row *rowstore.Row) (rowstore.Outcome, error) {
	if t.firesBefore(catalog.OnDelete) {
		return t.removeAfterTriggers(row)
	}
	return t.erase(row)
}

func (t *target) erase(row *rowstore.Row) (rowstore.Outcome, error) {
	if err := t.watched(row, t.old); err != nil {
		return 0, err
	}
	outcome, err := t.Delete(t.p.ctx, t.p.Txn, t.p.Snapshot, row)
	if err == nil {
		err = t.checkOwn(row.ID, outcome, "deleted")
	}
	if err != nil || outcome != rowstore.Done {
		return outcome, err
	}
	if err := t.changed(t.old, nil); err != nil {
		return 0, err
	}
	return outcome, t.yield(row)
}
