package operator

import (
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// policyChecks compiles conditions of row security on the row in the frame. The remark
// goes into the error. It returns nil for none.
func (p *Program) policyChecks(checks []plan.PolicyCheck, table, remark string) func() error {
	if len(checks) == 0 {
		return nil
	}
	conditions := make([]func() (bool, error), len(checks))
	for i, check := range checks {
		conditions[i] = p.frame.Condition(check.Condition)
	}
	return func() error {
		for i, holds := range conditions {
			ok, err := holds()
			if err != nil {
				return err
			}
			if ok {
				continue
			}
			policy := "policy"
			if name := checks[i].Name; name != "" {
				policy += ` "` + name + `"`
			}
			return pgerr.New(pgerr.InsufficientPrivilege, `new row violates row-level security %s%s for table "%s"`, policy, remark, table)
		}
		return nil
	}
}

// guard has the writer test each new row against the policies, before any constraint.
func (t *target) guard() {
	checks, table := &t.node.Checks, t.node.Rules.Table.Name
	if t.Writer == nil || len(checks.Inserted)+len(checks.Updated) == 0 {
		return
	}
	onNewRow := func(checks []plan.PolicyCheck) func([]types.Value) error {
		check := t.p.policyChecks(checks, table, "")
		if check == nil {
			return nil
		}
		return func(row []types.Value) error {
			t.p.put(t.node.Slots, row)
			return check()
		}
	}
	t.Guard(t.returned, onNewRow(checks.Inserted), onNewRow(checks.Updated))
	t.mayUpdateRival = t.p.policyChecks(checks.Conflicting, table, " (USING expression)")
}

// conceals reports whether the query reads rows that its user may not see. What its
// steps count would then tell of those.
func (p *Program) conceals() bool {
	return slices.ContainsFunc(p.Query.Tables, func(use plan.TableUse) bool { return use.Restricted || use.Barrier })
}
