package ddl

import (
	"cmp"
	"reflect"
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/reloption"
	"yisql/internal/store/index/methods"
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
	apply func(*definer, *catalog.Table, plan.Change) error
}

var actions = map[reflect.Type]action{}

func act[C plan.Change](pass pass, mode lockMode, apply func(*definer, *catalog.Table, C) error) {
	actions[reflect.TypeFor[C]()] = action{pass, mode, func(r *definer, table *catalog.Table, change plan.Change) error {
		return apply(r, table, change.(C))
	}}
}

func init() {
	act(dropPass, accessExclusive, (*definer).dropMember)
	act(dropPass, accessExclusive, (*definer).dropIdentity)
	act(dropPass, accessExclusive, (*definer).dropExpression)
	act(typePass, accessExclusive, (*definer).setTypes)
	act(columnPass, accessExclusive, (*definer).addColumn)
	act(attributePass, accessExclusive, (*definer).setNotNull)
	act(lastPass, accessExclusive, (*definer).changeDefault)
	act(lastPass, accessExclusive, (*definer).addIdentity)
	act(lastPass, accessExclusive, (*definer).setIdentity)
	act(lastPass, accessExclusive, (*definer).setDeferral)
	act(lastPass, shareUpdateExclusive, (*definer).setHint)
	act(lastPass, shareUpdateExclusive, (*definer).validateConstraint)
	act(lastPass, shareUpdateExclusive, func(r *definer, table *catalog.Table, change plan.SetOptions) error {
		return r.changeOptions(table, change)
	})
	act(lastPass, accessExclusive, func(r *definer, table *catalog.Table, change plan.ChangeOwner) error {
		return r.giveAway(table, change.Name)
	})
	act(lastPass, accessExclusive, func(r *definer, table *catalog.Table, change plan.AddConstraint) error {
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

func (r *definer) alterTable(d *plan.AlterTable) error {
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
			if err = checkAlterable(table, change); err == nil {
				err = actionOf(change).apply(r, table, change)
			}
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
func (r *definer) alterOther(relation catalog.Object, change plan.Change) error {
	switch change := change.(type) {
	case plan.ChangeOwner:
		return r.giveAway(relation, change.Name)
	case plan.SetOptions:
		return r.changeOptions(relation, change)
	}
	return errWrongKind(relation.Head().Name, plan.TableKind)
}

// changeOptions sets WITH options. A graph takes them up when it is next built.
func (r *definer) changeOptions(relation catalog.Object, change plan.SetOptions) error {
	changed := func(stored []string, rules reloption.Rules) ([]string, error) {
		if change.Reset {
			return resetOptions(stored, change.Options), nil
		}
		return setOptions(stored, change.Options, rules)
	}
	return edit(r, relation.Head().OID, func(relation catalog.Object) (err error) {
		switch relation := relation.(type) {
		case *catalog.Table:
			relation.Options, err = changed(relation.Options, tableOptions)
		case *catalog.View:
			err = setViewOptions(relation, change)
		case *catalog.Index:
			method := methods.Of(relation)
			_, named := methods.Named(relation.Method)
			relation.Options, err = changed(relation.Options, named.Options)
			if err == nil && method.Configure != nil {
				err = method.Configure(r.catalog(), relation)
			}
		default:
			err = pgerr.Unsupported("an option of %s", withArticle(kindOf(relation)))
		}
		return err
	})
}

func (r *definer) dropMember(table *catalog.Table, change plan.DropMember) error {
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
