package sql

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

// triggers returns those of a table that the given kinds of write fire, or nil if
// there are none. updated reports whether the statement assigns to a column.
func (b *binder) triggers(table *catalog.Table, events catalog.TriggerEvents, updated func(position int) bool) *plan.Triggers {
	if len(table.Triggers) == 0 {
		return nil
	}
	found := &plan.Triggers{Table: table, Events: events}
	for i := range table.Triggers {
		trigger := &table.Triggers[i]
		rule := plan.TriggerRule{Trigger: trigger, Events: trigger.Events & events}
		if rule.Events&catalog.OnUpdate != 0 && len(trigger.Columns) > 0 && !slices.ContainsFunc(trigger.Columns, updated) {
			rule.Events &^= catalog.OnUpdate
		}
		if rule.Events == 0 || trigger.Firing == catalog.FiresNever {
			continue
		}
		if trigger.When != "" {
			inner := b.ruleBinder(table)
			inner.stored = true
			rule.When = inner.triggerCondition(table, trigger.When).runnable()
			b.functions = append(b.functions, inner.functions...)
			found.Slots = max(found.Slots, inner.slots)
		}
		found.Rules = append(found.Rules, rule)
	}
	if len(found.Rules) == 0 {
		return nil
	}
	return found
}

// updates reports whether the statement assigns to a column. As in PostgreSQL, a
// generated column counts if one of its inputs does, or a trigger might change one.
func (w *writer) updates(position int) bool {
	column := &w.table.Columns[position]
	if w.assigned[position] || !column.Generated {
		return w.assigned[position]
	}
	changesRows := func(t catalog.Trigger) bool { return t.Before && t.EachRow && t.Events&catalog.OnUpdate != 0 }
	isAssigned := func(use catalog.Use) bool { return use.Object == w.table.OID && w.assigned[use.Column] }
	return slices.ContainsFunc(w.table.Triggers, changesRows) || slices.ContainsFunc(column.Uses, isAssigned)
}

// TruncateTriggers returns the triggers that emptying a table fires, or nil, and a query
// that only lists what their conditions use.
func TruncateTriggers(env *Environment, table *catalog.Table) (triggers *plan.Triggers, conditions *plan.Query, err error) {
	defer catch(&err)
	b := newBinder(env, "")
	triggers = b.triggers(table, catalog.OnTruncate, nil)
	return triggers, &plan.Query{Verb: "TRUNCATE", Tables: b.tables, Functions: b.functions}, nil
}

// triggerCondition is a bound WHEN.
type triggerCondition struct {
	binder *binder
	node   *pg.Node
	value  plan.Expr
	width  int
	// rows compute old.* and new.*, which stay whole so that they follow new columns.
	rows [2]plan.Assignment
}

// triggerCondition binds a WHEN in a frame of its own, laid out as in [plan.Triggers].
func (b *binder) triggerCondition(table *catalog.Table, text string) triggerCondition {
	b.frame = &frame{}
	defer b.enter(&scope{level: &level{}})()
	defer b.inClause(clause{name: "trigger WHEN conditions", noSubqueries: true})()
	c := triggerCondition{binder: b, node: b.parseExpr(text), width: len(table.Columns)}
	for i, name := range []string{"old", "new"} {
		b.slots = i * c.width
		from := b.tableSource(table, &pg.Alias{Aliasname: name})
		from.system = nil
		b.scope.sources = append(b.scope.sources, from)
	}
	for i, from := range b.scope.sources {
		row := b.wholeRow(b.scope, from, nowhere).value
		whole := b.holder(row, from.name, plan.WholeRow)
		from.whole, c.rows[i] = whole, plan.Assignment{Slot: whole.Slot, Value: row}
	}
	b.uses = nil
	c.value = b.condition(b.expr(c.node), "WHEN", nowhere)
	return c
}

func (c triggerCondition) runnable() plan.Expr {
	value, reads := c.value, plan.Reads(c.value)
	for _, row := range c.rows {
		if slices.Contains(reads, row.Slot) {
			value = &plan.Let{Typed: plan.Boolean, Slot: row.Slot, Value: row.Value, Body: value}
		}
	}
	return value
}

// text writes a condition that was bound with its names noted.
func (c triggerCondition) text(m naming) string {
	s := c.binder.clauseSpeller(m, nil)
	s.unqualified = false
	if s.reading() {
		s.aliases.visible = map[string]string{"old": "old", "new": "new"}
	}
	return trimLines(s.conditionTerm(c.node).text)
}

// check refuses a condition on a row or a column that is not there when the trigger fires.
func (c triggerCondition) check(table *catalog.Table, trigger *catalog.Trigger) error {
	var readsOld, readsNew, readsGenerated bool
	for _, slot := range plan.Reads(c.runnable()) {
		if int(slot) < c.width {
			readsOld = true
		} else if int(slot) < 2*c.width {
			readsNew = true
			readsGenerated = readsGenerated || table.Columns[int(slot)-c.width].Generated
		}
	}
	var complaint string
	switch {
	case !trigger.EachRow && (readsOld || readsNew):
		complaint = "statement trigger's WHEN condition cannot reference column values"
	case readsOld && trigger.Events&catalog.OnInsert != 0:
		complaint = "INSERT trigger's WHEN condition cannot reference OLD values"
	case readsNew && trigger.Events&catalog.OnDelete != 0:
		complaint = "DELETE trigger's WHEN condition cannot reference NEW values"
	case readsGenerated && trigger.Before:
		complaint = "BEFORE trigger's WHEN condition cannot reference NEW generated columns"
	default:
		return nil
	}
	return pgerr.New(pgerr.InvalidObjectDefinition, "%s", complaint)
}

// BindTriggerCondition checks the WHEN of a new trigger, and gives its stored form.
func BindTriggerCondition(env *Environment, table *catalog.Table, trigger *catalog.Trigger) (stored plan.Stored, err error) {
	defer catch(&err)
	b := notingBinder(env)
	c := b.triggerCondition(table, trigger.When)
	b.check(nowhere, c.check(table, trigger))
	stored = plan.Stored{Text: c.text(naming{catalog: env.Path.Catalog}), Uses: b.uses}
	notingBinder(env.Stored()).triggerCondition(table, stored.Text) // what cannot be read back must not be stored
	return stored, nil
}

// PrintTriggerCondition writes a stored WHEN as pg_get_triggerdef does.
func PrintTriggerCondition(env *Environment, table *catalog.Table, stored string, pretty bool) (text string, err error) {
	defer catch(&err)
	return notingBinder(env).triggerCondition(table, stored).text(readerNaming(env, pretty)), nil
}

// restateTriggers is [Restate] for the triggers of a table.
func restateTriggers(before *Environment, m naming, table *catalog.Table) {
	old := catalog.Get[*catalog.Table](before.Path.Catalog, table.OID)
	for i := range table.Triggers {
		if trigger := &table.Triggers[i]; trigger.When != "" {
			trigger.When = notingBinder(before).triggerCondition(old, trigger.When).text(m)
		}
	}
}
