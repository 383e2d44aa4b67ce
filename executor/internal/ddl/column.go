package ddl

import (
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/sql"
)

const maxColumns = 1600

var systemColumns = []string{"ctid", "tableoid", "xmin", "xmax", "cmin", "cmax"}

// appendColumn adds a column to a table that is being edited. It returns the
// text of the default, which the caller has yet to set.
func (r *definer) appendColumn(table *catalog.Table, spec plan.ColumnSpec) (defaultText string, err error) {
	if err := checkColumnName(spec.Name); err != nil {
		return "", err
	}
	position := len(table.Columns)
	if position == maxColumns {
		return "", pgerr.New(pgerr.TooManyColumns, "tables can have at most %d columns", maxColumns)
	}
	table.Columns = append(table.Columns, catalog.Column{
		Name: spec.Name, NotNull: spec.NotNull || spec.Serial || spec.Identity != nil,
		Generated: spec.Generated, Storage: spec.Storage, Comment: spec.Comment,
	})
	column := &table.Columns[position]
	if err := r.setColumnType(column, spec.Type); err != nil {
		return "", err
	}
	switch {
	case spec.Identity != nil:
		column.Identity = spec.Identity.When
		column.Sequence, err = r.createColumnSequence(table, position, spec.Identity.SequenceOptions)
		return "", err
	case spec.Serial:
		sequence, err := r.createColumnSequence(table, position, plan.SequenceOptions{})
		return r.nextValueOf(sequence), err
	}
	return spec.Default, nil
}

func (r *definer) nextValueOf(sequence catalog.OID) string {
	return "pg_catalog.nextval(" + types.QuoteLiteral(r.catalog().QualifiedName(sequence)) + "::pg_catalog.regclass)"
}

func checkColumnName(name string) error {
	if slices.Contains(systemColumns, name) {
		return pgerr.New(pgerr.DuplicateColumn, `column name "%s" conflicts with a system column name`, name)
	}
	return nil
}

func (r *definer) setColumnType(column *catalog.Column, ref catalog.TypeRef) error {
	t, err := r.columnType(column.Name, ref)
	if err != nil {
		return err
	}
	if holdsRows(t) {
		return pgerr.Unsupported("a stored column of the row type %s", t).WithHint("Store the row as jsonb, with to_jsonb.")
	}
	column.Type, column.Detached = ref, t.Base().Extension && !t.Base().IsArray()
	return nil
}

// columnType finds and locks the type of a table's or a view's column.
func (r *definer) columnType(column string, ref catalog.TypeRef) (*types.Type, error) {
	t, err := r.needType(ref.OID)
	if err == nil && (t.Category == types.CategoryPseudo || t == types.Unknown) {
		return nil, pgerr.New(pgerr.InvalidTableDefinition, `column "%s" has pseudo-type %s`, column, t)
	}
	return t, err
}

// bind binds a clause, and locks what it uses.
func (r *definer) bind(clause plan.Clause) (plan.BoundClause, error) {
	return untilLocked(r, func() (plan.BoundClause, error) {
		bound, err := sql.BindClause(r.session.Environment(), clause)
		if err != nil {
			return bound, err
		}
		return bound, r.lockUses(bound.Uses)
	})
}

func defaultClause(table *catalog.Table, position int, text string) plan.Clause {
	clause := plan.Clause{Purpose: plan.DefaultClause, Text: text, Table: table, Column: &table.Columns[position]}
	if clause.Column.Generated {
		clause.Purpose = plan.GeneratedClause
	}
	return clause
}

// setDefault sets, or with "" drops, the default or generation expression of a
// column of a table that is being edited.
func (r *definer) setDefault(table *catalog.Table, position int, text string) (bound plan.BoundClause, err error) {
	column := &table.Columns[position]
	column.Default, column.Uses, column.DefaultOID = "", nil, 0
	if text == "" {
		return bound, nil
	}
	if bound, err = r.bind(defaultClause(table, position, text)); err != nil {
		return bound, err
	}
	if literal, ok := bound.Value.(*plan.Const); ok && literal.Value.IsNull() && !column.Generated {
		return plan.BoundClause{}, nil
	}
	column.Default, column.Uses = bound.Text, bound.Uses
	column.DefaultOID, err = r.newOID()
	return bound, err
}

// columnsUsed lists the columns of a table among uses.
func columnsUsed(table catalog.OID, uses []catalog.Use) []int {
	var positions []int
	for _, use := range uses {
		if use.Object == table && use.Column >= 0 {
			positions = append(positions, use.Column)
		}
	}
	return positions
}
