package ddl

import (
	"cmp"
	"slices"
	"strings"

	"yisql/executor/internal/access"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/sql"
)

func init() {
	handle((*definer).createTrigger)
	act(lastPass, shareRowExclusive, (*definer).setFiring)
}

func (r *definer) createTrigger(d *plan.CreateTrigger) error {
	table, err := r.triggerTable(d.Table)
	if err != nil {
		return err
	}
	trigger, err := untilLocked(r, func() (catalog.Trigger, error) { return r.designTrigger(r.table(table.OID), d) })
	if err != nil {
		return err
	}
	return edit(r, table.OID, func(table *catalog.Table) error {
		old := table.Trigger(trigger.Name)
		if old != nil && !d.Replace {
			return errTriggerExists(table, trigger.Name)
		}
		if old != nil {
			trigger.OID, trigger.Comment = old.OID, old.Comment
			*old = trigger
			return nil
		}
		trigger.OID, err = r.newOID()
		table.Triggers = append(table.Triggers, trigger)
		sortTriggers(table)
		return err
	})
}

func (r *definer) triggerTable(name plan.Name) (*catalog.Table, error) {
	relation, err := r.resolveIf(plan.Address{Kind: plan.RelationKind, Name: name}, shareRowExclusive, r.holding(access.Trigger))
	if err != nil {
		return nil, err
	}
	switch kindOf(relation) {
	case plan.TableKind:
		return relation.(*catalog.Table), nil
	case plan.ViewKind:
		return nil, pgerr.Unsupported("a trigger on a view")
	}
	return nil, pgerr.New(pgerr.WrongObjectType, `relation "%s" cannot have triggers`, name.Name)
}

// designTrigger resolves the names in a definition, and locks what they lead to.
func (r *definer) designTrigger(table *catalog.Table, d *plan.CreateTrigger) (catalog.Trigger, error) {
	trigger := d.Trigger
	if trigger.When != "" {
		when, err := sql.BindTriggerCondition(r.session.Environment(), table, &trigger)
		if err != nil {
			return trigger, err
		}
		trigger.When, trigger.Uses = when.Text, when.Uses
	}
	function, err := r.triggerFunction(d.Function)
	if err != nil {
		return trigger, err
	}
	trigger.Function = function.OID
	trigger.Uses = append(trigger.Uses, catalog.Use{Object: function.OID, Column: -1})
	for _, name := range d.Columns {
		position, err := findColumn(table, name)
		if err != nil {
			return trigger, err
		}
		if slices.Contains(trigger.Columns, position) {
			return trigger, errRepeatedColumn(name)
		}
		trigger.Columns = append(trigger.Columns, position)
		trigger.Uses = append(trigger.Uses, catalog.Use{Object: table.OID, Column: position})
	}
	return trigger, r.lockUses(trigger.Uses)
}

var missingTriggerFunctions = []string{"suppress_redundant_updates_trigger", "tsvector_update_trigger", "tsvector_update_trigger_column"}

func (r *definer) triggerFunction(name plan.Name) (*catalog.Function, error) {
	object, err := r.find(plan.Address{Kind: plan.FunctionKind, Name: name, Args: []*types.Type{}})
	if err != nil && slices.Contains(missingTriggerFunctions, name.Name) {
		return nil, pgerr.Unsupported("the built-in trigger function %s", name.Name).WithHint("Write it in PL/pgSQL.")
	}
	if err != nil {
		return nil, err
	}
	function := object.(*catalog.Function)
	if function.Result != types.Trigger.OID {
		return nil, pgerr.New(pgerr.InvalidObjectDefinition, "function %s must return type trigger", name)
	}
	return function, r.user().Require(access.Execute, function.OID)
}

// sortTriggers puts them in the order in which they fire.
func sortTriggers(table *catalog.Table) {
	slices.SortFunc(table.Triggers, func(a, b catalog.Trigger) int { return strings.Compare(a.Name, b.Name) })
}

func errTriggerExists(table *catalog.Table, name string) error {
	return pgerr.New(pgerr.DuplicateObject, `trigger "%s" for relation "%s" already exists`, name, table.Name)
}

