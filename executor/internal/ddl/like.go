package ddl

import (
	"slices"

	"yisql/executor/internal/access"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

// expandLikes returns all columns of a new table, and the relation that each
// LIKE names.
func (r *definer) expandLikes(d *plan.CreateTable) (columns []plan.ColumnSpec, sources []catalog.Object, err error) {
	written := 0
	for _, like := range d.Likes {
		source, err := r.resolveIf(plan.Address{Kind: plan.RelationKind, Name: like.Table}, accessShare, r.holding(access.Select))
		if err != nil {
			return nil, nil, err
		}
		if kind := kindOf(source); kind != plan.TableKind && kind != plan.ViewKind && kind != plan.MaterializedViewKind {
			return nil, nil, errWrongKind(like.Table.Name, plan.TableKind)
		}
		sources = append(sources, source)
		columns, written = append(columns, d.Columns[written:like.Position]...), like.Position
		for _, column := range columnsOf(source) {
			if !column.Dropped {
				columns = append(columns, r.likeColumn(column, like))
			}
		}
	}
	return slices.Concat(columns, d.Columns[written:]), sources, nil
}

func (r *definer) likeColumn(column catalog.Column, like plan.Like) plan.ColumnSpec {
	spec := plan.ColumnSpec{Name: column.Name, Type: column.Type, NotNull: column.NotNull}
	if column.Generated && like.Generated || !column.Generated && like.Defaults {
		spec.Default, spec.Generated = column.Default, column.Generated
	}
	if column.Identity != "" && like.Identity {
		s := catalog.Get[*catalog.Sequence](r.catalog(), column.Sequence)
		spec.Identity = &plan.Identity{When: column.Identity, SequenceOptions: plan.SequenceOptions{
			Start: &s.Start, Increment: &s.Increment, Min: &s.Min, Max: &s.Max, Cache: &s.Cache, Cycle: &s.Cycle,
		}}
	}
	if like.Storage {
		spec.Storage = column.Storage
	}
	if like.Comments {
		spec.Comment = column.Comment
	}
	return spec
}

// copyRules gives a new table the checks and indexes that its LIKE asks for.
func (r *definer) copyRules(target catalog.OID, relation catalog.Object, like plan.Like) error {
	source, ok := relation.(*catalog.Table)
	if !ok {
		return nil
	}
	for _, c := range source.Constraints {
		if c.Kind == catalog.Check && like.Constraints {
			if err := r.addConstraint(target, plan.ConstraintSpec{Name: c.Name, Kind: c.Kind, Check: c.Check}); err != nil {
				return err
			}
		}
	}
	if !like.Indexes {
		return nil
	}
	for _, index := range r.catalog().Indexes(source.OID) {
		var err error
		spec := specOf(source, index)
		if key := keyOf(source, index.OID); key != nil {
			err = r.addConstraint(target, plan.ConstraintSpec{
				Kind: key.Kind, Columns: columnNames(source, key.Columns), Include: spec.Include, Options: spec.Options,
			})
		} else {
			_, err = r.addIndex(r.table(target), spec, plainIndexLabel)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
