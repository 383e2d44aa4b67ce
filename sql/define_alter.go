package sql

import (
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/lang/plan"
)

func init() { onStatement((*binder).defineAlterTable) }

func (b *binder) defineAlterTable(n *pg.AlterTableStmt) plan.Statement {
	d := &plan.AlterTable{Alteration: b.alteration(n.Objtype, n.Relation, nil, n.MissingOk)}
	for _, node := range n.Cmds {
		if change := b.defineChange(n.Relation.Relname, node.GetAlterTableCmd()); change != nil {
			d.Changes = append(d.Changes, change)
		}
	}
	return d
}

// defineChange reads an action of ALTER TABLE. It returns nil for a tuning hint,
// and for what asks for the state that every table is in.
func (b *binder) defineChange(table string, n *pg.AlterTableCmd) plan.Change {
	if change := b.defineColumnChange(table, n); change != nil {
		return change
	}
	if change, ok := rowSecurityChanges[n.Subtype]; ok {
		return change
	}
	member, constraint := plan.Member{Name: n.Name}, n.Def.GetConstraint()
	if change, ok := firingChanges[n.Subtype]; ok {
		change.Member = member
		return change
	}
	switch n.Subtype {
	case pg.AlterTableType_AT_AddConstraint:
		return plan.AddConstraint{Constraint: b.defineConstraint(constraint, nil)}
	case pg.AlterTableType_AT_DropConstraint:
		return plan.DropMember{Member: member, Kind: plan.ConstraintKind, IfExists: n.MissingOk, Cascade: cascades(n.Behavior)}
	case pg.AlterTableType_AT_ValidateConstraint:
		return plan.ValidateConstraint{Member: member}
	case pg.AlterTableType_AT_AlterConstraint:
		return plan.SetDeferral{Member: plan.Member{Name: constraint.Conname}, Deferrable: constraint.Deferrable, Deferred: constraint.Initdeferred}
	case pg.AlterTableType_AT_SetRelOptions, pg.AlterTableType_AT_ResetRelOptions:
		return plan.SetOptions{Options: withOptions(n.Def.GetList().Items), Reset: n.Subtype == pg.AlterTableType_AT_ResetRelOptions}
	case pg.AlterTableType_AT_ChangeOwner:
		return plan.ChangeOwner{Member: plan.Member{Name: roleName(n.Newowner)}}
	case pg.AlterTableType_AT_SetAccessMethod:
		b.checkPlacement(n.Name, "")
	case pg.AlterTableType_AT_SetTableSpace:
		b.checkPlacement("", n.Name)
	case pg.AlterTableType_AT_ClusterOn, pg.AlterTableType_AT_DropCluster, pg.AlterTableType_AT_DropOids,
		pg.AlterTableType_AT_SetLogged, pg.AlterTableType_AT_SetUnLogged, pg.AlterTableType_AT_ReplicaIdentity:
	default:
		b.unsupported(nowhere, "%s", missingTableFeature(n.Subtype))
	}
	return nil
}

func missingTableFeature(action pg.AlterTableType) string {
	for word, feature := range map[string]string{
		"Rule": "a rule", "Partition": "partitioning", "Inherit": "inheritance",
	} {
		if strings.Contains(action.String(), word) {
			return feature
		}
	}
	return "this action of ALTER TABLE"
}

// defineColumnChange returns nil for an action that is not about a column.
func (b *binder) defineColumnChange(table string, n *pg.AlterTableCmd) plan.Change {
	member := plan.Member{Name: n.Name}
	switch n.Subtype {
	case pg.AlterTableType_AT_AddColumn:
		column, constraints := b.defineColumn(table, n.Def.GetColumnDef())
		return plan.AddColumn{Column: column, Constraints: constraints, IfNotExists: n.MissingOk}
	case pg.AlterTableType_AT_DropColumn:
		return plan.DropMember{Member: member, Kind: plan.ColumnKind, IfExists: n.MissingOk, Cascade: cascades(n.Behavior)}
	case pg.AlterTableType_AT_AlterColumnType:
		column := n.Def.GetColumnDef()
		return plan.SetType{Member: member, Type: b.definedType(column), Using: b.spell(column.RawDefault)}
	case pg.AlterTableType_AT_ColumnDefault:
		return plan.SetDefault{Member: member, Default: b.spell(n.Def)}
	case pg.AlterTableType_AT_DropExpression:
		return plan.DropExpression{Member: member, IfExists: n.MissingOk}
	case pg.AlterTableType_AT_SetNotNull, pg.AlterTableType_AT_DropNotNull:
		return plan.SetNotNull{Member: member, NotNull: n.Subtype == pg.AlterTableType_AT_SetNotNull}
	case pg.AlterTableType_AT_SetStorage:
		return plan.SetHint{Member: member, Storage: b.storageCode(wordOf(n.Def))}
	case pg.AlterTableType_AT_SetStatistics, pg.AlterTableType_AT_SetCompression,
		pg.AlterTableType_AT_SetOptions, pg.AlterTableType_AT_ResetOptions:
		return plan.SetHint{Member: member}
	case pg.AlterTableType_AT_AddIdentity:
		return plan.AddIdentity{Member: member, Identity: b.defineIdentity(n.Def.GetConstraint())}
	case pg.AlterTableType_AT_SetIdentity:
		return plan.SetIdentity{Member: member, Identity: b.defineCounter(n.Def.GetList().Items, true)}
	case pg.AlterTableType_AT_DropIdentity:
		return plan.DropIdentity{Member: member, IfExists: n.MissingOk}
	}
	return nil
}
