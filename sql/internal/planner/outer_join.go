package planner

import (
	"slices"

	"yisql/internal/lang/plan"
)

// reduceOuterJoins turns outer joins into inner ones where the conditions above
// would remove the rows that they add. Claims are the row locks above n.
func reduceOuterJoins(n plan.Node, conditions []plan.Expr, claims []plan.Claim) {
	switch n := n.(type) {
	case *plan.Filter:
		reduceOuterJoins(n.Input, slices.Concat(conditions, plan.Conjuncts(n.Condition)), claims)
	case *plan.Project:
		defined := definitions{}.add(n.Assignments)
		var lowered []plan.Expr
		for _, condition := range conditions {
			if e := defined.lower(condition); e != nil {
				lowered = append(lowered, e)
			}
		}
		reduceOuterJoins(n.Input, lowered, claims)
	case *plan.Sort, *plan.With:
		reduceOuterJoins(plan.Inputs(n)[0], conditions, claims)
	case *plan.LockRows:
		reduceOuterJoins(n.Input, nil, n.Claims)
	case *plan.Join:
		reduceBelow(n, conditions, claims)
	default:
		for _, input := range plan.Inputs(n) {
			reduceOuterJoins(input, nil, nil)
		}
	}
}

func reduceBelow(n *plan.Join, conditions []plan.Expr, claims []plan.Claim) {
	wasOuter := n.Kind != plan.InnerJoin
	reduceJoin(n, conditions)
	on := plan.Conjuncts(n.On)
	switch n.Kind {
	case plan.InnerJoin:
		if wasOuter {
			recheckAlso(claims, on)
		}
		conditions = slices.Concat(conditions, on)
		reduceOuterJoins(n.Left, conditions, claims)
		reduceOuterJoins(n.Right, conditions, claims)
	case plan.LeftJoin:
		reduceOuterJoins(n.Left, conditions, claims)
		reduceOuterJoins(n.Right, on, nil)
	default:
		reduceOuterJoins(n.Left, nil, nil)
		reduceOuterJoins(n.Right, nil, nil)
	}
}

// recheckAlso makes a locked row that has changed meet those of the conditions that read it.
func recheckAlso(claims []plan.Claim, conditions []plan.Expr) {
	for i, claim := range claims {
		own, _ := split(conditions, fillsOf(claim.Scan).readBy)
		claims[i].Recheck = plan.Connect(plan.And, append(plan.Conjuncts(claim.Recheck), own...))
	}
}

func reduceJoin(n *plan.Join, conditions []plan.Expr) {
	if n.Kind == plan.InnerJoin || len(conditions) == 0 {
		return
	}
	if n.Kind == plan.FullJoin {
		switch {
		case anyRejectsNulls(conditions, fillsOf(n.Left)):
			n.Kind = plan.LeftJoin
		case anyRejectsNulls(conditions, fillsOf(n.Right)):
			n.Kind, n.Left, n.Right = plan.LeftJoin, n.Right, n.Left
		}
	}
	if n.Kind == plan.LeftJoin && anyRejectsNulls(conditions, fillsOf(n.Right)) {
		n.Kind = plan.InnerJoin
	}
}

func anyRejectsNulls(conditions []plan.Expr, slots slotSet) bool {
	return slices.ContainsFunc(conditions, func(e plan.Expr) bool { return rejectsNulls(e, slots) })
}

// rejectsNulls reports whether a condition fails when all the slots are NULL.
func rejectsNulls(condition plan.Expr, slots slotSet) bool {
	switch e := condition.(type) {
	case *plan.Logic:
		switch e.Op {
		case plan.And:
			return anyRejectsNulls(e.Args, slots)
		case plan.Or:
			return !slices.ContainsFunc(e.Args, func(arm plan.Expr) bool { return !rejectsNulls(arm, slots) })
		}
		if is, ok := e.Args[0].(*plan.Is); ok {
			return rejectsNulls(&plan.Is{Typed: is.Typed, Arg: is.Arg, Value: is.Value, Negated: !is.Negated}, slots)
		}
		return isNullWith(e.Args[0], slots)
	case *plan.Is:
		// NULL fails IS NOT NULL, IS TRUE and IS FALSE.
		return e.Negated == e.Value.IsNull() && isNullWith(e.Arg, slots)
	case *plan.Quantified:
		// Over an empty array ANY is false rather than NULL, which fails here too.
		return !e.All && isNullWith(e.Test, slots)
	}
	if rows := semiJoinOf(condition); rows != nil {
		inner := newRegion(nil)
		inner.addExisting(rows)
		return anyRejectsNulls(inner.resolved(inner.conditions), slots)
	}
	return isNullWith(condition, slots)
}

func isNullWith(e plan.Expr, slots slotSet) bool {
	return plan.NullWhen(e, func(e plan.Expr) bool {
		c, ok := e.(*plan.Column)
		return ok && slots.has(c.Slot)
	})
}
