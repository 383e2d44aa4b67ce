package ddl

import (
	"cmp"
	"fmt"
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/sql"
)

func (r *definer) createTable(d *plan.CreateTable) error {
	header, err := r.newRelation(d.Name)
	if err != nil {
		return r.skipExisting(err, d.IfNotExists)
	}
	columns, sources, err := r.expandLikes(d)
	if err != nil {
		return err
	}
	if err := r.putTable(header, columns, d.Options, d.OnCommit); err != nil {
		return err
	}
	// Keys come before the foreign keys that may refer to them.
	constraints := mergeKeys(d.Constraints)
	slices.SortStableFunc(constraints, func(a, b plan.ConstraintSpec) int {
		return cmp.Compare(constraintOrder[a.Kind], constraintOrder[b.Kind])
	})
	for _, constraint := range constraints {
		constraint.NotValid = false
		if err := r.addConstraint(header.OID, constraint); err != nil {
			return err
		}
	}
	for i, source := range sources {
		if err := r.copyRules(header.OID, source, d.Likes[i]); err != nil {
			return err
		}
	}
	return nil
}

var constraintOrder = map[catalog.ConstraintKind]int{
	catalog.Check: 1, catalog.PrimaryKey: 2, catalog.Unique: 3, catalog.ForeignKey: 4,
}

// mergeKeys leaves out the unique constraints that repeat another key.
func mergeKeys(specs []plan.ConstraintSpec) []plan.ConstraintSpec {
	var merged []plan.ConstraintSpec
	for _, spec := range specs {
		i := slices.IndexFunc(merged, func(kept plan.ConstraintSpec) bool {
			return isKey(kept.Kind) && isKey(spec.Kind) && (kept.Kind == catalog.Unique || spec.Kind == catalog.Unique) &&
				slices.Equal(kept.Columns, spec.Columns) && slices.Equal(kept.Include, spec.Include)
		})
		switch {
		case i < 0:
			merged = append(merged, spec)
		case spec.Kind == catalog.PrimaryKey:
			spec.Name = cmp.Or(spec.Name, merged[i].Name)
			merged[i] = spec
		default:
			merged[i].Name = cmp.Or(merged[i].Name, spec.Name)
		}
	}
	return merged
}

// putTable creates a table with its columns, their sequences and their defaults.
func (r *definer) putTable(header catalog.Header, columns []plan.ColumnSpec, options []plan.Option, onCommit catalog.OnCommit) (err error) {
	if onCommit != "" && !r.catalog().IsTemporary(header.Parent) {
		return pgerr.New(pgerr.InvalidTableDefinition, "ON COMMIT can only be used on temporary tables")
	}
	table := &catalog.Table{Header: header, OnCommit: onCommit}
	if table.Options, err = setOptions(nil, options, tableOptions); err != nil {
		return err
	}
	defaults := make([]string, len(columns))
	for i, spec := range columns {
		if _, taken := table.Column(spec.Name); taken {
			return errRepeatedColumn(spec.Name)
		}
		if defaults[i], err = r.appendColumn(table, spec); err != nil {
			return err
		}
	}
	// A default may name its own table, which must exist by then.
	if err := r.put(table); err != nil || cmp.Or(defaults...) == "" {
		return err
	}
	return edit(r, table.OID, func(table *catalog.Table) error {
		for position, text := range defaults {
			if _, err := r.setDefault(table, position, text); err != nil {
				return err
			}
		}
		return nil
	})
}

func errRepeatedColumn(name string) error {
	return pgerr.New(pgerr.DuplicateColumn, `column "%s" specified more than once`, name)
}

func (r *definer) createTableAs(d *plan.CreateTableAs) error {
	query, err := untilLocked(r, func() (*plan.Query, error) {
		query, err := sql.PlanTableQuery(r.session.Environment(), d)
		if err != nil {
			return nil, err
		}
		for _, table := range query.Tables {
			if err := r.path().RefuseOthersTemporary(table.OID); err != nil {
				return nil, err
			}
			if err := r.lock(table.OID, accessShare); err != nil {
				return nil, err
			}
		}
		return query, nil
	})
	if err != nil {
		return err
	}
	header, err := r.newRelation(d.Name)
	if err != nil {
		return r.skipExisting(err, d.IfNotExists)
	}
	if len(d.Columns) > len(query.Columns) {
		return pgerr.New(pgerr.SyntaxError, "too many column names were specified")
	}
	columns := make([]plan.ColumnSpec, len(query.Columns))
	for i, result := range query.Columns {
		columns[i] = plan.ColumnSpec{Name: result.Name, Type: query.StoredType(i)}
		if i < len(d.Columns) {
			columns[i].Name = d.Columns[i]
		}
	}
	if err := r.putTable(header, columns, d.Options, d.OnCommit); err != nil || d.NoData {
		return err
	}
	rules, err := sql.Rules(r.session.Environment(), r.table(header.OID))
	if err != nil {
		return err
	}
	insert := insertion(rules, query.Root, query.Output, query.Slots)
	insert.Params, insert.Tables, insert.Functions = query.Params, query.Tables, query.Functions
	rows, err := r.execute(insert)
	r.tag = fmt.Sprintf("SELECT %d", rows)
	return err
}
