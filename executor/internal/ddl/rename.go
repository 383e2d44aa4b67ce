package ddl

import (
	"cmp"
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/sql"
)

func (r *definer) rename(d *plan.Rename) error {
	object, err := r.resolveIf(d.Target, accessExclusive, r.asOwnerOrSelf)
	if err != nil {
		return r.skipMissing(err, d.IfExists)
	}
	switch d.Target.Kind {
	case plan.ColumnKind:
		return r.renameColumn(object, d.Target.Member, d.To)
	case plan.ConstraintKind:
		return r.renameConstraint(object, d.Target.Member, d.To)
	case plan.TriggerKind:
		return r.renameTrigger(object, d.Target.Member, d.To)
	case plan.DomainConstraintKind:
		return r.renameDomainCheck(object, d.Target.Member, d.To)
	case plan.TypeKind, plan.DomainKind:
		err = r.claimType(object.Head().Parent, d.To)
	case plan.PolicyKind:
		return r.renamePolicy(object, d.Target.Member, d.To)
	case plan.SchemaKind:
		err = r.claimSchema(d.To)
	case plan.FunctionKind, plan.ProcedureKind, plan.RoutineKind:
		err = r.claimFunction(object.Head().Parent, d.To, object.(*catalog.Function))
	case plan.RoleKind:
		if r.session.UsesRole(object.Head().OID) {
			return pgerr.New(pgerr.FeatureNotSupported, "session user cannot be renamed")
		}
		err = r.claimRole(d.To)
	case plan.DatabaseKind:
		if object.Head().OID == r.path().Database {
			return pgerr.New(pgerr.FeatureNotSupported, "current database cannot be renamed")
		}
		if object.Head().OID == catalog.Template0 {
			return errTemplate0()
		}
		if err = r.claimDatabase(d.To); err == nil {
			err = r.vacant(object, false)
		}
	default:
		return r.renameRelation(object, d.To)
	}
	if err != nil {
		return err
	}
	return r.setName(object, d.To)
}

func (r *definer) setName(object catalog.Object, name string) error {
	return r.restating([]catalog.Object{object}, func() error {
		return r.editHeader(object, func(head *catalog.Header) { head.Name = name })
	})
}

func (r *definer) renameRelation(relation catalog.Object, name string) error {
	head := relation.Head()
	if err := r.lock(head.OID, accessExclusive); err != nil {
		return err
	}
	if err := r.claimRelation(head.Parent, name); err != nil {
		return err
	}
	if err := r.claimRowType(relation, head.Parent, name); err != nil {
		return err
	}
	if index, ok := relation.(*catalog.Index); ok && keyOf(r.table(index.Table), index.OID) != nil {
		// A key and its index share their name.
		if err := r.lock(index.Table, shareUpdateExclusive); err != nil {
			return err
		}
		if err := r.setConstraintName(index.Table, index.Name, name); err != nil {
			return err
		}
	}
	return r.setName(relation, name)
}

func (r *definer) renameConstraint(table catalog.Object, from, to string) error {
	constraint, err := findConstraint(table, from)
	if err != nil {
		return err
	}
	if isKey(constraint.Kind) {
		return r.renameRelation(r.catalog().Object(constraint.Index), to)
	}
	return r.setConstraintName(table.Head().OID, from, to)
}

func (r *definer) setConstraintName(table catalog.OID, from, to string) error {
	return edit(r, table, func(table *catalog.Table) error {
		err := checkConstraintName(table, to)
		constraintNamed(table, from).Name = to
		return err
	})
}

func (r *definer) renameColumn(relation catalog.Object, from, to string) error {
	position, err := findColumn(relation, from)
	if err != nil {
		return pgerr.New(pgerr.UndefinedColumn, `column "%s" does not exist`, from)
	}
	if err := checkColumnName(to); err != nil {
		return err
	}
	if err := checkColumnAbsent(relation, to); err != nil {
		return err
	}
	return r.restating([]catalog.Object{relation}, func() error {
		return edit(r, relation.Head().OID, func(relation catalog.Object) error {
			columnsOf(relation)[position].Name = to
			return nil
		})
	})
}

