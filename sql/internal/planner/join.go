package planner

import (
	"slices"

	"yisql/internal/lang/plan"
)

func (p *planner) placeJoin(n *plan.Join, conditions []plan.Expr) plan.Node {
	right := fillsOf(n.Right)
	if n.Kind == plan.LeftJoin && slices.ContainsFunc(conditions, func(e plan.Expr) bool { return rejectsNulls(e, right) }) {
		n.Kind = plan.InnerJoin
	}
	if isReorderable(n) {
		return p.orderJoins(newJoinSet(n, conditions))
	}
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

// rejectsNulls reports whether a condition fails when all the slots are NULL.
func rejectsNulls(condition plan.Expr, slots slotSet) bool {
	if is, ok := condition.(*plan.Is); ok && isNotNull(is) {
		condition = is.Arg
	} else if q, ok := condition.(*plan.Quantified); ok && !q.All {
		// Over an empty array it is false rather than NULL, which fails here too.
		condition = q.Test
	}
	return plan.NullWhen(condition, func(e plan.Expr) bool {
		c, ok := e.(*plan.Column)
		return ok && slots.has(c.Slot)
	})
}

// indexJoinCost is the cost of one index lookup, in rows hashed.
const indexJoinCost = 4

// attach joins a right side, yet to be placed, to a finished left one.
func (p *planner) attach(kind plan.JoinKind, left plan.Node, leftRows float64, right plan.Node, conditions []plan.Expr) plan.Node {
	join := &plan.Join{Kind: kind, Left: left}
	leftSlots, rightSlots := fillsOf(left), fillsOf(right)
	volatile, conditions := split(conditions, plan.Volatile)
	crossing, local := split(conditions, leftSlots.readBy)

	if leftRows <= 1 || leftSlots.meets(plan.OuterReads(right)) || p.lookupPays(leftRows, leftSlots, right, local, conditions) {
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
	lookup := p.bestAccess(scan, slices.Concat(own, all)).lookup
	if lookup == nil || !left.meets(plan.OuterReads(&plan.Scan{RowSlot: plan.NoSlot, Lookup: lookup})) {
		return false
	}
	alone := p.bestAccess(scan, slices.Concat(own, local))
	if alone.unique {
		return false
	}
	const fewRows = 1000
	return len(p.leaders) > 0 || leftRows < fewRows || leftRows*indexJoinCost < p.estimate(scan, nil)*alone.share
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
