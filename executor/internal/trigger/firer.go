package trigger

import (
	"context"

	"yisql/executor/internal/fkey"
	"yisql/executor/internal/operator"
	"yisql/executor/internal/run"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/eval"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

func init() {
	run.HandleTriggers(func(r *run.Runner, triggers *plan.Triggers, keys operator.Watcher) operator.Triggers {
		return newFirer(r, triggers, keys)
	})
	run.Function("pg_trigger_depth() int4", builtin.Stable, func(_ context.Context, r *run.Runner, _ []types.Value) (types.Value, error) {
		return types.IntValue(int64(r.TriggerDepth)), nil
	})
}

// firer fires the triggers of one table for one compiled statement.
type firer struct {
	*plan.Triggers
	runner *run.Runner
	// conditions has an entry for each rule, or is nil if none has a WHEN.
	conditions []func() (bool, error)
	frame      *eval.Frame

	// logsRows says that there are AFTER ROW triggers. Then keys, which may be nil,
	// hears of rows as they leave the log, and otherwise as they are written.
	logsRows bool
	keys     operator.Watcher
	columns  []int
	// due has a byte for each rule, which is 1 if it is to fire.
	due []byte
}

func newFirer(r *run.Runner, triggers *plan.Triggers, keys operator.Watcher) *firer {
	f := &firer{
		Triggers: triggers, runner: r, keys: keys,
		logsRows: triggers.Has(triggers.Events, false, true), due: make([]byte, len(triggers.Rules)),
	}
	if triggers.Slots > 0 {
		f.frame = r.Operators.Frame(triggers.Slots)
		for _, rule := range triggers.Rules {
			f.conditions = append(f.conditions, f.frame.Condition(rule.When))
		}
	}
	if !f.logsRows {
		if keys != nil {
			f.columns = keys.Columns()
		}
		return f
	}
	f.keys = fkey.Enforcer(r, triggers.Table)
	for position, column := range triggers.Table.Columns {
		if !column.Dropped {
			f.columns = append(f.columns, position)
		}
	}
	return f
}

// write is one occasion for triggers to fire. It has no rows for a whole statement.
type write struct {
	event      catalog.TriggerEvents
	old, fresh []types.Value
}

func rowWrite(old, fresh []types.Value) write {
	switch {
	case old == nil && fresh == nil: // the table has no columns
		return write{catalog.OnInsert, nil, []types.Value{}}
	case old == nil:
		return write{catalog.OnInsert, nil, fresh}
	case fresh == nil:
		return write{catalog.OnDelete, old, nil}
	}
	return write{catalog.OnUpdate, old, fresh}
}

func (w write) isRow() bool { return w.old != nil || w.fresh != nil }

// applies reports whether rule i fires before, or after, a write.
func (f *firer) applies(ctx context.Context, i int, before bool, w write) (bool, error) {
	rule := &f.Rules[i]
	trigger := rule.Trigger
	if rule.Events&w.event == 0 || trigger.Before != before || trigger.EachRow != w.isRow() || !trigger.Fires(f.runner.Settings.Replica) {
		return false, nil
	}
	if rule.When == nil {
		return true, nil
	}
	f.frame.SetContext(ctx)
	copy(f.frame.Slots, w.old)
	copy(f.frame.Slots[len(f.Table.Columns):], w.fresh)
	ok, err := f.conditions[i]()
	f.frame.Release()
	clear(f.frame.Slots)
	return ok, err
}

// Begin fires a table's BEFORE STATEMENT triggers once, however many cascades reach it.
func (f *firer) Begin(ctx context.Context) error {
	for _, event := range []catalog.TriggerEvents{catalog.OnInsert, catalog.OnUpdate, catalog.OnDelete} {
		if !f.Has(event, true, false) || !logOf(ctx, f.runner).begin(f.Table.OID, event) {
			continue
		}
		if err := f.fireStatement(ctx, event, true); err != nil {
			return err
		}
	}
	return nil
}

func (f *firer) fireStatement(ctx context.Context, event catalog.TriggerEvents, before bool) error {
	w := write{event: event}
	for i, rule := range f.Rules {
		ok, err := f.applies(ctx, i, before, w)
		if ok {
			_, err = f.call(ctx, rule.Trigger, w)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (f *firer) Before(ctx context.Context, old, fresh []types.Value) (bool, error) {
	w := rowWrite(old, fresh)
	for i, rule := range f.Rules {
		ok, err := f.applies(ctx, i, true, w)
		if err != nil {
			return false, err
		}
		if !ok {
			continue
		}
		for position := range fresh {
			if f.Table.Columns[position].Generated {
				fresh[position] = types.Null // it is computed after the last trigger
			}
		}
		returned, err := f.call(ctx, rule.Trigger, w)
		if returned == nil || err != nil {
			return false, err
		}
		copy(fresh, returned)
	}
	return true, nil
}

func (f *firer) Columns() []int { return f.columns }

func (f *firer) Changed(ctx context.Context, old, fresh []types.Value) error {
	if f.logsRows {
		return f.queue(ctx, rowWrite(old, fresh))
	}
	if f.keys != nil {
		return f.keys.Changed(ctx, old, fresh)
	}
	return nil
}

// End queues an upsert's UPDATE triggers before its INSERT triggers, as PostgreSQL does.
func (f *firer) End(ctx context.Context) error {
	for _, event := range []catalog.TriggerEvents{catalog.OnDelete, catalog.OnUpdate, catalog.OnInsert} {
		if !f.Has(event, false, false) {
			continue
		}
		if err := f.queue(ctx, write{event: event}); err != nil {
			return err
		}
	}
	return nil
}

// queue decides now which AFTER triggers a write fires, and leaves them for later.
func (f *firer) queue(ctx context.Context, w write) error {
	needed := w.isRow() && f.keys != nil
	for i := range f.Rules {
		ok, err := f.applies(ctx, i, false, w)
		if err != nil {
			return err
		}
		f.due[i] = 0
		if ok {
			f.due[i], needed = 1, true
		}
	}
	if !needed {
		return nil
	}
	return logOf(ctx, f.runner).add(ctx, f, w)
}

// keyTriggers is how the names of PostgreSQL's triggers for foreign keys begin.
// Triggers fire in the order of their names, so most come after those.
const keyTriggers = "RI_ConstraintTrigger"

// fireAfter fires what queue found due.
func (f *firer) fireAfter(ctx context.Context, w write, due string) error {
	first := 0
	for first < len(f.Rules) && f.Rules[first].Trigger.Name < keyTriggers {
		first++
	}
	if err := f.fireDue(ctx, w, f.Rules[:first], due[:first]); err != nil {
		return err
	}
	if w.isRow() && f.keys != nil {
		if err := f.keys.Changed(ctx, w.old, w.fresh); err != nil {
			return err
		}
	}
	return f.fireDue(ctx, w, f.Rules[first:], due[first:])
}

func (f *firer) fireDue(ctx context.Context, w write, rules []plan.TriggerRule, due string) error {
	for i, rule := range rules {
		if due[i] == 0 {
			continue
		}
		if _, err := f.call(ctx, rule.Trigger, w); err != nil {
			return err
		}
	}
	return nil
}
