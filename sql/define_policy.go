package sql

import (
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

func init() {
	objectKinds[pg.ObjectType_OBJECT_POLICY] = plan.PolicyKind
	onStatement(func(b *binder, n *pg.CreatePolicyStmt) plan.Statement {
		return &plan.CreatePolicy{
			Target: b.policyAddress(n.Table, n.PolicyName), For: catalog.PolicyCommands[strings.ToUpper(n.CmdName)], Restrictive: !n.Permissive,
			PolicyTerms: plan.PolicyTerms{Roles: roleNames(n.Roles), Using: b.spell(n.Qual), Check: b.spell(n.WithCheck)},
		}
	})
	onStatement(func(b *binder, n *pg.AlterPolicyStmt) plan.Statement {
		return &plan.AlterPolicy{
			Alteration:  plan.Alteration{Noun: plan.PolicyKind, Target: b.policyAddress(n.Table, n.PolicyName)},
			PolicyTerms: plan.PolicyTerms{Roles: roleNames(n.Roles), Using: b.spell(n.Qual), Check: b.spell(n.WithCheck)},
		}
	})
}

func (b *binder) policyAddress(table *pg.RangeVar, name string) plan.Address {
	return plan.Address{Kind: plan.PolicyKind, Name: b.definedName(table), Member: name}
}

// rowSecurityChanges has the actions of ALTER TABLE that switch row security.
var rowSecurityChanges = map[pg.AlterTableType]plan.SetRowSecurity{
	pg.AlterTableType_AT_EnableRowSecurity:  {On: true},
	pg.AlterTableType_AT_DisableRowSecurity: {},
	pg.AlterTableType_AT_ForceRowSecurity:   {Force: true, On: true},
	pg.AlterTableType_AT_NoForceRowSecurity: {Force: true},
}
