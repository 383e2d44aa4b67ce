package planner

import (
	"slices"

	"yisql/internal/lang/plan"
)

func (p *planner) placeFilter(n *plan.Filter, conditions []plan.Expr, want demand) plan.Node {
	own := slices.DeleteFunc(plan.Conjuncts(n.Condition), isTrue)
	if slices.ContainsFunc(own, isNeverTrue) {
		return &plan.Limit{Input: p.place(n.Input, nil, demand{}), Bounds: plan.Bounds{Count: bigint(0)}}
	}
	if scan, ok := n.Input.(*plan.Scan); ok {
		return p.placeScan(scan, append(own, conditions...))
	}
	volatile, movable := split(own, plan.Volatile)
	if len(volatile) > 0 {
		// The outer conditions must not see rows that these would have removed.
		return filtered(p.place(n.Input, movable, demand{}), append(volatile, conditions...))
	}
	return p.place(n.Input, append(movable, conditions...), want)
}

// definitions gives the expressions that slots hold.
type definitions map[plan.Slot]plan.Expr

func (d definitions) add(assignments []plan.Assignment) definitions {
	for _, a := range assignments {
		d[a.Slot] = a.Value
	}
	return d
}

// expand writes out in e those definitions that may be repeated.
func (d definitions) expand(e plan.Expr) plan.Expr {
	if len(d) == 0 {
		return e
	}
	return plan.Rewrite(e, func(e plan.Expr) plan.Expr {
		if c, ok := e.(*plan.Column); ok && d[c.Slot] != nil && plan.Repeatable(d[c.Slot]) {
			return d[c.Slot]
		}
		return nil
	})
}

// lower restates a condition without the defined slots, or returns nil.
func (d definitions) lower(condition plan.Expr) plan.Expr {
	isDefined := func(s plan.Slot) bool { return d[s] != nil }
	if !slices.ContainsFunc(plan.Reads(condition), isDefined) {
		return condition
	}
	lowered := d.expand(condition)
	if slices.ContainsFunc(plan.Reads(lowered), isDefined) || size(lowered) > maxLowered {
		return nil
	}
	return lowered
}

// maxLowered stops a condition from growing with every layer that it passes.
const maxLowered = 1000

func size(e plan.Expr) (parts int) {
	plan.Walk(e, func(plan.Expr) bool {
		parts++
		return parts <= maxLowered
	})
	return parts
}

func (p *planner) placeProject(n *plan.Project, conditions []plan.Expr, want demand) plan.Node {
	defined := definitions{}.add(n.Assignments)
	volatile := slices.ContainsFunc(n.Assignments, func(a plan.Assignment) bool { return plan.Volatile(a.Value) })
	var below, above []plan.Expr
	for _, condition := range conditions {
		if lowered := defined.lower(condition); lowered != nil && !volatile {
			below = append(below, lowered)
		} else {
			above, want = append(above, condition), demand{}
		}
	}
	n.Input = p.place(n.Input, below, want)
	return filtered(n, above)
}

func (p *planner) placeAggregate(n *plan.Aggregate, conditions []plan.Expr) plan.Node {
	computed := slices.DeleteFunc(fillsOf(n), func(slot plan.Slot) bool {
		return slices.ContainsFunc(n.Groups, func(group plan.Assignment) bool {
			c, ok := group.Value.(*plan.Column)
			return ok && c.Slot == slot && group.Slot == slot
		})
	})
	above, below := split(conditions, func(e plan.Expr) bool { return len(n.Groups) == 0 || computed.readBy(e) })
	n.Input = p.place(p.firstRowOnly(n), below, demand{})
	return filtered(n, above)
}

// firstRowOnly returns the input of an aggregate. For a lone min or max that a
// b-tree can answer, that is the one row that matters.
func (p *planner) firstRowOnly(n *plan.Aggregate) plan.Node {
	if len(n.Groups) > 0 || len(n.Aggregates) != 1 || n.Aggregates[0].Filter != nil {
		return n.Input
	}
	call := n.Aggregates[0].Call
	scan, conditions := plainScan(n.Input)
	if name := call.Function.Name; name != "min" && name != "max" || scan == nil {
		return n.Input
	}
	last := call.Function.Name == "max"
	keys := []plan.SortKey{{Value: call.Args[0], Descending: last, NullsFirst: last}}
	if p.orderedLookup(scan, conditions, keys, true) == nil {
		return n.Input
	}
	present := &plan.Is{Typed: plan.Boolean, Arg: call.Args[0], Negated: true}
	return &plan.Limit{Input: &plan.Sort{Input: plan.Filtered(n.Input, present), Keys: keys}, Bounds: plan.Bounds{Count: bigint(1)}}
}

// plainScan returns the scan that n filters and projects, if that is all it does.
func plainScan(n plan.Node) (*plan.Scan, []plan.Expr) {
	switch n := n.(type) {
	case *plan.Scan:
		return n, policyOf(n)
	case *plan.Filter:
		scan, conditions := plainScan(n.Input)
		return scan, append(conditions, plan.Conjuncts(n.Condition)...)
	case *plan.Project:
		if !slices.ContainsFunc(n.Assignments, func(a plan.Assignment) bool { return plan.Volatile(a.Value) }) {
			return plainScan(n.Input)
		}
	}
	return nil, nil
}

// outputsOf defines the slots of a set operation as one of its branches fills them.
func outputsOf(n *plan.SetOperation, branch plan.Branch) definitions {
	defined := definitions{}
	for i, slot := range n.Slots {
		defined[slot] = branch.Output[i]
	}
	return defined
}

func (p *planner) placeSetOperation(n *plan.SetOperation, conditions []plan.Expr) plan.Node {
	below := make([][]plan.Expr, len(n.Branches))
	var above []plan.Expr
	for _, condition := range conditions {
		var lowered []plan.Expr
		for _, branch := range n.Branches {
			lowered = append(lowered, outputsOf(n, branch).lower(condition))
		}
		if slices.Contains(lowered, nil) {
			above = append(above, condition)
			continue
		}
		for i := range below {
			below[i] = append(below[i], lowered[i])
		}
	}
	for i := range n.Branches {
		n.Branches[i].Input = p.place(n.Branches[i].Input, below[i], demand{})
	}
	return filtered(n, above)
}
