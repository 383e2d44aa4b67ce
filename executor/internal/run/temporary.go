package run

import (
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/sql"
)

// TemporarySchema returns the session's, or 0. A rollback can take it away again, and
// so can a change of leader.
func (r *Runner) TemporarySchema() catalog.OID {
	schema := catalog.OID(r.Backend.Temporary.Load())
	if schema == 0 || r.Catalog().Object(schema) == nil {
		return 0
	}
	return schema
}

// carryOver moves an environment to a catalog, and so keeps its plans, if all that has
// changed is the temporary objects of other sessions.
func (r *Runner) carryOver(env *sql.Environment, c *catalog.Catalog) bool {
	if env.Path.Catalog != c && env.Path.Temp == r.TemporarySchema() && env.Path.Suits(c) {
		env.Path.Catalog = c
	}
	return env.Path.Catalog == c
}

// refuseOthersTemporary takes a nil query too. It is asked as a statement is planned,
// since the plan would outlive the table, and as a query runs that was planned elsewhere.
func refuseOthersTemporary(path *catalog.Path, q *plan.Query) error {
	if q == nil {
		return nil
	}
	for _, use := range q.Tables {
		if err := path.RefuseOthersTemporary(use.OID); err != nil {
			return err
		}
	}
	return nil
}