func findTrigger(relation catalog.Object, name string) (*catalog.Trigger, error) {
	if table, ok := relation.(*catalog.Table); ok {
		if trigger := table.Trigger(name); trigger != nil {
			return trigger, nil
		}
	}
	return nil, pgerr.New(pgerr.UndefinedObject, `trigger "%s" for table "%s" does not exist`, name, relation.Head().Name)
}

func (r *definer) setFiring(table *catalog.Table, change plan.SetFiring) error {
	var keys []catalog.OID
	if change.ForeignKeys {
		keys = r.foreignKeysAround(table)
	}
	if len(keys) > 0 {
		if err := r.session.Access().RequireSuperuser("enable or disable the triggers of a foreign key"); err != nil {
			return err
		}
	}
	return edit(r, table.OID, func(table *catalog.Table) error {
		if change.ForeignKeys {
			table.DisabledKeys = nil
			if change.Firing == catalog.FiresNever {
				table.DisabledKeys = keys
			}
		}
		for i := range table.Triggers {
			if trigger := &table.Triggers[i]; cmp.Or(change.Name, trigger.Name) == trigger.Name {
				trigger.Firing = change.Firing
			}
		}
		if change.Name == "" {
			return nil
		}
		_, err := findTrigger(table, change.Name)
		return err
	})
}

// foreignKeysAround lists those from a table and those to it.
func (r *definer) foreignKeysAround(table *catalog.Table) (keys []catalog.OID) {
	for _, constraint := range table.Constraints {
		if constraint.Reference != nil && constraint.Reference.Table != table.OID {
			keys = append(keys, constraint.OID)
		}
	}
	for _, referrer := range r.catalog().Referrers(table.OID) {
		keys = append(keys, referrer.Constraint.OID)
	}
	return keys
}

func (r *definer) renameTrigger(relation catalog.Object, from, to string) error {
	if _, err := findTrigger(relation, from); err != nil || from == to {
		return err
	}
	return edit(r, relation.Head().OID, func(table *catalog.Table) error {
		if table.Trigger(to) != nil {
			return errTriggerExists(table, to)
		}
		table.Trigger(from).Name = to
		sortTriggers(table)
		return nil
	})
}

func (r *definer) dropTrigger(d *plan.Drop) error {
	address := d.Targets[0]
	relation, err := r.resolve(address, accessExclusive)
	if err != nil {
		return r.skipMissing(err, d.IfExists)
	}
	trigger, err := findTrigger(relation, address.Member)
	if err != nil && d.IfExists {
		r.notice(`trigger "%s" for relation "%s" does not exist, skipping`, address.Member, address.Name)
		return nil
	}
	if err != nil {
		return err
	}
	return r.dropParts([]part{triggerOf(relation.Head().OID, trigger)}, d.Cascade)
}

func triggerOf(table catalog.OID, trigger *catalog.Trigger) part {
	return part{triggerPart, table, int(trigger.OID)}
}

func (p part) isTrigger(trigger catalog.Trigger) bool { return int(trigger.OID) == p.member }

func (p part) trigger(table catalog.Object) *catalog.Trigger {
	triggers := table.(*catalog.Table).Triggers
	return &triggers[slices.IndexFunc(triggers, p.isTrigger)]
}

func (d *dependencies) addTriggers(table *catalog.Table) {
	for i := range table.Triggers {
		trigger := &table.Triggers[i]
		self := triggerOf(table.OID, trigger)
		d.add(self, whole(table.OID), true)
		d.addUses(self, trigger.Uses, 0)
	}
}

// checkTriggersAllowRetyping refuses a new type for a column that a trigger names.
func checkTriggersAllowRetyping(path catalog.Path, table *catalog.Table, position int) error {
	for i := range table.Triggers {
		trigger := &table.Triggers[i]
		if slices.Contains(trigger.Uses, catalog.Use{Object: table.OID, Column: position}) {
			return pgerr.New(pgerr.FeatureNotSupported, "cannot alter type of a column used in a trigger definition").
				WithDetail(`%s depends on column "%s"`, describe(path, triggerOf(table.OID, trigger)), table.Columns[position].Name)
		}
	}
	return nil
}
