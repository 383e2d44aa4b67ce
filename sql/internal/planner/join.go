package planner

import (
	"slices"

	"yisql/internal/lang/plan"
)

func (p *planner) placeJoin(n *plan.Join, conditions []plan.Expr) plan.Node {
	reduceJoin(n, conditions)
	if isReorderable(n) {
		return p.orderJoins(newJoinSet(n, conditions))
	}
	right := fillsOf(n.Right)
	if n.Kind == plan.FullJoin {
		left := fillsOf(n.Left)
		n.Left, n.Right = p.place(n.Left, nil, demand{}), p.place(n.Right, nil, demand{})
		n.On = plan.Connect(plan.And, takeKeys(n, left, right, plan.Conjuncts(n.On)))
		return filtered(n, conditions)
	}
	above, below := split(conditions, right.readBy)
	leftRows := p.estimate(n.Left, below)
	n.Left = p.place(n.Left, below, demand{})
	if n.Fixed {
		n.Right = p.place(n.Right, nil, demand{})
		return filtered(n, above)
	}
	return filtered(p.attach(n.Kind, n.Left, leftRows, n.Right, plan.Conjuncts(n.On)), above)
}

func isReorderable(n *plan.Join) bool { return n.Kind == plan.InnerJoin && !n.Fixed }

// indexJoinCost is the cost of one index lookup, in rows hashed.
const indexJoinCost = 4

// attach joins a right side, yet to be placed, to a finished left one.
func (p *planner) attach(kind plan.JoinKind, left plan.Node, leftRows float64, right plan.Node, conditions []plan.Expr) plan.Node {
	join := &plan.Join{Kind: kind, Left: left}
	leftSlots, rightSlots := fillsOf(left), fillsOf(right)
	volatile, conditions := split(conditions, plan.Volatile)
	crossing, local := split(conditions, leftSlots.readBy)

	mustLoop := leftRows <= 1 || leftSlots.meets(plan.OuterReads(right))
	if mustLoop || p.lookupPays(leftRows, leftSlots, right, local, conditions) || p.hashOutlivesJoin(leftSlots, right, conditions) {
		join.Right, join.On = p.place(right, conditions, demand{}), plan.Connect(plan.And, volatile)
		return join
	}
	join.Right = p.place(right, local, demand{})
	join.On = plan.Connect(plan.And, cheapFirst(append(takeKeys(join, leftSlots, rightSlots, crossing), volatile...)))
	if _, kept := join.Right.(*plan.CTEScan); len(join.LeftKeys) == 0 && !kept {
		// One bucket holds all the rows, so that they are computed only once.
		join.LeftKeys, join.RightKeys = []plan.Expr{boolean(true)}, []plan.Expr{boolean(true)}
	}
	return join
}

// lookupPays reports whether to find right's rows through an index, for each left row.
func (p *planner) lookupPays(leftRows float64, left slotSet, right plan.Node, local, all []plan.Expr) bool {
	scan, own := plainScan(right)
	if scan == nil || slices.ContainsFunc(own, plan.Volatile) {
		return false
	}
	lookup := p.scanAccess(scan, slices.Concat(own, all)).lookup
	if lookup == nil || !left.meets(plan.OuterReads(&plan.Scan{RowSlot: plan.NoSlot, Lookup: lookup})) {
		return false
	}
	alone := p.bestAccess(scan, slices.Concat(own, local))
	if alone.unique {
		return false
	}
	const fewRows = 1000
	return len(p.leaders) > 0 || p.rerun || leftRows < fewRows || leftRows*indexJoinCost < p.estimate(scan, nil)*alone.share
}

// hashOutlivesJoin reports whether right can be hashed by its join keys once for
// all the runs of a subquery, where the join would hash it in each.
func (p *planner) hashOutlivesJoin(left slotSet, right plan.Node, conditions []plan.Expr) bool {
	h := p.hashingOf(right, conditions)
	return h != nil && slices.ContainsFunc(h.keys, func(key *comparison) bool { return left.readBy(key.right) })
}

// takeKeys makes hash keys of the equalities between the two sides, and returns
// the other conditions.
func takeKeys(join *plan.Join, left, right slotSet, conditions []plan.Expr) (rest []plan.Expr) {
	for _, condition := range conditions {
		readings := comparisons(condition)
		i := slices.IndexFunc(readings, func(c comparison) bool {
			return c.operator == "=" && !c.list && shareKeys(typeOf(c.left), typeOf(c.right)) &&
				left.readBy(c.left) && !right.readBy(c.left) && right.readBy(c.right) && !left.readBy(c.right)
		})
		if i < 0 || plan.Volatile(condition) {
			rest = append(rest, condition)
			continue
		}
		join.LeftKeys, join.RightKeys = append(join.LeftKeys, readings[i].left), append(join.RightKeys, readings[i].right)
	}
	return rest
}
