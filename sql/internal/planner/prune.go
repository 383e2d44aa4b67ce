package planner

import (
	"slices"

	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// pruner walks down a tree noting which slots are read, and stops operators
// from filling the others. It plans each subquery as it comes to it.
type pruner struct {
	*planner
	needed map[plan.Slot]bool
	seen   map[*plan.Subquery]bool
}

func newPruner(p *planner) *pruner {
	return &pruner{p, map[plan.Slot]bool{}, map[*plan.Subquery]bool{}}
}

func (p *pruner) need(e plan.Expr) {
	plan.Walk(e, func(e plan.Expr) bool {
		switch e := e.(type) {
		case *plan.Column:
			p.needed[e.Slot] = true
		case *plan.Subquery:
			if !p.seen[e] {
				p.seen[e] = true
				e.Input = p.planInner(e.Input, e.Correlated)
				p.need(e.Value)
				p.prune(&e.Input)
			}
		}
		return true
	})
}

func (p *pruner) prune(ref *plan.Node) {
	switch n := (*ref).(type) {
	case *plan.Project:
		n.Assignments = slices.DeleteFunc(n.Assignments, func(a plan.Assignment) bool { return !p.needed[a.Slot] && !plan.Volatile(a.Value) })
		if len(n.Assignments) == 0 {
			*ref = n.Input
			p.prune(ref)
			return
		}
	case *plan.Sort:
		if project, ok := n.Input.(*plan.Project); ok && n.Nearest == nil {
			p.needAll(n)
			p.narrow(project)
		}
	case *plan.With:
		for _, cte := range slices.Backward(n.CTEs) {
			for _, branch := range cte.Branches() {
				for _, e := range branch.Output {
					p.need(e)
				}
				p.prune(&branch.Input)
			}
		}
	}
	p.needAll(*ref)
	// A right side may read the left.
	for _, input := range slices.Backward(plan.InputRefs(*ref)) {
		p.prune(input)
	}
	p.release(*ref)
}

func (p *pruner) needAll(n plan.Node) {
	perRow := false
	switch n := n.(type) {
	case *plan.Scan, *plan.Filter, *plan.Join, *plan.Project, *plan.Sort, *plan.Aggregate:
		perRow = true
	case *plan.Update:
		p.needed[n.Claim.Scan.RowSlot] = true
	case *plan.Delete:
		p.needed[n.Claim.Scan.RowSlot] = true
	case *plan.LockRows:
		for _, claim := range n.Claims {
			p.needed[claim.Scan.RowSlot] = true
		}
	}
	scan, _ := n.(*plan.Scan)
	for _, e := range plan.ExpressionRefs(n) {
		p.need(*e)
		if perRow && (scan == nil || e == &scan.Filter) {
			*e = plan.Rewrite(*e, p.once)
		}
	}
}

// once has a costly value that no row affects, such as a vector made from a
// parameter, computed only once.
func (p *pruner) once(e plan.Expr) plan.Expr {
	switch e := e.(type) {
	case *plan.Array, *plan.Call:
	case *plan.Cast:
		if e.Function == nil {
			return nil
		}
	default:
		return nil
	}
	if typeOf(e).Len > 0 || !isInvariant(e) {
		return nil
	}
	q := &plan.Subquery{Typed: e.Result(), Input: plan.OneRow(), Value: e}
	p.seen[q] = true
	return q
}

// narrow keeps a sort from holding the values that only its keys were made from.
func (p *pruner) narrow(n *plan.Project) {
	wasteful := false
	for _, a := range n.Assignments {
		plan.Walk(a.Value, func(e plan.Expr) bool {
			if c, ok := e.(*plan.Column); ok && c.Type.Len < 0 && !p.needed[c.Slot] {
				wasteful = true
			}
			return true
		})
	}
	if !wasteful {
		return
	}
	n.Narrow = true
	for _, slot := range n.Input.Fills() {
		if p.needed[slot] {
			n.Assignments = append(n.Assignments, plan.Assignment{Slot: slot, Value: &plan.Column{Typed: typed(types.Unknown), Slot: slot}})
		}
	}
}

// release marks the optional outputs of n that nothing reads.
func (p *pruner) release(n plan.Node) {
	switch n := n.(type) {
	case *plan.Scan:
		p.releaseRow(n.Slots, &n.RowSlot)
	case *plan.VirtualScan:
		p.releaseRow(n.Slots, nil)
	case *plan.Insert:
		p.releaseRow(n.Slots, &n.RowSlot)
		if n.OnConflict != nil {
			p.releaseRow(n.OnConflict.Existing, nil)
			p.releaseRow(n.OnConflict.Excluded, nil)
		}
	case *plan.Update:
		p.releaseRow(n.Slots, &n.RowSlot)
	case *plan.Delete:
		p.releaseRow(n.Slots, &n.RowSlot)
	}
}

func (p *pruner) releaseRow(slots []plan.Slot, id *plan.Slot) {
	for i, slot := range slots {
		if !p.needed[slot] {
			slots[i] = plan.NoSlot
		}
	}
	if id != nil && !p.needed[*id] {
		*id = plan.NoSlot
	}
}
