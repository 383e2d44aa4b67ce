package ddl

import (
	"fmt"
	"slices"
	"strings"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

func (r *definer) drop(d *plan.Drop) error {
	switch d.Kind {
	case plan.DatabaseKind:
		return r.dropDatabase(d)
	case plan.RoleKind:
		return r.dropRoles(d)
	case plan.PolicyKind:
		return r.dropPolicy(d)
	case plan.TriggerKind:
		return r.dropTrigger(d)
	}
	if d.Concurrently {
		if err := r.session.Txn.ForbidBlock("DROP INDEX CONCURRENTLY"); err != nil {
			return err
		}
	}
	var targets []part
	for _, address := range d.Targets {
		object, err := untilLocked(r, func() (catalog.Object, error) {
			object, err := r.find(address)
			if err != nil {
				return nil, r.explainUndroppable(err, address)
			}
			if err := r.asDropper(object); err != nil {
				return nil, err
			}
			return object, r.lockForDrop(object)
		})
		if err == nil {
			targets = append(targets, whole(object.Head().OID))
		} else if err := r.skipMissing(err, d.IfExists); err != nil {
			return err
		}
	}
	if len(targets) == 0 {
		return nil
	}
	return r.dropParts(targets, d.Cascade)
}

// explainUndroppable words the failure to find a relation as DROP does.
func (r *definer) explainUndroppable(err error, address plan.Address) error {
	e := pgerr.From(err)
	if address.Kind == plan.TypeKind || address.Kind == plan.DomainKind {
		return r.explainUndroppableType(e, address)
	}
	switch e.Code {
	case pgerr.UndefinedTable:
		e.Message = fmt.Sprintf(`%s "%s" does not exist`, address.Kind, address.Name.Name)
		if address.Kind == plan.IndexKind {
			e.Code = pgerr.UndefinedObject
		}
	case pgerr.WrongObjectType:
		if address.Args != nil {
			break
		}
		kind := kindOf(r.path().Relation(address.Name.Schema, address.Name.Name))
		e.Hint = fmt.Sprintf("Use DROP %s to remove %s.", kind.Keyword(), withArticle(kind))
	}
	return e
}

func (r *definer) lockForDrop(object catalog.Object) error {
	if index, ok := object.(*catalog.Index); ok {
		if err := r.lock(index.Table, accessExclusive); err != nil {
			return err
		}
	}
	return r.lock(object.Head().OID, accessExclusive)
}

// dropParts drops locked targets with what depends on them.
func (r *definer) dropParts(targets []part, cascade bool) error {
	dropped, err := untilLocked(r, func() ([]*droppedPart, error) { return r.lockDependents(targets) })
	if err != nil {
		return err
	}
	if !r.quiet {
		if err := r.reportCascade(targets, dropped, cascade); err != nil {
			return err
		}
	}
	gone := map[catalog.OID]bool{}
	for _, c := range dropped {
		if c.kind == objectPart {
			gone[c.object] = true
		}
	}
	for _, c := range slices.Backward(dropped) {
		switch {
		case c.kind == objectPart:
			err = r.dropObject(c.object)
		case gone[c.object]:
		case r.table(c.object) == nil:
			err = edit(r, c.object, c.removeFromDomain)
		default:
			err = edit(r, c.object, c.removeFrom)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// lockDependents finds and locks all that would go with the targets.
func (r *definer) lockDependents(targets []part) ([]*droppedPart, error) {
	path := r.path()
	for _, target := range targets {
		if holder, ok := dependenciesOn(path, target.object).requiredBy[target]; ok {
			needed := describe(path, holder)
			return nil, pgerr.New(pgerr.DependentObjectsStillExist, "cannot drop %s because %s requires it", describe(path, target), needed).
				WithHint("You can drop %s instead.", needed)
		}
	}
	dropped := closure(path, targets)
	for _, c := range dropped {
		object := path.Catalog.Object(c.object)
		if err := r.lockForDrop(object); err != nil {
			return nil, err
		}
		// Writers of a referenced table read the referring one.
		if c.kind == constraintPart && c.constraint(object).Reference != nil {
			if err := r.lock(c.constraint(object).Reference.Table, accessExclusive); err != nil {
				return nil, err
			}
		}
	}
	return dropped, nil
}

// reportCascade tells of the dependents that need CASCADE, or refuses to drop them.
func (r *definer) reportCascade(targets []part, dropped []*droppedPart, cascade bool) error {
	path := r.path()
	var lines []string
	for _, c := range dropped {
		switch {
		case !c.cascaded:
		case cascade:
			lines = append(lines, "drop cascades to "+describe(path, c.part))
		default:
			lines = append(lines, describe(path, c.part)+" depends on "+describe(path, c.cause))
		}
	}
	detail := strings.Join(lines, "\n")
	switch {
	case len(lines) == 0:
	case !cascade:
		what := "desired object(s) because other objects depend on them"
		if len(targets) == 1 {
			what = describe(path, targets[0]) + " because other objects depend on it"
		}
		return pgerr.New(pgerr.DependentObjectsStillExist, "cannot drop %s", what).
			WithDetail("%s", detail).WithHint("Use DROP ... CASCADE to drop the dependent objects too.")
	case len(lines) == 1:
		r.notice("%s", detail)
	default:
		r.session.Notify(pgerr.New(pgerr.SuccessfulCompletion, "drop cascades to %d other objects", len(lines)).WithDetail("%s", detail))
	}
	return nil
}

func (r *definer) dropObject(oid catalog.OID) error {
	if table := r.table(oid); table != nil {
		if err := r.idle(table); err != nil {
			return err
		}
	}
	r.session.Txn.Drop(oid)
	return nil
}

// removeFrom takes a piece out of a table that is being edited.
func (p part) removeFrom(table *catalog.Table) error {
	switch p.kind {
	case columnPart:
		old := table.Columns[p.member]
		if old.Type.OID >= catalog.FirstUserOID { // which may be dropped next
			old.Type = catalog.TypeRef{OID: types.Bytea.OID, Mod: types.NoMod}
		}
		table.Columns[p.member] = catalog.Column{
			Name: fmt.Sprintf("........pg.dropped.%d........", p.member+1), Type: old.Type, Detached: old.Detached, Dropped: true,
		}
	case defaultPart:
		column := &table.Columns[p.member]
		column.Default, column.Uses, column.DefaultOID = "", nil, 0
	case triggerPart:
		table.Triggers = slices.DeleteFunc(table.Triggers, p.isTrigger)
	case policyPart:
		table.Policies = slices.DeleteFunc(table.Policies, func(policy catalog.Policy) bool { return int(policy.OID) == p.member })
	case constraintPart:
		table.Constraints = slices.DeleteFunc(table.Constraints, func(c catalog.Constraint) bool { return int(c.OID) == p.member })
	}
	return nil
}
