package ddl

import (
	"fmt"
	"slices"
	"strings"

	"yisql/executor/internal/access"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/sql"
)

const missingForeignColumn = `column "%s" referenced in foreign key constraint does not exist`

func (r *definer) designForeignKey(table *catalog.Table, spec plan.ConstraintSpec, key *catalog.Constraint) error {
	target, err := r.resolveTableIf(spec.Table, shareRowExclusive, r.holding(access.References))
	if err != nil {
		return err
	}
	if err := r.checkSameLifetime(table, target); err != nil {
		return err
	}
	if key.Columns, err = findColumns(table, spec.Columns, missingForeignColumn); err != nil {
		return err
	}
	if key.Name == "" {
		key.Name = r.chooseConstraintName(table, spec.Columns, "fkey")
	}
	reference := spec.Reference
	reference.Table, key.Reference = target.OID, &reference
	if reference.Columns, key.Index, err = r.referencedKey(target, spec.TableColumns); err != nil {
		return err
	}
	if len(reference.Columns) != len(key.Columns) {
		return pgerr.New(pgerr.InvalidForeignKey, "number of referencing and referenced columns for foreign key disagree")
	}
	writes := reference.OnUpdate != catalog.NoAction && reference.OnUpdate != catalog.Restrict ||
		reference.OnDelete == catalog.SetNull || reference.OnDelete == catalog.SetDefault
	if writes && slices.ContainsFunc(key.Columns, func(position int) bool { return table.Columns[position].Generated }) {
		return pgerr.New(pgerr.SyntaxError, "invalid action for foreign key constraint containing generated column")
	}
	return r.checkKeyTypes(table, target, key)
}

// referencedKey finds the unique index on the named columns, or with none named
// the primary key.
func (r *definer) referencedKey(target *catalog.Table, names []string) (columns []int, index catalog.OID, err error) {
	if len(names) == 0 {
		key := primaryKey(target)
		if key == nil {
			return nil, 0, pgerr.New(pgerr.UndefinedObject, `there is no primary key for referenced table "%s"`, target.Name)
		}
		return key.Columns, key.Index, nil
	}
	if columns, err = findColumns(target, names, missingForeignColumn); err != nil {
		return nil, 0, err
	}
	wanted := slices.Sorted(slices.Values(columns))
	for _, index := range r.catalog().Indexes(target.OID) {
		var keys []int
		for _, key := range index.Keys {
			keys = append(keys, key.Column)
		}
		slices.Sort(keys)
		if index.Unique && index.Predicate == "" && slices.Equal(keys, wanted) {
			return columns, index.OID, nil
		}
	}
	return nil, 0, pgerr.New(pgerr.InvalidForeignKey, `there is no unique constraint matching given keys for referenced table "%s"`, target.Name)
}

// families are the sets of types that PostgreSQL's b-trees compare with one another.
var families = [][]*types.Type{
	{types.Int2, types.Int4, types.Int8},
	{types.Float4, types.Float8},
	{types.Date, types.Timestamp, types.TimestampTZ},
}

func (r *definer) checkKeyTypes(table, target *catalog.Table, key *catalog.Constraint) error {
	for i, position := range key.Columns {
		near, far := &table.Columns[position], &target.Columns[key.Reference.Columns[i]]
		from, to := r.catalog().Type(near.Type.OID).Base(), r.catalog().Type(far.Type.OID).Base()
		_, casts := builtin.FindCast(from, to, builtin.Implicit)
		kin := slices.ContainsFunc(families, func(f []*types.Type) bool { return slices.Contains(f, from) && slices.Contains(f, to) })
		if from != to && !casts && !kin {
			return pgerr.New(pgerr.DatatypeMismatch, `foreign key constraint "%s" cannot be implemented`, key.Name).
				WithDetail(`Key columns "%s" and "%s" are of incompatible types: %s and %s.`, near.Name, far.Name, from, to)
		}
	}
	return nil
}

// validateForeignKey looks for a row whose key has no match.
func (r *definer) validateForeignKey(table *catalog.Table, key *catalog.Constraint) error {
	if err := r.lock(key.Reference.Table, accessShare); err != nil {
		return err
	}
	env, target := r.session.Environment().Unrestricted(), r.table(key.Reference.Table)
	names := columnNames(table, key.Columns)
	var selected, present, matches []string
	for i, name := range columnNames(target, key.Reference.Columns) {
		near := "near." + types.QuoteIdent(names[i])
		selected, present = append(selected, near), append(present, near+" IS NOT NULL")
		matches = append(matches, "far."+types.QuoteIdent(name)+" = "+near)
	}
	text := fmt.Sprintf("SELECT %s FROM %s near WHERE %s AND NOT EXISTS (SELECT FROM %s far WHERE %s)",
		strings.Join(selected, ", "), env.Path.Catalog.QualifiedName(table.OID), strings.Join(present, " AND "),
		env.Path.Catalog.QualifiedName(target.OID), strings.Join(matches, " AND "))
	query, err := sql.PlanQuery(env, text, nil)
	if err != nil {
		return err
	}
	return r.scan(query, func(row []types.Value) error {
		values := make([]string, len(row))
		for i, value := range row {
			values[i] = string(query.Columns[i].Type.AppendText(env.Types, nil, value))
		}
		violation := pgerr.New(pgerr.ForeignKeyViolation, `insert or update on table "%s" violates foreign key constraint "%s"`, table.Name, key.Name)
		if r.session.MayRead(table) {
			violation.Detail = fmt.Sprintf(`Key (%s)=(%s) is not present in table "%s".`, strings.Join(names, ", "), strings.Join(values, ", "), target.Name)
		}
		violation.Table, violation.Constraint = table.Name, key.Name
		return violation
	})
}
