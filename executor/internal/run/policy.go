package run

import (
	"yisql/executor/internal/access"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

// planningAccess answers the binder for the role that an environment was made for.
type planningAccess struct {
	user access.Subject
	// enforcing lifts FORCE ROW LEVEL SECURITY, for the statements of a foreign key.
	enforcing bool
}

func (a planningAccess) MayUse(schema catalog.OID) bool {
	return a.user.Holds(access.Usage, schema)
}

func (a planningAccess) Policies(role catalog.OID, table *catalog.Table) ([]*catalog.Policy, bool) {
	reader := a.user.As(role)
	if !reader.IsRestricted(table) || a.enforcing && reader.Owns(table) {
		return nil, false
	}
	return reader.Policies(table), true
}

// RequirePrivileges refuses a query that the role may not run.
func (r *Runner) RequirePrivileges(q *plan.Query) error {
	if err := r.Access().RequireQuery(q); err != nil || r.Settings.RowSecurity {
		return err
	}
	for _, use := range q.Tables {
		if table := r.Catalog().Object(use.OID); use.Restricted && table != nil {
			return pgerr.New(pgerr.InsufficientPrivilege, `query would be affected by row-level security policy for table "%s"`, table.Head().Name)
		}
	}
	return nil
}
