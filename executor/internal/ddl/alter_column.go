package ddl

import (
	"cmp"
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

func (r *definer) addColumn(old *catalog.Table, change plan.AddColumn) error {
	if err := checkColumnAbsent(old, change.Column.Name); err != nil {
		return r.skipExisting(err, change.IfNotExists)
	}
	table, position := catalog.Clone(old), len(old.Columns)
	text, err := r.appendColumn(table, change.Column)
	if err != nil {
		return err
	}
	column := &table.Columns[position]
	value, err := r.setDefault(table, position, text)
	if column.Identity != "" {
		value, err = r.bind(defaultClause(table, position, r.nextValueOf(column.Sequence)))
	}
	if domain := catalog.Get[*catalog.Domain](r.catalog(), column.Type.OID); domain != nil && err == nil && value.Value == nil {
		value, err = r.bind(defaultClause(table, position, cmp.Or(domain.Default, "NULL")))
	}
	if err != nil {
		return err
	}
	if err := r.fillColumn(old, table, value); err != nil {
		return err
	}
	if column.NotNull && column.Missing == nil {
		if err := r.validateNotNull(r.table(table.OID), position); err != nil {
			return err
		}
	}
	for _, constraint := range mergeKeys(change.Constraints) {
		if err := r.addConstraint(table.OID, constraint); err != nil {
			return err
		}
	}
	return nil
}

func checkColumnAbsent(relation catalog.Object, name string) error {
	if _, err := findColumn(relation, name); err == nil {
		return pgerr.New(pgerr.DuplicateColumn, `column "%s" of relation "%s" already exists`, name, relation.Head().Name)
	}
	return nil
}

// fillColumn puts table, which is old with one more column, and gives the rows
// their value in it. One that is the same for all is kept in the catalog alone.
func (r *definer) fillColumn(old, table *catalog.Table, value plan.BoundClause) error {
	position := len(old.Columns)
	column := &table.Columns[position]
	if value.Value == nil {
		return r.put(table)
	}
	if !column.Generated && !plan.Volatile(value.Value) {
		switch missing, err := r.evaluate(value); {
		case pgerr.Is(err, pgerr.NotNullViolation), pgerr.Is(err, pgerr.CheckViolation):
			// A domain refuses the value, which matters only if there are rows.
		case err != nil:
			return err
		case missing.IsNull():
			return r.put(table)
		case !column.Detached:
			column.Missing = new(string(r.catalog().Type(column.Type.OID).AppendText(nil, nil, missing)))
			return r.put(table)
		}
	}
	if err := r.put(table); err != nil {
		return err
	}
	if column.Generated {
		return r.rewrite(old, nil)
	}
	return r.rewrite(old, map[int]plan.BoundClause{position: value})
}

// editColumn changes one column in a copy of a table, and puts the copy.
func (r *definer) editColumn(table *catalog.Table, name string, change func(table *catalog.Table, position int) error) error {
	position, err := findColumn(table, name)
	if err != nil {
		return err
	}
	return edit(r, table.OID, func(table *catalog.Table) error { return change(table, position) })
}

func errColumn(code pgerr.Code, table *catalog.Table, position int, complaint string) *pgerr.Error {
	return pgerr.New(code, `column "%s" of relation "%s" %s`, table.Columns[position].Name, table.Name, complaint)
}

func (r *definer) changeDefault(table *catalog.Table, change plan.SetDefault) error {
	return r.editColumn(table, change.Name, func(table *catalog.Table, position int) error {
		switch column := &table.Columns[position]; {
		case column.Identity != "":
			return errColumn(pgerr.SyntaxError, table, position, "is an identity column")
		case column.Generated:
			return errColumn(pgerr.SyntaxError, table, position, "is a generated column")
		}
		_, err := r.setDefault(table, position, change.Default)
		return err
	})
}

func (r *definer) dropExpression(table *catalog.Table, change plan.DropExpression) error {
	return r.editColumn(table, change.Name, func(table *catalog.Table, position int) error {
		column := &table.Columns[position]
		if !column.Generated {
			return r.skipColumn(table, position, "is not a stored generated column", change.IfExists)
		}
		column.Generated = false
		_, err := r.setDefault(table, position, "")
		return err
	})
}

// skipColumn reports that a column lacks what was to be dropped from it.
func (r *definer) skipColumn(table *catalog.Table, position int, complaint string, ifExists bool) error {
	err := errColumn(pgerr.ObjectNotInPrerequisiteState, table, position, complaint)
	if !ifExists {
		return err
	}
	r.notice("%s, skipping", err.Message)
	return nil
}

func (r *definer) setNotNull(table *catalog.Table, change plan.SetNotNull) error {
	return r.editColumn(table, change.Name, func(table *catalog.Table, position int) (err error) {
		column, key := &table.Columns[position], primaryKey(table)
		switch {
		case change.NotNull == column.NotNull:
		case change.NotNull:
			err = r.validateNotNull(table, position)
		case column.Identity != "":
			err = errColumn(pgerr.SyntaxError, table, position, "is an identity column")
		case key != nil && slices.Contains(key.Columns, position):
			err = pgerr.New(pgerr.InvalidTableDefinition, `column "%s" is in a primary key`, column.Name)
		}
		column.NotNull = change.NotNull
		return err
	})
}

func (r *definer) setHint(table *catalog.Table, change plan.SetHint) error {
	return r.editColumn(table, change.Name, func(table *catalog.Table, position int) error {
		column := &table.Columns[position]
		if t := r.catalog().Type(column.Type.OID); t.Len > 0 && change.Storage != "" && change.Storage != "p" {
			return pgerr.New(pgerr.FeatureNotSupported, "column data type %s can only have storage PLAIN", t)
		}
		column.Storage = cmp.Or(change.Storage, column.Storage)
		return nil
	})
}

func (r *definer) addIdentity(table *catalog.Table, change plan.AddIdentity) error {
	return r.editColumn(table, change.Name, func(table *catalog.Table, position int) (err error) {
		column := &table.Columns[position]
		switch {
		case !column.NotNull:
			return errColumn(pgerr.ObjectNotInPrerequisiteState, table, position, "must be declared NOT NULL before identity can be added")
		case column.Identity != "":
			return errColumn(pgerr.ObjectNotInPrerequisiteState, table, position, "is already an identity column")
		case column.Default != "":
			return errColumn(pgerr.ObjectNotInPrerequisiteState, table, position, "already has a default value")
		}
		column.Identity = change.When
		column.Sequence, err = r.createColumnSequence(table, position, change.SequenceOptions)
		return err
	})
}

func (r *definer) setIdentity(table *catalog.Table, change plan.SetIdentity) error {
	return r.editColumn(table, change.Name, func(table *catalog.Table, position int) error {
		column := &table.Columns[position]
		if column.Identity == "" {
			return errColumn(pgerr.ObjectNotInPrerequisiteState, table, position, "is not an identity column")
		}
		column.Identity = cmp.Or(change.When, column.Identity)
		return r.changeSequence(column.Sequence, change.SequenceOptions)
	})
}

func (r *definer) dropIdentity(table *catalog.Table, change plan.DropIdentity) error {
	var sequence catalog.OID
	err := r.editColumn(table, change.Name, func(table *catalog.Table, position int) error {
		column := &table.Columns[position]
		if column.Identity == "" {
			return r.skipColumn(table, position, "is not an identity column", change.IfExists)
		}
		sequence, column.Identity, column.Sequence = column.Sequence, "", 0
		return nil
	})
	if err != nil || sequence == 0 {
		return err
	}
	return r.dropParts([]part{whole(sequence)}, false)
}
