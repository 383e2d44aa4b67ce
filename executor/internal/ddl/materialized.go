package ddl

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/internal/store/lock"
	"yisql/sql"
)

func init() {
	handle((*definer).createMaterializedView)
	handle((*definer).refresh)
}

func (r *definer) createMaterializedView(d *plan.CreateMaterializedView) error {
	view, err := r.designView(d.Query, d.Columns)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(view.Uses, func(use catalog.Use) bool { return r.catalog().IsTemporary(use.Object) }) {
		return pgerr.New(pgerr.FeatureNotSupported, "materialized views must not use temporary tables or views")
	}
	header, err := r.newRelation(d.Name)
	if err != nil {
		return r.skipExisting(err, d.IfNotExists)
	}
	if err := r.putTable(header, plainColumns(view.Columns), d.Options, ""); err != nil {
		return err
	}
	err = edit(r, header.OID, func(table *catalog.Table) error {
		table.Materialized = &catalog.Materialized{Query: view.Query, Uses: view.Uses, Populated: !d.NoData}
		return nil
	})
	if err != nil || d.NoData {
		return err
	}
	rows, err := r.materialize(r.table(header.OID), header.OID)
	r.tag = fmt.Sprintf("SELECT %d", rows)
	return err
}

// plainColumns describes columns of the same names and types, and nothing more.
func plainColumns(columns []catalog.Column) []plan.ColumnSpec {
	specs := make([]plan.ColumnSpec, len(columns))
	for i, column := range columns {
		specs[i] = plan.ColumnSpec{Name: column.Name, Type: column.Type}
	}
	return specs
}

// materialize adds the rows of a view's query to a table, and to none of its indexes.
func (r *definer) materialize(view *catalog.Table, into catalog.OID) (rows int64, _ error) {
	query, err := untilLocked(r, func() (*plan.Query, error) {
		query, err := sql.PlanQuery(r.session.Environment().Stored(), view.Materialized.Query, nil)
		if err != nil {
			return nil, err
		}
		for _, table := range query.Tables {
			if err := r.lock(table.OID, accessShare); err != nil {
				return nil, err
			}
		}
		return query, nil
	})
	if err != nil {
		return 0, err
	}
	rules, err := sql.Rules(r.session.Environment(), r.table(into))
	if err != nil {
		return 0, err
	}
	rules.Indexes = nil
	insert := insertion(rules, query.Root, query.Output, query.Slots)
	insert.Tables, insert.Functions = query.Tables, query.Functions
	// Its functions must not drop or alter the table that is being filled.
	running := &r.session.Txn.Events.Running
	running.Push(&plan.Query{Tables: []plan.TableUse{{OID: view.OID}, {OID: into}}})
	defer running.Pop()
	return r.execute(insert)
}

func (r *definer) refresh(d *plan.Refresh) error {
	mode := accessExclusive
	if d.Concurrently {
		mode = lock.Exclusive
	}
	relation, err := r.resolve(plan.Address{Kind: plan.RelationKind, Name: d.Name}, mode)
	if err != nil {
		return err
	}
	if kindOf(relation) != plan.MaterializedViewKind {
		return pgerr.New(pgerr.FeatureNotSupported, `"%s" is not a materialized view`, d.Name.Name)
	}
	view := relation.(*catalog.Table)
	if err := r.idle(view); err != nil {
		return err
	}
	defer r.session.Resume(r.session.MaintainAs(view.Owner))
	// What the owner's functions set must not outlast them.
	defer r.session.Settings.Restore(r.session.Settings.Save())
	switch {
	case !d.Concurrently:
		return r.refill(view, !d.NoData)
	case !view.Materialized.Populated:
		return pgerr.New(pgerr.FeatureNotSupported, "CONCURRENTLY cannot be used when the materialized view is not populated")
	case d.NoData:
		return pgerr.New(pgerr.SyntaxError, "CONCURRENTLY and WITH NO DATA options cannot be used together")
	}
	return r.refreshInPlace(view)
}

// refill gives a view new storage, and builds its indexes once that is filled.
func (r *definer) refill(view *catalog.Table, populated bool) error {
	err := edit(r, view.OID, func(view *catalog.Table) error {
		view.Space, view.Materialized.Populated = 0, false
		return nil
	})
	if err != nil {
		return err
	}
	if populated {
		if _, err := r.materialize(view, view.OID); err != nil {
			return err
		}
	}
	if err := r.rebuildIndexes(view.OID); err != nil {
		return err
	}
	return edit(r, view.OID, func(view *catalog.Table) error {
		view.Materialized.Populated, view.Materialized.FilledBy = populated, uint64(r.session.Txn.Rows.ID())
		return nil
	})
}

