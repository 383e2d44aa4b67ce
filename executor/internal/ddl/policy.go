package ddl

import (
	"cmp"
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/sql"
)

func init() {
	handle((*definer).createPolicy)
	handle((*definer).alterPolicy)
	act(lastPass, accessExclusive, (*definer).setRowSecurity)
}

func (r *definer) setRowSecurity(table *catalog.Table, change plan.SetRowSecurity) error {
	return edit(r, table.OID, func(table *catalog.Table) error {
		if change.Force {
			table.ForceRowSecurity = change.On
		} else {
			table.RowSecurity = change.On
		}
		return nil
	})
}

// editPolicies locks and edits the table of a policy.
func (r *definer) editPolicies(address plan.Address, change func(*catalog.Table) error) error {
	table, err := r.resolveTable(address.Name, accessExclusive)
	if err != nil {
		return err
	}
	return edit(r, table.OID, change)
}

func (r *definer) createPolicy(d *plan.CreatePolicy) error {
	return r.editPolicies(d.Target, func(table *catalog.Table) (err error) {
		policy := catalog.Policy{Name: d.Target.Member, Command: d.For, Restrictive: d.Restrictive}
		if err := r.setPolicyTerms(table, &policy, d.PolicyTerms); err != nil {
			return err
		}
		if err := checkPolicyName(table, policy.Name); err != nil {
			return err
		}
		policy.OID, err = r.newOID()
		table.Policies = append(table.Policies, policy)
		return err
	})
}

func (r *definer) alterPolicy(d *plan.AlterPolicy) error {
	return r.editPolicies(d.Target, func(table *catalog.Table) error {
		policy, err := findPolicy(table, d.Target.Member)
		if err != nil {
			return err
		}
		return r.setPolicyTerms(table, policy, d.PolicyTerms)
	})
}

func (r *definer) renamePolicy(table catalog.Object, from, to string) error {
	return edit(r, table.Head().OID, func(table catalog.Object) error {
		policy, err := findPolicy(table, from)
		if err != nil {
			return err
		}
		err = checkPolicyName(table.(*catalog.Table), to)
		policy.Name = to
		return err
	})
}

func (r *definer) dropPolicy(d *plan.Drop) error {
	err := r.editPolicies(d.Targets[0], func(table *catalog.Table) error {
		policy, err := findPolicy(table, d.Targets[0].Member)
		if err != nil {
			return err
		}
		return policyOf(table.OID, policy).removeFrom(table)
	})
	return r.skipMissing(err, d.IfExists)
}

func (r *definer) setPolicyTerms(table *catalog.Table, policy *catalog.Policy, terms plan.PolicyTerms) (err error) {
	switch {
	case terms.Check != "" && (policy.Command == catalog.ForSelect || policy.Command == catalog.ForDelete):
		return pgerr.New(pgerr.SyntaxError, "WITH CHECK cannot be applied to SELECT or DELETE")
	case terms.Using != "" && policy.Command == catalog.ForInsert:
		return pgerr.New(pgerr.SyntaxError, "only WITH CHECK expression allowed for INSERT")
	}
	if terms.Roles != nil {
		if policy.Roles, err = r.namedGrantees(terms.Roles); err != nil {
			return err
		}
	}
	if len(policy.Roles) > 1 && slices.Contains(policy.Roles, catalog.Public) {
		r.session.Warn(pgerr.InvalidParameterValue, "ignoring specified roles other than PUBLIC")
		policy.Roles = []catalog.OID{catalog.Public}
	}
	policy.Uses = nil
	if err := r.bindCondition(table, policy, &policy.Using, terms.Using); err != nil {
		return err
	}
	return r.bindCondition(table, policy, &policy.Check, terms.Check)
}

// bindCondition replaces one of a policy's conditions, if another is given, and notes what it uses.
func (r *definer) bindCondition(table *catalog.Table, policy *catalog.Policy, condition *string, given string) error {
	if given == "" && *condition == "" {
		return nil
	}
	stored, err := untilLocked(r, func() (plan.Stored, error) {
		env := r.session.Environment()
		if given == "" {
			env = env.Stored()
		}
		stored, err := sql.BindPolicy(env, table, cmp.Or(given, *condition))
		if err != nil {
			return stored, err
		}
		return stored, r.lockUses(stored.Uses)
	})
	*condition, policy.Uses = stored.Text, append(policy.Uses, stored.Uses...)
	return err
}

func findPolicy(relation catalog.Object, name string) (*catalog.Policy, error) {
	table, ok := relation.(*catalog.Table)
	if !ok {
		return nil, errWrongKind(relation.Head().Name, plan.TableKind)
	}
	if policy := table.Policy(name); policy != nil {
		return policy, nil
	}
	return nil, pgerr.New(pgerr.UndefinedObject, `policy "%s" for table "%s" does not exist`, name, table.Name)
}

func checkPolicyName(table *catalog.Table, name string) error {
	if table.Policy(name) != nil {
		return pgerr.New(pgerr.DuplicateObject, `policy "%s" for table "%s" already exists`, name, table.Name)
	}
	return nil
}

func policyOf(table catalog.OID, policy *catalog.Policy) part {
	return part{policyPart, table, int(policy.OID)}
}

func (p part) policy(table catalog.Object) *catalog.Policy {
	policies := table.(*catalog.Table).Policies
	return &policies[slices.IndexFunc(policies, func(policy catalog.Policy) bool { return int(policy.OID) == p.member })]
}

func (d *dependencies) addPolicies(table *catalog.Table) {
	for i := range table.Policies {
		self := policyOf(table.OID, &table.Policies[i])
		d.add(self, whole(table.OID), true)
		d.addUses(self, table.Policies[i].Uses, 0)
	}
}

// checkUnusedByPolicies refuses a change of type to a column that a policy reads.
func checkUnusedByPolicies(path catalog.Path, table *catalog.Table, position int) error {
	for _, dependency := range dependenciesOn(path, table.OID).on[columnOf(table.OID, position)] {
		if dependency.dependent.kind == policyPart {
			return pgerr.New(pgerr.FeatureNotSupported, "cannot alter type of a column used in a policy definition").
				WithDetail(`%s depends on column "%s"`, describe(path, dependency.dependent), table.Columns[position].Name)
		}
	}
	return nil
}
