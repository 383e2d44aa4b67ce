package sql

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

var lockStrengths = map[pg.LockClauseStrength]struct {
	strength plan.LockStrength
	name     string
}{
	pg.LockClauseStrength_LCS_FORKEYSHARE:    {plan.ForKeyShare, "FOR KEY SHARE"},
	pg.LockClauseStrength_LCS_FORSHARE:       {plan.ForShare, "FOR SHARE"},
	pg.LockClauseStrength_LCS_FORNOKEYUPDATE: {plan.ForNoKeyUpdate, "FOR NO KEY UPDATE"},
	pg.LockClauseStrength_LCS_FORUPDATE:      {plan.ForUpdate, "FOR UPDATE"},
}

func lockName(node *pg.Node) string { return lockStrengths[node.GetLockingClause().Strength].name }

// lockRows applies FOR UPDATE and its kin.
func (b *binder) lockRows(s *selection, n *pg.SelectStmt, where plan.Expr) {
	for _, item := range n.LockingClause {
		locking, name := item.GetLockingClause(), lockName(item)
		if obstacle := b.lockObstacle(n); obstacle != "" {
			b.fail(nowhere, pgerr.FeatureNotSupported, "%s is not allowed with %s", name, obstacle)
		}
		node := &plan.LockRows{
			Input: s.node, Strength: lockStrengths[locking.Strength].strength,
			NoWait:     locking.WaitPolicy == pg.LockWaitPolicy_LockWaitError,
			SkipLocked: locking.WaitPolicy == pg.LockWaitPolicy_LockWaitSkip,
		}
		for _, from := range b.lockedSources(locking, name) {
			switch {
			case from.derived:
				b.unsupported(nowhere, "%s of a view or a subquery", name)
			case from.scan == nil:
				continue
			case from.scan.Table.Materialized != nil:
				b.fail(nowhere, pgerr.WrongObjectType, `cannot lock rows in materialized view "%s"`, from.scan.Table.Name)
			case from.present != nil:
				b.fail(nowhere, pgerr.FeatureNotSupported, "%s cannot be applied to the nullable side of an outer join", name)
			}
			b.touch(plan.TableUse{OID: from.scan.Table.OID, LockRows: true})
			b.restrict(from.scan, catalog.ForUpdate)
			claim := b.claim(from, where)
			claim.Recheck = both(from.scan.Policy, claim.Recheck)
			node.Claims = append(node.Claims, claim)
		}
		if len(node.Claims) > 0 {
			s.node = node
		}
	}
}

// claim names a table's current row, with the conditions that chose it.
func (b *binder) claim(from *source, where plan.Expr) plan.Claim {
	return plan.Claim{Scan: from.scan, Recheck: plan.Connect(plan.And, slices.Concat(b.scope.level.innerConditions, plan.Conjuncts(where)))}
}

func (b *binder) lockObstacle(n *pg.SelectStmt) string {
	switch level := b.scope.level; {
	case len(n.DistinctClause) > 0:
		return "DISTINCT clause"
	case len(n.GroupClause) > 0:
		return "GROUP BY clause"
	case n.HavingClause != nil:
		return "HAVING clause"
	case len(level.aggregates) > 0:
		return "aggregate functions"
	case len(level.windows) > 0:
		return "window functions"
	case len(level.sets) > 0:
		return "set-returning functions in the target list"
	}
	return ""
}

func (b *binder) lockedSources(n *pg.LockingClause, name string) []*source {
	if len(n.LockedRels) == 0 {
		return b.scope.sources
	}
	var chosen []*source
	for _, node := range n.LockedRels {
		relation := node.GetRangeVar()
		if relation.Schemaname != "" {
			b.fail(relation.Location, pgerr.SyntaxError, "%s must specify unqualified relation names", name)
		}
		i := slices.IndexFunc(b.scope.sources, func(from *source) bool { return from.name == relation.Relname })
		if i < 0 {
			b.fail(relation.Location, pgerr.UndefinedTable, `relation "%s" in %s clause not found in FROM clause`, relation.Relname, name)
		}
		if from := b.scope.sources[i]; from.scan == nil && !from.derived {
			b.fail(relation.Location, pgerr.FeatureNotSupported, `%s cannot be applied to "%s", which is not a table`, name, from.name)
		}
		chosen = append(chosen, b.scope.sources[i])
	}
	return chosen
}
