package plan

import "yisql/internal/lang/catalog"

// TriggerKind is a member of a table, as a constraint is.
const TriggerKind Kind = "trigger"

// WholeRow is the name of a [Column] that holds the old or the new row of a trigger.
// No table's column can have it.
const WholeRow = "\x00*"

// CreateTrigger is CREATE TRIGGER. Trigger lacks what the names here lead to, and its
// When is as it was written.
type CreateTrigger struct {
	Command
	Table, Function Name
	Columns         []string
	Trigger         catalog.Trigger
	Replace         bool
}

// Tag implements Definition.
func (*CreateTrigger) Tag() string { return "CREATE TRIGGER" }

// SetFiring is the action ENABLE or DISABLE TRIGGER. With no Name it is for all the
// table's triggers, and with ForeignKeys for those too.
type SetFiring struct {
	Member
	Firing      catalog.Firing
	ForeignKeys bool
}

// Triggers are those of a table that one statement may fire.
type Triggers struct {
	Table *catalog.Table
	// Events are the kinds of write that the statement makes.
	Events catalog.TriggerEvents
	// Rules are in the order of firing, which is that of their names.
	Rules []TriggerRule
	// Slots is the length of the conditions' frame. That begins with a slot for each
	// column of the old row, and then one for each of the new.
	Slots int
}

// TriggerRule is a trigger, with those of its events that apply to the statement.
type TriggerRule struct {
	Trigger *catalog.Trigger
	Events  catalog.TriggerEvents
	// When is nil for true.
	When Expr
}

// Has reports whether a trigger of that timing and level fires on one of the events.
func (t *Triggers) Has(events catalog.TriggerEvents, before, eachRow bool) bool {
	for _, rule := range t.Rules {
		if rule.Events&events != 0 && rule.Trigger.Before == before && rule.Trigger.EachRow == eachRow {
			return true
		}
	}
	return false
}
