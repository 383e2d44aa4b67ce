package ddl

import (
	"cmp"
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

// addConstraint adds a constraint to a locked table, and checks the rows
// against it.
func (r *definer) addConstraint(oid catalog.OID, spec plan.ConstraintSpec) (err error) {
	table := r.table(oid)
	// A key's name is that of its index, whose clash is reported first.
	if spec.Name != "" && (!isKey(spec.Kind) || r.catalog().Relation(table.Parent, spec.Name) == nil) {
		if err := checkConstraintName(table, spec.Name); err != nil {
			return err
		}
	}
	constraint := &catalog.Constraint{Name: spec.Name, Kind: spec.Kind, NotValid: spec.NotValid}
	switch spec.Kind {
	case catalog.Check:
		err = r.designCheck(table, spec, constraint)
	case catalog.ForeignKey:
		err = r.designForeignKey(table, spec, constraint)
	default:
		err = r.enforceKey(table, spec, constraint)
	}
	if err != nil {
		return err
	}
	if constraint.OID, err = r.newOID(); err != nil {
		return err
	}
	if err := r.validate(table, constraint); err != nil {
		return err
	}
	return edit(r, oid, func(table *catalog.Table) error {
		table.Constraints = append(table.Constraints, *constraint)
		if spec.Kind == catalog.PrimaryKey {
			for _, position := range constraint.Columns {
				table.Columns[position].NotNull = true
			}
		}
		return nil
	})
}

func checkConstraintName(table *catalog.Table, name string) error {
	if constraintNamed(table, name) != nil {
		return pgerr.New(pgerr.DuplicateObject, `constraint "%s" for relation "%s" already exists`, name, table.Name)
	}
	return nil
}

// validate checks a table's rows against what a constraint's index, if it has
// one, does not ensure.
func (r *definer) validate(table *catalog.Table, constraint *catalog.Constraint) error {
	switch {
	case constraint.NotValid:
	case constraint.Kind == catalog.Check:
		return r.validateCheck(table, constraint)
	case constraint.Kind == catalog.ForeignKey:
		return r.validateForeignKey(table, constraint)
	case constraint.Kind == catalog.PrimaryKey:
		for _, position := range constraint.Columns {
			if table.Columns[position].NotNull {
				continue
			}
			if err := r.validateNotNull(table, position); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *definer) designCheck(table *catalog.Table, spec plan.ConstraintSpec, check *catalog.Constraint) error {
	bound, err := r.bind(plan.Clause{Purpose: plan.CheckClause, Text: spec.Check, Table: table})
	if err != nil {
		return err
	}
	check.Check, check.Uses, check.Columns = bound.Text, bound.Uses, columnsUsed(table.OID, bound.Uses)
	if check.Name == "" {
		var column []string
		if len(check.Columns) == 1 {
			column = columnNames(table, check.Columns)
		}
		check.Name = r.chooseConstraintName(table, column, "check")
	}
	return nil
}

// enforceKey gives a primary key or a unique constraint its index.
func (r *definer) enforceKey(table *catalog.Table, spec plan.ConstraintSpec, key *catalog.Constraint) (err error) {
	label, noun := "key", "unique"
	if spec.Kind == catalog.PrimaryKey {
		if primaryKey(table) != nil {
			return pgerr.New(pgerr.InvalidTableDefinition, `multiple primary keys for table "%s" are not allowed`, table.Name)
		}
		label, noun = primaryKeyLabel, "primary key"
	}
	if spec.UsingIndex != "" {
		return r.adoptIndex(table, spec.UsingIndex, key)
	}
	if key.Columns, err = findColumns(table, spec.Columns, `column "%s" named in key does not exist`); err != nil {
		return err
	}
	design := plan.IndexSpec{Name: spec.Name, Method: "btree", Unique: true, Include: spec.Include, Options: spec.Options}
	for i, name := range spec.Columns {
		if slices.Contains(spec.Columns[:i], name) {
			return pgerr.New(pgerr.DuplicateColumn, `column "%s" appears twice in %s constraint`, name, noun)
		}
		design.Keys = append(design.Keys, plan.KeySpec{Column: name})
	}
	index, err := r.addIndex(table, design, label)
	if err == nil {
		key.Name, key.Index = index.Name, index.OID
	}
	return err
}

// adoptIndex makes an existing index enforce a key.
func (r *definer) adoptIndex(table *catalog.Table, name string, key *catalog.Constraint) error {
	index, ok := r.catalog().Relation(table.Parent, name).(*catalog.Index)
	unfit := func(format string) error {
		return pgerr.New(pgerr.WrongObjectType, format, name).
			WithDetail("Cannot create a primary key or unique constraint using such an index.")
	}
	switch {
	case !ok:
		return pgerr.New(pgerr.UndefinedObject, `index "%s" does not exist`, name)
	case index.Table != table.OID:
		return pgerr.New(pgerr.ObjectNotInPrerequisiteState, `index "%s" does not belong to table "%s"`, name, table.Name)
	case keyOf(table, index.OID) != nil:
		return pgerr.New(pgerr.ObjectNotInPrerequisiteState, `index "%s" is already associated with a constraint`, name)
	case !index.Unique:
		return unfit(`"%s" is not a unique index`)
	case index.Predicate != "":
		return unfit(`"%s" is a partial index`)
	}
	for _, k := range index.Keys {
		if k.Column < 0 {
			return unfit(`index "%s" contains expressions`)
		}
		if k.Descending || k.NullsFirst || k.OpClass != "" {
			return unfit(`index "%s" does not have default sorting behavior`)
		}
		key.Columns = append(key.Columns, k.Column)
	}
	key.Name, key.Index = cmp.Or(key.Name, name), index.OID
	if key.Name == name {
		return checkConstraintName(table, name)
	}
	r.notice(`ALTER TABLE / ADD CONSTRAINT USING INDEX will rename index "%s" to "%s"`, name, key.Name)
	return r.renameRelation(index, key.Name)
}

func (r *definer) validateConstraint(table *catalog.Table, change plan.ValidateConstraint) error {
	constraint := constraintNamed(table, change.Name)
	switch {
	case constraint == nil:
		return errNoConstraint(table, change.Name)
	case isKey(constraint.Kind):
		return pgerr.New(pgerr.WrongObjectType, `constraint "%s" of relation "%s" is not a foreign key or check constraint`, change.Name, table.Name)
	case !constraint.NotValid:
		return nil
	}
	return edit(r, table.OID, func(table *catalog.Table) error {
		constraint := constraintNamed(table, change.Name)
		constraint.NotValid = false
		return r.validate(table, constraint)
	})
}

func (r *definer) setDeferral(table *catalog.Table, change plan.SetDeferral) error {
	return edit(r, table.OID, func(table *catalog.Table) error {
		constraint := constraintNamed(table, change.Name)
		if constraint == nil {
			return errNoConstraint(table, change.Name)
		}
		if constraint.Reference == nil {
			return pgerr.New(pgerr.WrongObjectType, `constraint "%s" of relation "%s" is not a foreign key constraint`, change.Name, table.Name)
		}
		constraint.Reference.Deferrable, constraint.Reference.Deferred = change.Deferrable, change.Deferred
		return nil
	})
}
