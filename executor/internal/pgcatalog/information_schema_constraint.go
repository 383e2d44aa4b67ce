package pgcatalog

import (
	"slices"

	"yisql/internal/lang/catalog"
)

func init() {
	const (
		constraintName = "constraint_catalog name, constraint_schema name, constraint_name name"
		tableName      = "table_catalog name, table_schema name, table_name name"
	)
	defineStandardView("table_constraints", constraintName+", "+tableName+`, constraint_type varchar,
		is_deferrable varchar, initially_deferred varchar, enforced varchar = YES, nulls_distinct varchar`,
		eachConstraint(tableConstraint))
	defineStandardView("check_constraints", constraintName+", check_clause varchar", func(s *session, add func(row)) {
		eachConstraint(checkConstraint)(s, add)
		for domain, c := range s.domainChecks() {
			add(s.named("constraint", &catalog.Header{Parent: domain.Parent, Name: c.Name}, checkConstraint(s, domain.ValueTable(), c)[0]))
		}
	})
	defineStandardView("key_column_usage", constraintName+", "+tableName+`, column_name name, ordinal_position int4,
		position_in_unique_constraint int4`, eachConstraint(keyColumnUsage))
	defineStandardView("constraint_column_usage", tableName+", column_name name, "+constraintName,
		eachConstraint(constraintColumnUsage))
	defineStandardView("referential_constraints", constraintName+`, unique_constraint_catalog name,
		unique_constraint_schema name, unique_constraint_name name, match_option varchar = NONE, update_rule varchar,
		delete_rule varchar`, eachConstraint(referentialConstraint))
}

// eachConstraint makes a view with any number of rows for each constraint,
// and adds the constraint's name to them.
func eachConstraint(rows func(*session, *catalog.Table, *catalog.Constraint) []row) generator {
	return func(s *session, add func(row)) {
		for table, c := range s.constraints() {
			if !s.mayUse(table) {
				continue
			}
			for _, r := range rows(s, table, c) {
				add(s.named("constraint", &catalog.Header{Parent: table.Parent, Name: c.Name}, r))
			}
		}
	}
}

func tableConstraint(s *session, table *catalog.Table, c *catalog.Constraint) []row {
	r := s.named("table", table, row{
		"constraint_type":    constraintKinds[c.Kind],
		"is_deferrable":      yesOrNo(c.Reference != nil && c.Reference.Deferrable),
		"initially_deferred": yesOrNo(c.Reference != nil && c.Reference.Deferred),
	})
	if c.Kind == catalog.Unique {
		r["nulls_distinct"] = "YES"
	}
	return []row{r}
}

func checkConstraint(s *session, table *catalog.Table, c *catalog.Constraint) []row {
	if c.Kind != catalog.Check {
		return nil
	}
	return []row{{"check_clause": "(" + s.expression(table, c.Check, false) + ")"}}
}

func keyColumnUsage(s *session, table *catalog.Table, c *catalog.Constraint) (rows []row) {
	if c.Kind == catalog.Check {
		return nil
	}
	for i, position := range c.Columns {
		r := s.named("table", table, row{"column_name": table.Columns[position].Name, "ordinal_position": i + 1})
		if to := c.Reference; to != nil {
			keys := catalog.Get[*catalog.Index](s.all, c.Index).Keys
			r["position_in_unique_constraint"] = 1 + slices.IndexFunc(keys, func(key catalog.IndexKey) bool { return key.Column == to.Columns[i] })
		}
		rows = append(rows, r)
	}
	return rows
}

// constraintColumnUsage gives, for a foreign key, the columns that it refers to.
func constraintColumnUsage(s *session, table *catalog.Table, c *catalog.Constraint) (rows []row) {
	positions := c.Columns
	if to := c.Reference; to != nil {
		table, positions = catalog.Get[*catalog.Table](s.all, to.Table), to.Columns
	}
	for _, position := range positions {
		rows = append(rows, s.named("table", table, row{"column_name": table.Columns[position].Name}))
	}
	return rows
}

func referentialConstraint(s *session, _ *catalog.Table, c *catalog.Constraint) []row {
	if c.Reference == nil {
		return nil
	}
	r := row{"update_rule": actions[c.Reference.OnUpdate], "delete_rule": actions[c.Reference.OnDelete]}
	index := catalog.Get[*catalog.Index](s.all, c.Index)
	if key := s.keyOf(index); key != nil {
		s.named("unique_constraint", &catalog.Header{Parent: index.Parent, Name: key.Name}, r)
	}
	return []row{r}
}