// refreshInPlace writes only the rows that differ, so readers go on, and a vector
// index keeps the others. The new rows pass through a table that is never committed.
func (r *definer) refreshInPlace(view *catalog.Table) error {
	key, err := r.refreshKey(view)
	if err != nil {
		return err
	}
	header, err := r.header(view.Parent, "")
	if err != nil {
		return err
	}
	header.Name = fmt.Sprintf("pg_refresh_%d", header.OID)
	if err := r.reserve(header.Parent, header.Name, relationExists(header.Parent, header.Name)); err != nil {
		return err
	}
	if err := r.putTable(header, plainColumns(view.Columns), nil, ""); err != nil {
		return err
	}
	if _, err := r.materialize(view, header.OID); err != nil {
		return err
	}
	if err := r.applyDifference(view, header.OID, key); err != nil {
		return err
	}
	r.session.Txn.Drop(header.OID)
	return nil
}

// refreshKey returns a unique index, by whose columns old and new rows are paired.
func (r *definer) refreshKey(view *catalog.Table) (*catalog.Index, error) {
	for _, index := range r.catalog().Indexes(view.OID) {
		if index.Unique && index.Predicate == "" && !slices.Contains(keyColumns(index), -1) {
			return index, nil
		}
	}
	return nil, pgerr.New(pgerr.ObjectNotInPrerequisiteState, `cannot refresh materialized view "%s" concurrently`, r.catalog().QualifiedName(view.OID)).
		WithHint("Create a unique index with no WHERE clause on one or more columns of the materialized view.")
}

// keyColumns has -1 for a key that is an expression.
func keyColumns(index *catalog.Index) (positions []int) {
	for _, key := range index.Keys {
		positions = append(positions, key.Column)
	}
	return positions
}

// applyDifference makes a view's rows those of the table fresh. A row whose key has
// a NULL pairs with none, and so is deleted and inserted again.
func (r *definer) applyDifference(view *catalog.Table, fresh catalog.OID, index *catalog.Index) error {
	var keys, present, paired, same []string
	for _, name := range columnNames(view, keyColumns(index)) {
		name = types.QuoteIdent(name)
		keys, present = append(keys, "n."+name), append(present, "n."+name+" IS NOT NULL")
		paired = append(paired, "o."+name+" = n."+name)
	}
	for _, column := range view.Columns {
		same = append(same, fmt.Sprintf("pg_catalog.yi_identical(o.%[1]s, n.%[1]s)", types.QuoteIdent(column.Name)))
	}
	oldRows, newRows := r.catalog().QualifiedName(view.OID), r.catalog().QualifiedName(fresh)
	pairing := strings.Join(paired, " AND ")
	env := r.session.Environment().Stored()
	env.Path.Refreshing = view.OID
	// finds runs a statement, and reports whether it met a row.
	finds := func(format string, args ...any) (found bool, _ error) {
		query, err := sql.PlanQuery(env, fmt.Sprintf(format, args...), nil)
		if err != nil {
			return false, err
		}
		err = r.scan(query, func([]types.Value) error {
			found = true
			return nil
		})
		return found, err
	}
	repeats := fmt.Sprintf("SELECT FROM %s n WHERE %s GROUP BY %s HAVING pg_catalog.count(*) > 1",
		newRows, strings.Join(present, " AND "), strings.Join(keys, ", "))
	repeated, err := finds("%s LIMIT 1", repeats)
	if err != nil {
		return err
	}
	if repeated {
		wholeRows, err := finds("%s AND pg_catalog.count(DISTINCT ROW(n.*)::pg_catalog.text) < pg_catalog.count(*) LIMIT 1", repeats)
		return cmp.Or(err, errRepeatedKey(view, index, wholeRows))
	}
	_, err = finds("DELETE FROM %s o WHERE NOT EXISTS (SELECT FROM %s n WHERE %s AND %s)", oldRows, newRows, pairing, strings.Join(same, " AND "))
	if err != nil {
		return err
	}
	_, err = finds("INSERT INTO %s SELECT * FROM %s n WHERE NOT EXISTS (SELECT FROM %[1]s o WHERE %[3]s)", oldRows, newRows, pairing)
	return err
}

func errRepeatedKey(view *catalog.Table, index *catalog.Index, wholeRows bool) error {
	if wholeRows {
		return pgerr.New(pgerr.CardinalityViolation, `new data for materialized view "%s" contains duplicate rows without any null columns`, view.Name)
	}
	err := pgerr.New(pgerr.UniqueViolation, `duplicate key value violates unique constraint "%s"`, index.Name)
	err.Table, err.Constraint = view.Name, index.Name
	return err
}

// checkAlterable refuses the actions of ALTER TABLE that would part a materialized
// view from its query.
func checkAlterable(table *catalog.Table, change plan.Change) error {
	switch change.(type) {
	case plan.ChangeOwner, plan.SetOptions, plan.SetHint:
		return nil
	}
	if table.Materialized != nil {
		return pgerr.New(pgerr.WrongObjectType, `this ALTER action cannot be performed on relation "%s"`, table.Name).
			WithDetail("This operation is not supported for materialized views.")
	}
	return nil
}
