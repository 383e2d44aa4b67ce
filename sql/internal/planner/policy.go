package planner

import (
	"slices"

	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// A scan's Policy, and a Limit that is a barrier, hide rows. No expression that could
// give a row away, by an error or by a side effect, may be evaluated on one of those.
// The policy stays within its scan until that is placed, so no rewrite can part the two.

// policyOf returns the conditions of a scan's policy that may choose its index or its place in a join.
func policyOf(scan *plan.Scan) []plan.Expr {
	return slices.DeleteFunc(plan.Conjuncts(scan.Policy), plan.Volatile)
}

// placeRestricted places a scan that has a policy. The indexes serve the policy and
// the conditions alike, since a lookup evaluates nothing on the rows that it finds.
func (p *planner) placeRestricted(scan *plan.Scan, conditions []plan.Expr) plan.Node {
	policy := p.withProbes(scan, slices.DeleteFunc(plan.Conjuncts(scan.Policy), isTrue))
	scan.Policy = nil
	if slices.ContainsFunc(policy, isNeverTrue) {
		return &plan.Limit{Input: p.placeScan(scan, nil), Bounds: plan.Bounds{Count: bigint(0)}}
	}
	conditions = p.withProbes(scan, slices.Clone(conditions))
	p.chooseAccess(scan, slices.Concat(policy, conditions))
	early, late := split(append(conditions, plan.Conjuncts(scan.Filter)...), isLeakproof)
	scan.Filter = plan.Connect(plan.And, slices.Concat(early, policy, cheapFirst(late)))
	scan.Tids = tidRange(scan)
	return scan
}

func (p *planner) placeBarrier(n *plan.Limit, conditions []plan.Expr, want demand) plan.Node {
	below, above := split(conditions, isLeakproof)
	if len(above) > 0 {
		want = demand{}
	}
	n.Input = p.place(n.Input, below, want)
	return filtered(n, above)
}

// isLeakproof reports whether e tells nothing of a row but its own value.
func isLeakproof(e plan.Expr) bool {
	plain := true
	plan.Walk(e, func(e plan.Expr) bool {
		// Records and vectors can fail to compare.
		t := typeOf(e)
		if t.IsArray() {
			t = t.Elem
		}
		plain = plain && !t.Extension && t.Category != types.CategoryPseudo && t.Category != 'C'
		return plain
	})
	return plain && cannotFail(e)
}
