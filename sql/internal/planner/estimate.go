package planner

import (
	"math"

	"yisql/internal/lang/plan"
)

// guessedRows is the size of whatever has no known size, and the least of any
// table, which may have grown by the time that a kept plan runs.
const guessedRows = 100

// estimate guesses how many rows of n meet the conditions. It is at most 1 only
// if that is certain.
func (p *planner) estimate(n plan.Node, conditions []plan.Expr) float64 {
	rows := float64(guessedRows)
	switch n := n.(type) {
	case *plan.Scan:
		conditions = append(policyOf(n), conditions...)
		if p.bestAccess(n, conditions).unique {
			return 1
		}
		if p.Rows != nil {
			rows = max(rows, float64(p.Rows(n.Table)))
		}
	case *plan.Filter:
		return p.estimate(n.Input, append(plan.Conjuncts(n.Condition), conditions...))
	case *plan.Project, *plan.Sort, *plan.With:
		return p.estimate(plan.Inputs(n)[0], conditions)
	case *plan.Values:
		rows = float64(len(n.Rows))
	case *plan.Join:
		return max(2, p.estimate(n.Left, conditions))
	case *plan.Limit:
		if count, ok := n.Count.(*plan.Const); ok && !count.Value.IsNull() {
			rows = float64(count.Value.Int())
		}
	case *plan.Aggregate:
		if len(n.Groups) == 0 {
			return 1
		}
	}
	if rows <= 1 {
		return rows
	}
	own := fillsOf(n)
	for _, condition := range conditions {
		if own.readBy(condition) {
			rows *= shareOf(condition)
		}
	}
	return math.Max(rows, 2)
}

func shareOf(condition plan.Expr) float64 {
	if isOr(condition) {
		sum := 0.0
		for _, arm := range condition.(*plan.Logic).Args {
			sum += shareOf(arm)
		}
		return min(sum, rangeShare)
	}
	if semiJoinOf(condition) != nil {
		return listShare
	}
	_, isFlag := condition.(*plan.Column)
	switch c := comparisons(condition); {
	case len(c) == 0 || isFlag || c[0].operator != "=":
		return rangeShare
	case c[0].list:
		return listShare
	}
	return equalShare
}
