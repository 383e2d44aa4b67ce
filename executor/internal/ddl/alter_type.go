package ddl

import (
	"cmp"
	"maps"
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// typeChanges are all changes of type in one statement. They share one rewrite,
// in which every USING sees the old row.
type typeChanges struct {
	plan.Member
	list []plan.SetType
}

func gatherTypeChanges(changes []plan.Change) []plan.Change {
	var others []plan.Change
	var gathered typeChanges
	for _, change := range changes {
		if setType, ok := change.(plan.SetType); ok {
			gathered.list = append(gathered.list, setType)
		} else {
			others = append(others, change)
		}
	}
	if len(gathered.list) > 0 {
		others = append(others, gathered)
	}
	return others
}

func (r *definer) setTypes(old *catalog.Table, changes typeChanges) error {
	table := catalog.Clone(old)
	values, moves := map[int]plan.BoundClause{}, false
	for _, change := range changes.list {
		position, err := findColumn(old, change.Name)
		if err != nil {
			return err
		}
		if _, repeated := values[position]; repeated {
			return pgerr.New(pgerr.FeatureNotSupported, `cannot alter type of column "%s" twice`, change.Name)
		}
		if values[position], err = r.retypeColumn(old, table, position, change); err != nil {
			return err
		}
		moves = moves || change.Using != "" || !widens(old.Columns[position].Type, change.Type)
	}
	changed := slices.Sorted(maps.Keys(values))
	if err := r.retypeRules(table, changed); err != nil {
		return err
	}
	if moves {
		if err := r.rewrite(old, values); err != nil {
			return err
		}
	}
	return r.revalidate(r.table(old.OID), changed, moves)
}

// widens reports whether every stored value of one type is one of the other.
func widens(from, to catalog.TypeRef) bool {
	isText := func(t catalog.TypeRef) bool { return t.OID == types.Text.OID || t.OID == types.Varchar.OID }
	if isText(from) && isText(to) && from.Collation == to.Collation {
		return to.Mod < 0 || from.Mod >= 0 && from.Mod <= to.Mod
	}
	return from == to
}

// retypeColumn changes a column of table, a copy of old, and returns its new
// value in terms of a row of old.
func (r *definer) retypeColumn(old, table *catalog.Table, position int, change plan.SetType) (value plan.BoundClause, err error) {
	if err := r.checkRetypable(old, position); err != nil {
		return value, err
	}
	column := &table.Columns[position]
	if err := r.setColumnType(column, change.Type); err != nil {
		return value, err
	}
	column.Storage = ""
	text := cmp.Or(change.Using, types.QuoteIdent(column.Name))
	if value, err = r.bind(plan.Clause{Purpose: plan.TransformClause, Text: text, Table: old, Column: column}); err != nil {
		return value, r.explainUncastable(err, column, change)
	}
	if _, err := r.setDefault(table, position, column.Default); pgerr.Is(err, pgerr.DatatypeMismatch) {
		return value, pgerr.New(pgerr.DatatypeMismatch, `default for column "%s" cannot be cast automatically to type %s`, column.Name, r.catalog().Type(change.Type.OID))
	} else if err != nil || column.Identity == "" {
		return value, err
	}
	if integerMax[change.Type.OID] == 0 {
		return value, errIdentityType()
	}
	return value, r.changeSequence(column.Sequence, plan.SequenceOptions{Type: r.catalog().Type(change.Type.OID)})
}

func (r *definer) explainUncastable(err error, column *catalog.Column, change plan.SetType) error {
	t := r.catalog().Type(change.Type.OID)
	switch {
	case !pgerr.Is(err, pgerr.DatatypeMismatch):
		return err
	case change.Using != "":
		return pgerr.New(pgerr.DatatypeMismatch, `result of USING clause for column "%s" cannot be cast automatically to type %s`, column.Name, t).
			WithHint("You might need to add an explicit cast.")
	}
	return pgerr.New(pgerr.DatatypeMismatch, `column "%s" cannot be cast automatically to type %s`, column.Name, t).
		WithHint(`You might need to specify "USING %s::%s".`, types.QuoteIdent(column.Name), t.Format(change.Type.Mod))
}

func (r *definer) checkRetypable(table *catalog.Table, position int) error {
	path, name := r.path(), table.Columns[position].Name
	use := catalog.Use{Object: table.OID, Column: position}
	for _, dependent := range path.Catalog.Dependents(table.OID) {
		if view := catalog.ViewOf(dependent); view != nil && slices.Contains(view.Uses, use) {
			return pgerr.New(pgerr.FeatureNotSupported, "cannot alter type of a column used by a view or rule").
				WithDetail(`rule _RETURN on %s depends on column "%s"`, describe(path, whole(view.OID)), name)
		}
	}
	for _, column := range table.Columns {
		if column.Generated && slices.Contains(column.Uses, use) {
			return pgerr.New(pgerr.FeatureNotSupported, "cannot alter type of a column used by a generated column").
				WithDetail(`Column "%s" is used by generated column "%s".`, name, column.Name)
		}
	}
	if err := checkUnusedByPolicies(path, table, position); err != nil {
		return err
	}
	return checkTriggersAllowRetyping(path, table, position)
}

func overlaps(a, b []int) bool {
	return slices.ContainsFunc(a, func(position int) bool { return slices.Contains(b, position) })
}

// retypeRules puts a table whose columns have new types, with its checks and
// indexes bound anew.
func (r *definer) retypeRules(table *catalog.Table, changed []int) error {
	for i := range table.Constraints {
		if check := &table.Constraints[i]; check.Kind == catalog.Check && overlaps(check.Columns, changed) {
			if err := r.designCheck(table, plan.ConstraintSpec{Check: check.Check}, check); err != nil {
				return err
			}
		}
	}
	if err := r.put(table); err != nil {
		return err
	}
	for _, old := range r.catalog().Indexes(table.OID) {
		if !overlaps(indexColumns(old), changed) {
			continue
		}
		index, _, err := r.designIndex(table, specOf(table, old))
		if err != nil {
			return err
		}
		index.Header, index.Space = old.Header, old.Space
		if err := r.put(index); err != nil {
			return err
		}
	}
	return nil
}

// revalidate checks the constraints on columns whose type has changed; moved
// says that their values may have changed too.
func (r *definer) revalidate(table *catalog.Table, changed []int, moved bool) error {
	for _, position := range changed {
		if moved && table.Columns[position].NotNull {
			if err := r.validateNotNull(table, position); err != nil {
				return err
			}
		}
	}
	var affected []catalog.Referrer
	for i := range table.Constraints {
		if constraint := &table.Constraints[i]; overlaps(constraint.Columns, changed) {
			affected = append(affected, catalog.Referrer{Table: table, Constraint: constraint})
		}
	}
	for _, referrer := range r.catalog().Referrers(table.OID) {
		if overlaps(referrer.Constraint.Reference.Columns, changed) {
			affected = append(affected, referrer)
		}
	}
	for _, a := range affected {
		if reference := a.Constraint.Reference; reference != nil {
			err := cmp.Or(r.lock(a.Table.OID, accessExclusive), r.lock(reference.Table, accessExclusive))
			if err = cmp.Or(err, r.checkKeyTypes(r.table(a.Table.OID), r.table(reference.Table), a.Constraint)); err != nil {
				return err
			}
		}
		if !moved {
			continue
		}
		if err := r.validate(r.table(a.Table.OID), a.Constraint); err != nil {
			return err
		}
	}
	return nil
}
