package ddl

import (
	"cmp"
	"reflect"
	"slices"

	"yisql/internal/catalog"
	"yisql/internal/pgerr"
	"yisql/internal/plan"
)

// pass orders the actions of one ALTER TABLE as PostgreSQL does, whatever the
// order in which they were written.
type pass int

const (
	dropPass pass = iota
	typePass
	columnPass
	attributePass
	keyPass
	lastPass
)

// action is how to carry out one kind of plan.Change.
type action struct {
	pass  pass
	mode  lockMode
	apply func(*runner, *catalog.Table, plan.Change) error
}

var actions = map[reflect.Type]action{}

func act[C plan.Change](pass pass, mode lockMode, apply func(*runner, *catalog.Table, C) error) {
	actions[reflect.TypeFor[C]()] = action{pass, mode, func(r *runner, table *catalog.Table, change plan.Change) error {
		return apply(r, table, change.(C))
	}}
}

func init() {
	act(dropPass, accessExclusive, (*runner).dropMember)
	act(dropPass, accessExclusive, (*runner).dropIdentity)
	act(dropPass, accessExclusive, (*runner).dropExpression)
	act(typePass, accessExclusive, (*runner).setTypes)
	act(columnPass, accessExclusive, (*runner).addColumn)
	act(attributePass, accessExclusive, (*runner).setNotNull)
	act(lastPass, accessExclusive, (*runner).changeDefault)
	act(lastPass, accessExclusive, (*runner).addIdentity)
	act(lastPass, accessExclusive, (*runner).setIdentity)
	act(lastPass, accessExclusive, (*runner).setDeferral)
	act(lastPass, shareUpdateExclusive, (*runner).setHint)
	act(lastPass, shareUpdateExclusive, (*runner).validateConstraint)
	act(lastPass, shareUpdateExclusive, func(r *runner, table *catalog.Table, change plan.SetOptions) error {
		return r.changeOptions(table, change)
	})
	act(lastPass, accessExclusive, func(r *runner, table *catalog.Table, change plan.ChangeOwner) error {
		return r.giveAway(table, change.Name)
	})
	act(lastPass, accessExclusive, func(r *runner, table *catalog.Table, change plan.AddConstraint) error {
		return r.addConstraint(table.OID, change.Constraint)
	})
}

func actionOf(change plan.Change) action {
	a := actions[reflect.TypeOf(change)]
	switch c := change.(type) {
	case plan.SetDefault:
		if c.Default == "" {
			a.pass = dropPass
		}
	case plan.SetNotNull:
		if !c.NotNull {
			a.pass = dropPass
		}
	case plan.AddConstraint:
		if isKey(c.Constraint.Kind) {
			a.pass = keyPass
		} else if c.Constraint.Kind == catalog.ForeignKey {
			a.mode = shareRowExclusive
		}
	}
	return a
}

func (r *runner) alterTable(d *plan.AlterTable) error {
	changes, mode := gatherTypeChanges(d.Changes), shareUpdateExclusive
	slices.SortStableFunc(changes, func(a, b plan.Change) int { return cmp.Compare(actionOf(a).pass, actionOf(b).pass) })
	for _, change := range changes {
		mode = max(mode, actionOf(change).mode)
	}
	relation, err := r.resolve(d.Target, mode)
	if err != nil {
		return r.skipMissing(err, d.IfExists)
	}
	oid := relation.Head().OID
	if table, ok := relation.(*catalog.Table); ok {
		if err := r.idle(table); err != nil {
			return err
		}
	}
	for _, change := range changes {
		if table := r.table(oid); table != nil {
			err = actionOf(change).apply(r, table, change)
		} else {
			err = r.alterOther(r.catalog().Object(oid), change)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// alterOther applies a change to a relation that is not a table.
func (r *runner) alterOther(relation catalog.Object, change plan.Change) error {
	switch change := change.(type) {
	case plan.ChangeOwner:
		return r.giveAway(relation, change.Name)
	case plan.SetOptions:
		return r.changeOptions(relation, change)
	}
	return errWrongKind(relation.Head().Name, plan.TableKind)
}

// changeOptions sets WITH options. A graph takes them up when it is next built.
func (r *runner) changeOptions(relation catalog.Object, change plan.SetOptions) error {
	changed := func(stored []string, rules optionRules) ([]string, error) {
		if change.Reset {
			return resetOptions(stored, change.Options), nil
		}
		return setOptions(stored, change.Options, rules)
	}
	return edit(r, relation.Head().OID, func(relation catalog.Object) (err error) {
		switch relation := relation.(type) {
		case *catalog.Table:
			relation.Options, err = changed(relation.Options, tableOptions)
		case *catalog.Index:
			relation.Options, err = changed(relation.Options, indexOptions[relation.Method])
			if err == nil && relation.Kind == catalog.Graph {
				relation.Graph, err = graphOptions(relation)
			}
		default:
			err = pgerr.Unsupported("an option of %s", withArticle(kindOf(relation)))
		}
		return err
	})
}

func (r *runner) dropMember(table *catalog.Table, change plan.DropMember) error {
	if change.Kind == plan.ColumnKind {
		position, err := findColumn(table, change.Name)
		if err != nil {
			return r.skipMissing(err, change.IfExists)
		}
		return r.dropParts([]part{columnOf(table.OID, position)}, change.Cascade)
	}
	constraint := constraintNamed(table, change.Name)
	if constraint == nil {
		return r.skipMissing(errNoConstraint(table, change.Name), change.IfExists)
	}
	return r.dropParts([]part{constraintOf(table.OID, constraint)}, change.Cascade)
}
