package sql

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

// storedPolicy is a condition of a policy, bound with its names noted.
type storedPolicy struct {
	*binder
	table *catalog.Table
	node  *pg.Node
}

func bindStoredPolicy(env *Environment, table *catalog.Table, text string) storedPolicy {
	b := notingBinder(env)
	node := b.parseExpr(text)
	b.policyCondition(b.tableSource(table, nil).scan, node)
	return storedPolicy{b, table, node}
}

// write spells the condition for the table as m's catalog has it.
func (p storedPolicy) write(m naming) string {
	name := catalog.Get[*catalog.Table](m.catalog, p.table.OID).Name
	s := p.clauseSpeller(m, p.table)
	s.naming.casts = m.casts
	s.aliases = aliases{taken: []string{name}, visible: map[string]string{name: name}}
	for ref, column := range s.naming.columns {
		if p.isOwn(column) {
			column.qualifier = name
			s.naming.columns[ref] = column
		}
	}
	return trimLines(s.conditionTerm(p.node).text)
}

// isOwn reports whether a column is of the policy's own row, and is reached by the table's
// name. A subquery on the same table has a scan of its own.
func (p storedPolicy) isOwn(column resolvedColumn) bool {
	return column.qualifier != "" && column.from.relation == p.table.OID && column.from.scan == nil
}

// ownReferences counts the places that name the policy's own row.
func (p storedPolicy) ownReferences() (count int) {
	for _, column := range p.notes.columns {
		if p.isOwn(column) {
			count++
		}
	}
	return count
}

// BindPolicy binds a condition of a policy on a table.
func BindPolicy(env *Environment, table *catalog.Table, text string) (stored plan.Stored, err error) {
	defer catch(&err)
	p := bindStoredPolicy(env, table, text)
	stored = plan.Stored{Text: p.write(naming{catalog: env.Path.Catalog}), Uses: p.uses}
	bindStoredPolicy(env.Stored(), table, stored.Text) // what cannot be read back must not be stored
	return stored, nil
}

// PrintPolicy writes a stored condition of a policy, as pg_get_expr does.
func PrintPolicy(env *Environment, table *catalog.Table, stored string, pretty bool) (text string, err error) {
	defer catch(&err)
	return bindStoredPolicy(env, table, stored).write(readerNaming(env, pretty)), nil
}

// restatePolicies is Restate for the policies of a table. It refuses a new name under
// which a subquery would take another row for the policy's own.
func restatePolicies(before *Environment, after *catalog.Catalog, table *catalog.Table) {
	now := *before
	now.Path.Catalog = after
	old := catalog.Get[*catalog.Table](before.Path.Catalog, table.OID)
	for i := range table.Policies {
		policy := &table.Policies[i]
		for _, text := range []*string{&policy.Using, &policy.Check} {
			if *text == "" {
				continue
			}
			was := bindStoredPolicy(before, old, *text)
			references := was.ownReferences()
			*text = was.write(naming{catalog: after})
			is := bindStoredPolicy(withOwnNames(&now), table, *text)
			if is.ownReferences() != references || slices.ContainsFunc(is.uses, func(use catalog.Use) bool { return !slices.Contains(was.uses, use) }) {
				was.check(nowhere, pgerr.Unsupported("a rename that policy %s on table %s cannot follow", policy.Name, old.Name).
					WithHint("Drop the policy first, and create it again afterwards."))
			}
		}
	}
}
