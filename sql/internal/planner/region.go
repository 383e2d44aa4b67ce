package planner

import (
	"maps"
	"slices"

	"yisql/internal/lang/plan"
)

// region is what a row of one scan must join with to reach the result: other
// inputs, and conditions on it and them. It may leave out any of either, and so
// let too many rows through, but never too few.
type region struct {
	scan       *plan.Scan
	inputs     []plan.Node
	conditions []plan.Expr
	// optional are left joins, whose right sides count once a condition needs them.
	optional []*plan.Join
	// ctes are those whose scope does not reach the scan.
	ctes    []*plan.CTE
	defined definitions
	// fills are the slots, other than the scan's, that hold nothing while it runs.
	fills slotSet
}

func newRegion(scan *plan.Scan) *region { return &region{scan: scan, defined: definitions{}} }

func (r *region) clone() *region {
	return &region{
		r.scan, slices.Clone(r.inputs), slices.Clone(r.conditions), slices.Clone(r.optional),
		slices.Clone(r.ctes), maps.Clone(r.defined), slices.Clone(r.fills),
	}
}

// add takes a tree apart.
func (r *region) add(n plan.Node) {
	switch n := n.(type) {
	case *plan.Filter:
		r.add(n.Input)
		r.require(n.Condition)
	case *plan.Project:
		r.add(n.Input)
		r.defined.add(n.Assignments)
		for _, a := range n.Assignments {
			r.fill(a.Slot)
		}
	case *plan.Sort, *plan.Unique:
		r.add(plan.Inputs(n)[0])
	case *plan.With:
		if r.scan == nil || !fillsOf(n).has(r.scan.RowSlot) {
			r.ctes = append(r.ctes, n.CTEs...)
		}
		r.add(n.Input)
	case *plan.Join:
		r.addJoin(n)
	default:
		r.addInput(n)
	}
}

func (r *region) addInput(n plan.Node) {
	if n != plan.Node(r.scan) && !plan.IsOneRow(n) {
		r.inputs = append(r.inputs, n)
		r.fill(n.Fills()...)
	}
}

func (r *region) addJoin(n *plan.Join) {
	if n.Kind == plan.FullJoin {
		r.addInput(n)
		return
	}
	r.add(n.Left)
	if isReorderable(n) {
		r.add(n.Right)
		r.require(n.On)
		return
	}
	r.fill(n.Right.Fills()...)
	if !n.Fixed {
		r.optional = append(r.optional, n)
	}
}

// addExisting adds a tree of which it matters only whether it has a row.
func (r *region) addExisting(n plan.Node) {
	if limit, ok := n.(*plan.Limit); ok && !limit.Barrier {
		n = limit.Input
	}
	r.add(n)
}

func (r *region) fill(slots ...plan.Slot) {
	r.fills = append(r.fills, slots...)
	slices.Sort(r.fills)
}

func (r *region) require(condition plan.Expr) {
	r.conditions = append(r.conditions, plan.Conjuncts(condition)...)
}

// resolved returns those of the conditions that may be tested a second time, in
// terms of the inputs' own slots.
func (r *region) resolved(conditions []plan.Expr) (usable []plan.Expr) {
	writer := survey{defined: r.defined}
	for _, condition := range conditions {
		for _, e := range plan.Conjuncts(simplify(writer.resolve(condition))) {
			// A subquery might read one of the CTEs, outside its scope.
			if !plan.Volatile(e) && !isTrue(e) && (len(r.ctes) == 0 || !plan.HasSubquery(e)) {
				usable = append(usable, e)
			}
		}
	}
	return usable
}

// settle resolves the conditions after the first few, takes in the optional
// inputs that they need, and returns them.
func (r *region) settle(first int) []plan.Expr {
	for {
		r.conditions = append(r.conditions[:first], r.resolved(r.conditions[first:])...)
		i := slices.IndexFunc(r.optional, func(n *plan.Join) bool { return anyRejectsNulls(r.conditions[first:], fillsOf(n.Right)) })
		if i < 0 {
			return r.conditions[first:]
		}
		join := r.optional[i]
		r.optional = slices.Delete(r.optional, i, i+1)
		r.add(join.Right)
		r.require(join.On)
	}
}

// partner is a set of a region's inputs that join each other without the scan.
type partner struct {
	inputs []plan.Node
	fills  slotSet
	// local conditions do not read the scan, and links do.
	local, links []plan.Expr
}

// partners groups the inputs that can be copied.
func (r *region) partners() (all []*partner) {
	own := fillsOf(r.scan)
	// merge unites the partners that fill the slots, unless none fills one of them.
	merge := func(slots []plan.Slot) (*partner, bool) {
		merged := &partner{}
		read, rest := split(all, func(p *partner) bool { return p.fills.meets(slots) })
		for _, p := range read {
			merged.inputs, merged.fills = append(merged.inputs, p.inputs...), append(merged.fills, p.fills...)
		}
		slices.Sort(merged.fills)
		if own.meets(slots) || !r.supplies(merged, slots) {
			return nil, false
		}
		all = append(rest, merged)
		return merged, true
	}
	for _, input := range r.inputs {
		if !canCopy(input) {
			continue
		}
		if p, ok := merge(plan.OuterReads(input)); ok {
			p.inputs, p.fills = append(p.inputs, input), append(p.fills, input.Fills()...)
			slices.Sort(p.fills)
		}
	}
	conditions, _ := split(r.conditions, func(e plan.Expr) bool {
		return r.fills.readBy(e) && canCopy(plan.Filtered(plan.OneRow(), e))
	})
	for _, e := range conditions {
		if !isOr(e) {
			merge(plan.Reads(e))
		}
	}
	for _, p := range all {
		within, _ := split(conditions, func(e plan.Expr) bool { return r.supplies(p, plan.Reads(e)) })
		p.links, p.local = split(within, own.readBy)
	}
	return all
}

// supplies reports whether p fills all of the region's slots among those given.
func (r *region) supplies(p *partner, slots []plan.Slot) bool {
	return !slices.ContainsFunc(slots, func(slot plan.Slot) bool { return r.fills.has(slot) && !p.fills.has(slot) })
}

// rows joins a partner's inputs under conditions. They are not copied yet.
func (r *region) rows(p *partner, conditions []plan.Expr) plan.Node {
	node := p.inputs[0]
	for _, input := range p.inputs[1:] {
		node = &plan.Join{Left: node, Right: input}
	}
	node = plan.Filtered(node, conditions...)
	if len(r.ctes) > 0 {
		node = &plan.With{Input: node, CTEs: r.ctes}
	}
	return node
}

func canCopy(n plan.Node) bool {
	trial := plan.NewCopier(func() plan.Slot { return 0 })
	trial.Node(n)
	return !trial.Refused()
}

func isOr(e plan.Expr) bool {
	logic, ok := e.(*plan.Logic)
	return ok && logic.Op == plan.Or
}
