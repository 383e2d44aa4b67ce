package pgcatalog

import (
	"iter"
	"strings"

	"yisql/executor/internal/access"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
	"yisql/sql"
)

const pgTrigger catalog.OID = 2620

func init() {
	defineTable(pgTrigger, "pg_trigger", `oid oid, tgrelid oid, tgparentid oid, tgname name, tgfoid oid, tgtype int2,
		tgenabled char, tgisinternal bool, tgconstrrelid oid, tgconstrindid oid, tgconstraint oid, tgdeferrable bool,
		tginitdeferred bool, tgnargs int2, tgattr int2vector, tgargs bytea, tgqual pg_node_tree, tgoldtable name,
		tgnewtable name`, triggerRows)
	defineStandardView("triggers", `trigger_catalog name, trigger_schema name, trigger_name name, event_manipulation varchar,
		event_object_catalog name, event_object_schema name, event_object_table name, action_order int4,
		action_condition varchar, action_statement varchar, action_orientation varchar, action_timing varchar,
		action_reference_old_table name, action_reference_new_table name, action_reference_old_row name,
		action_reference_new_row name, created timestamptz`, standardTriggerRows)
	defineStandardView("triggered_update_columns", `trigger_catalog name, trigger_schema name, trigger_name name,
		event_object_catalog name, event_object_schema name, event_object_table name, event_object_column name`,
		func(s *session, add func(row)) {
			for table, t := range s.standardTriggers() {
				for _, position := range t.Columns {
					add(s.namedTrigger(table, t, row{"event_object_column": table.Columns[position].Name}))
				}
			}
		})
	function("pg_get_triggerdef(oid) text", getTriggerDefinition)
	function("pg_get_triggerdef(oid, bool) text", getTriggerDefinition)
	describers[pgTrigger] = func(s *session, a address) string {
		for table, t := range s.triggers() {
			if t.OID == a.oid {
				return "trigger " + t.Name + " on " + s.describeRelation(addressOf(table))
			}
		}
		return ""
	}
}

func (s *session) triggers() iter.Seq2[*catalog.Table, *catalog.Trigger] {
	return func(yield func(*catalog.Table, *catalog.Trigger) bool) {
		for table := range objects[*catalog.Table](s) {
			for i := range table.Triggers {
				if !yield(table, &table.Triggers[i]) {
					return
				}
			}
		}
	}
}

func (s *session) hasTriggers(t *catalog.Table) bool {
	return len(t.Triggers) > 0 || s.hasForeignKeys(t)
}

func triggerRows(s *session, add func(row)) {
	for table, t := range s.triggers() {
		bits := int(t.Events)
		if t.EachRow {
			bits |= 1
		}
		if t.Before {
			bits |= 2
		}
		var args strings.Builder
		for _, arg := range t.Args {
			args.WriteString(arg + "\x00")
		}
		add(row{
			"oid": t.OID, "tgrelid": table.OID, "tgname": t.Name, "tgfoid": t.Function, "tgtype": bits, "tgenabled": t.Firing,
			"tgnargs": len(t.Args), "tgattr": columnNumbers(t.Columns), "tgargs": args.String(), "tgqual": nodeTree(t.When),
		})
	}
}

func getTriggerDefinition(s *session, args arguments) any {
	for table, t := range s.triggers() {
		if t.OID == args.oid(0) {
			return s.triggerDefinition(table, t, args.flag(1))
		}
	}
	return nil
}

var triggerEvents = []catalog.TriggerEvents{catalog.OnInsert, catalog.OnDelete, catalog.OnUpdate, catalog.OnTruncate}

func (s *session) triggerDefinition(table *catalog.Table, t *catalog.Trigger, pretty bool) string {
	var events []string
	for _, event := range triggerEvents {
		switch {
		case t.Events&event == 0:
		case event == catalog.OnUpdate && len(t.Columns) > 0:
			events = append(events, "UPDATE OF "+columnList(table, t.Columns))
		default:
			events = append(events, event.Keyword())
		}
	}
	name := s.all.QualifiedName(table.OID)
	if pretty {
		name = s.objectName(table)
	}
	text := "CREATE TRIGGER " + types.QuoteIdent(t.Name) + " " + t.Timing() + " " + strings.Join(events, " OR ") +
		" ON " + name + " FOR EACH " + triggerLevel(t)
	if t.When != "" {
		text += " WHEN (" + s.triggerCondition(table, t, pretty) + ")"
	}
	return text + " " + s.triggerAction(t)
}

func triggerLevel(t *catalog.Trigger) string {
	if t.EachRow {
		return "ROW"
	}
	return "STATEMENT"
}

func (s *session) triggerCondition(table *catalog.Table, t *catalog.Trigger, pretty bool) string {
	if t.When == "" {
		return ""
	}
	text, err := sql.PrintTriggerCondition(s.env, table, t.When, pretty)
	s.fail(err)
	return text
}

func (s *session) triggerAction(t *catalog.Trigger) string {
	args := make([]string, len(t.Args))
	for i, arg := range t.Args {
		args[i] = "'" + strings.ReplaceAll(arg, "'", "''") + "'"
	}
	function := s.all.QualifiedName(t.Function)
	if s.path.Visible(t.Function) {
		function = types.QuoteIdent(s.all.Object(t.Function).Head().Name)
	}
	return "EXECUTE FUNCTION " + function + "(" + strings.Join(args, ", ") + ")"
}

// standardTriggers yields those on the tables that the user may change.
func (s *session) standardTriggers() iter.Seq2[*catalog.Table, *catalog.Trigger] {
	return func(yield func(*catalog.Table, *catalog.Trigger) bool) {
		for table, t := range s.triggers() {
			const allButSelect = access.Insert | access.Update | access.Delete | access.Truncate | access.References | access.Trigger
			if s.Access().Holds(allButSelect, table.OID) && !yield(table, t) {
				return
			}
		}
	}
}

func (s *session) namedTrigger(table *catalog.Table, t *catalog.Trigger, r row) row {
	r["event_object_catalog"], r["event_object_schema"], r["event_object_table"] = s.databaseName(), s.schemaOf(table), table.Name
	return s.named("trigger", &catalog.Header{Parent: table.Parent, Name: t.Name}, r)
}

// standardTriggerRows has a row for each event but TRUNCATE, which the standard lacks.
func standardTriggerRows(s *session, add func(row)) {
	type occasion struct {
		table           catalog.OID
		event           catalog.TriggerEvents
		before, eachRow bool
	}
	counts := map[occasion]int{}
	for table, t := range s.standardTriggers() {
		for _, event := range triggerEvents {
			if t.Events&event == 0 || event == catalog.OnTruncate {
				continue
			}
			key := occasion{table.OID, event, t.Before, t.EachRow}
			counts[key]++
			add(s.namedTrigger(table, t, row{
				"event_manipulation": event.Keyword(), "action_order": counts[key], "action_statement": s.triggerAction(t),
				"action_condition":   orNull(s.triggerCondition(table, t, false)),
				"action_orientation": triggerLevel(t), "action_timing": t.Timing(),
			}))
		}
	}
}

func (d dependencies) ofTriggers(table *catalog.Table) {
	for _, t := range table.Triggers {
		self := address{class: pgTrigger, oid: t.OID}
		d.link(self, addressOf(table), automatic)
		d.onUses(self, t.Uses, normal)
	}
}
