package access

import (
	"slices"
	"strings"

	"yisql/internal/lang/catalog"
)

// IsRestricted reports whether row security binds the role in a table.
func (s Subject) IsRestricted(table *catalog.Table) bool {
	if !table.RowSecurity || s.Role.Superuser || s.Role.BypassRLS {
		return false
	}
	return table.ForceRowSecurity || !s.Owns(table)
}

// Policies returns those of a table that apply to the role, in order of name.
func (s Subject) Policies(table *catalog.Table) (policies []*catalog.Policy) {
	applies := func(role catalog.OID) bool { return role == catalog.Public || s.HasRightsOf(role) }
	for i := range table.Policies {
		if policy := &table.Policies[i]; slices.ContainsFunc(policy.Roles, applies) {
			policies = append(policies, policy)
		}
	}
	slices.SortFunc(policies, func(a, b *catalog.Policy) int { return strings.Compare(a.Name, b.Name) })
	return policies
}

// SeesAll reports whether the role may read every row of a table.
func (s Subject) SeesAll(table *catalog.Table) bool {
	return s.Holds(Select, table.OID) && !s.IsRestricted(table)
}