func (r *definer) setSchema(d *plan.SetSchema) error {
	object, err := r.resolve(d.Target, accessExclusive)
	if err != nil {
		return r.skipMissing(err, d.IfExists)
	}
	if err := checkMovable(object); err != nil {
		return err
	}
	schema, err := r.creationSchema(plan.Name{Schema: d.Schema, Name: object.Head().Name})
	if err != nil || schema == schemaOf(object) {
		return err
	}
	if c := r.catalog(); c.IsTemporary(schema) || c.IsTemporary(schemaOf(object)) {
		return pgerr.New(pgerr.FeatureNotSupported, "cannot move objects into or out of temporary schemas")
	}
	family := r.withAttached(object)
	return r.restating(family, func() error {
		for _, member := range family {
			if err := r.move(member.Head().OID, schema); err != nil {
				return err
			}
		}
		return nil
	})
}

func checkMovable(object catalog.Object) error {
	switch object := object.(type) {
	case *catalog.Index:
		return pgerr.New(pgerr.WrongObjectType, `cannot change schema of index "%s"`, object.Name).
			WithHint("Change the schema of the table instead.")
	case *catalog.Sequence:
		if object.Table != 0 {
			return pgerr.New(pgerr.FeatureNotSupported, "cannot move an owned sequence into another schema")
		}
	}
	return nil
}

func (r *definer) move(oid, schema catalog.OID) error {
	if err := r.lock(oid, accessExclusive); err != nil {
		return err
	}
	return edit(r, oid, func(object catalog.Object) (err error) {
		switch object := object.(type) {
		case *catalog.Extension:
			object.Schema = schema
			return nil
		case *catalog.Function:
			err = r.claimFunction(schema, object.Name, object)
		case *catalog.Enum, *catalog.Domain:
			err = r.claimType(schema, object.Head().Name)
		default:
			err = cmp.Or(r.claimRelation(schema, object.Head().Name), r.claimRowType(object, schema, object.Head().Name))
			if pgerr.Is(err, pgerr.DuplicateTable) {
				err = pgerr.New(pgerr.DuplicateTable, `%s in schema "%s"`, err, r.catalog().SchemaName(schema))
			}
		}
		object.Head().Parent = schema
		return err
	})
}

// restating runs a change to the names of locked objects, or of their columns,
// and then writes anew the stored texts that spell those names.
func (r *definer) restating(renamed []catalog.Object, change func() error) error {
	users, err := untilLocked(r, func() ([]catalog.OID, error) { return r.lockUsers(renamed) })
	if err != nil {
		return err
	}
	before := *r.session.Environment()
	if err := change(); err != nil {
		return err
	}
	after := r.catalog()
	for _, oid := range users {
		if err := edit(r, oid, func(object catalog.Object) error { return sql.Restate(&before, after, object) }); err != nil {
			return err
		}
	}
	return r.checkViews(users)
}

// checkViews refuses a rename that a view's text cannot follow, such as that of
// a column in its USING.
func (r *definer) checkViews(objects []catalog.OID) error {
	env := r.session.Environment().Unrestricted()
	for _, oid := range objects {
		if view := catalog.ViewOf(env.Path.Catalog.Object(oid)); view != nil {
			if err := sql.CheckView(env, view); err != nil {
				return pgerr.Unsupported("a rename that %s cannot follow", describe(env.Path, whole(oid))).
					WithDetail("%v", err).WithHint("Drop the view first, and create it again afterwards.")
			}
		}
	}
	return nil
}

// lockUsers finds the objects whose texts may name any of the given ones.
func (r *definer) lockUsers(named []catalog.Object) (users []catalog.OID, err error) {
	c := r.catalog()
	addUsersOf := func(oid catalog.OID) {
		// A definition may name its own object, as a table's check does.
		for _, object := range append(c.Dependents(oid), c.Object(oid)) {
			if slices.ContainsFunc(catalog.UsesOf(object), func(use catalog.Use) bool { return use.Object == oid }) {
				users = append(users, object.Head().OID)
			}
		}
	}
	for _, object := range named {
		oid := object.Head().OID
		addUsersOf(oid)
		for _, member := range membersOf(c, oid) {
			addUsersOf(member.Head().OID)
		}
		// A view's text gives the names of its own columns too.
		if catalog.ViewOf(object) != nil {
			users = append(users, oid)
		}
	}
	slices.Sort(users)
	users = slices.Compact(users)
	for _, oid := range users {
		if err := r.lock(oid, shareUpdateExclusive); err != nil {
			return nil, err
		}
	}
	return users, nil
}

// membersOf returns the objects in a schema. Other objects have none.
func membersOf(c *catalog.Catalog, schema catalog.OID) []catalog.Object {
	return slices.DeleteFunc(slices.Concat(c.Children(schema), c.Dependents(schema)), func(object catalog.Object) bool {
		return schemaOf(object) != schema
	})
}
