package sql

import (
	"cmp"
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// policyClause picks one of a policy's two conditions.
type policyClause func(*catalog.Policy) string

func usingClause(p *catalog.Policy) string { return p.Using }

func checkClause(p *catalog.Policy) string { return cmp.Or(p.Check, p.Using) }

// policyChecks binds, over the slots of a row, what row security asks of it under a
// command. It returns none if the role is not bound.
func (b *binder) policyChecks(row *plan.Scan, command catalog.PolicyCommand, textOf policyClause) []plan.PolicyCheck {
	if !row.Table.RowSecurity || b.env.Path.Access == nil {
		return nil
	}
	policies, bound := b.env.Path.Access.Policies(b.role, row.Table)
	if !bound {
		return nil
	}
	b.touch(plan.TableUse{OID: row.Table.OID, Restricted: true})
	var permitted []plan.Expr
	var required []plan.PolicyCheck
	for _, policy := range policies {
		if policy.Command != command && policy.Command != catalog.ForAll || textOf(policy) == "" {
			continue
		}
		if slices.Contains(b.within, policy.OID) {
			b.fail(nowhere, pgerr.InvalidObjectDefinition, `infinite recursion detected in policy for relation "%s"`, row.Table.Name)
		}
		inner := b.nested(policy.OID)
		inner.stored = true
		condition := inner.policyCondition(row, inner.parseExpr(textOf(policy)))
		if policy.Restrictive {
			required = append(required, plan.PolicyCheck{Name: policy.Name, Condition: condition})
		} else {
			permitted = append(permitted, condition)
		}
	}
	if permitted == nil {
		return []plan.PolicyCheck{{Condition: constant(types.Bool, types.BoolValue(false))}}
	}
	return slices.Insert(required, 0, plan.PolicyCheck{Condition: plan.Connect(plan.Or, permitted)})
}

// policyCondition binds a condition that sees one row of a table, under the table's own name.
func (b *binder) policyCondition(row *plan.Scan, node *pg.Node) plan.Expr {
	table := row.Table
	from := &source{name: table.Name, schema: b.schemaOf(table), relation: table.OID}
	for i := range table.Columns {
		if c := &table.Columns[i]; !c.Dropped {
			from.columns = append(from.columns, b.storedColumn(table, i, row.Slots[i], row.Alias))
		}
	}
	defer b.enter(&scope{sources: []*source{from}, level: &level{}})()
	defer b.inClause(clause{name: "policy expressions"})()
	return b.argumentOf("POLICY", b.operand(node), types.Bool)
}

// restrict hides the rows of a scan that a command's policies do not allow.
func (b *binder) restrict(scan *plan.Scan, command catalog.PolicyCommand) {
	for _, check := range b.policyChecks(scan, command, usingClause) {
		scan.Policy = both(scan.Policy, check.Condition)
	}
}

// secureChange asks for the privilege of an UPDATE or a DELETE, and applies the policies
// to the rows that it finds. Like the next two, it is called once all else is bound,
// since a statement that reads the table is subject to the policies for SELECT too.
func (w *writer) secureChange(claim *plan.Claim, needs catalog.Privileges, command catalog.PolicyCommand) {
	w.touch(plan.TableUse{OID: w.table.OID, Needs: needs})
	w.restrict(claim.Scan, command)
	if w.reads {
		w.restrict(claim.Scan, catalog.ForSelect)
	}
	claim.Recheck = both(claim.Scan.Policy, claim.Recheck)
}

func (w *writer) secureUpdate(n *plan.Update) {
	w.secureChange(&n.Claim, catalog.Update, catalog.ForUpdate)
	n.Checks.Updated = w.writeChecks(n.Slots, catalog.ForUpdate, checkClause)
}

func (w *writer) secureInsert(n *plan.Insert) {
	w.touch(plan.TableUse{OID: w.table.OID, Needs: catalog.Insert})
	n.Checks.Inserted = w.writeChecks(n.Slots, catalog.ForInsert, checkClause)
	if conflict := n.OnConflict; conflict != nil && conflict.Set != nil {
		w.touch(plan.TableUse{OID: w.table.OID, Needs: catalog.Update})
		n.Checks.Conflicting = w.writeChecks(conflict.Existing, catalog.ForUpdate, usingClause)
		n.Checks.Updated = w.writeChecks(n.Slots, catalog.ForUpdate, checkClause)
	}
}

func (w *writer) writeChecks(slots []plan.Slot, command catalog.PolicyCommand, textOf policyClause) []plan.PolicyCheck {
	row := &plan.Scan{Table: w.table, Alias: w.table.Name, Slots: slots}
	checks := w.policyChecks(row, command, textOf)
	if w.reads {
		checks = append(checks, w.policyChecks(row, catalog.ForSelect, usingClause)...)
	}
	return checks
}
