package catalog

// TriggerEvents is a set of the kinds of write, with the bits of pg_trigger's tgtype.
type TriggerEvents uint8

// The kinds of write that fire triggers.
const (
	OnInsert TriggerEvents = 4 << iota
	OnDelete
	OnUpdate
	OnTruncate
)

var eventKeywords = map[TriggerEvents]string{OnInsert: "INSERT", OnDelete: "DELETE", OnUpdate: "UPDATE", OnTruncate: "TRUNCATE"}

// Keyword names a single event.
func (e TriggerEvents) Keyword() string { return eventKeywords[e] }

// Firing says under which session_replication_role a trigger fires, as in
// pg_trigger's tgenabled.
type Firing string

// The states that ENABLE and DISABLE TRIGGER choose from.
const (
	FiresOnOrigin  Firing = "O"
	FiresOnReplica Firing = "R"
	FiresAlways    Firing = "A"
	FiresNever     Firing = "D"
)

// Trigger calls a function when its table is written.
type Trigger struct {
	OID      OID           `json:"oid"`
	Name     string        `json:"name"`
	Function OID           `json:"function"`
	Args     []string      `json:"args,omitempty"`
	Before   bool          `json:"before,omitempty"`
	EachRow  bool          `json:"each_row,omitempty"`
	Events   TriggerEvents `json:"events"`
	// Columns are those of UPDATE OF.
	Columns []int `json:"columns,omitempty"`
	// When is a condition on the rows old and new, or empty.
	When    string `json:"when,omitempty"`
	Firing  Firing `json:"firing"`
	Comment string `json:"comment,omitempty"`
	// Uses has Function, Columns and what When depends on.
	Uses []Use `json:"uses"`
}

// Timing returns BEFORE or AFTER.
func (t *Trigger) Timing() string {
	if t.Before {
		return "BEFORE"
	}
	return "AFTER"
}

// Fires reports whether the trigger is enabled for a session that is, or is not, a replica.
func (t *Trigger) Fires(replica bool) bool {
	if replica {
		return t.Firing == FiresOnReplica || t.Firing == FiresAlways
	}
	return t.Firing == FiresOnOrigin || t.Firing == FiresAlways
}

// Trigger returns a pointer to the table's trigger of that name, or nil.
func (t *Table) Trigger(name string) *Trigger {
	for i := range t.Triggers {
		if t.Triggers[i].Name == name {
			return &t.Triggers[i]
		}
	}
	return nil
}
