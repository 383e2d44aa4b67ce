package planner

import (
	"slices"

	"yisql/internal/lang/plan"
)

// maxReordered is the most inputs whose order is chosen. More join as written.
const maxReordered = 32

// joinSet is a tree of inner joins, taken apart.
type joinSet struct {
	inputs     []*joinInput
	conditions []joinCondition
	// volatile conditions wait for the whole joined row.
	volatile []plan.Expr
	owner    map[plan.Slot]*joinInput
}

type joinInput struct {
	node plan.Node
	// needs are the inputs that it refers to laterally.
	needs []*joinInput
}

type joinCondition struct {
	plan.Expr
	needs []*joinInput
}

func newJoinSet(n plan.Node, conditions []plan.Expr) *joinSet {
	s := &joinSet{owner: map[plan.Slot]*joinInput{}}
	conditions = append(s.gather(n), conditions...)
	if len(s.inputs) == 0 {
		s.inputs = []*joinInput{{node: plan.OneRow()}}
	}
	for _, input := range s.inputs {
		for _, slot := range input.node.Fills() {
			s.owner[slot] = input
		}
	}
	for _, input := range s.inputs {
		input.needs = s.owners(plan.OuterReads(input.node))
	}
	s.volatile, conditions = split(conditions, plan.Volatile)
	for _, e := range conditions {
		s.conditions = append(s.conditions, joinCondition{e, s.owners(plan.Reads(e))})
	}
	return s
}

// gather adds the inputs below n, and returns the conditions among them.
func (s *joinSet) gather(n plan.Node) []plan.Expr {
	switch n := n.(type) {
	case *plan.Join:
		if isReorderable(n) {
			return slices.Concat(s.gather(n.Left), s.gather(n.Right), plan.Conjuncts(n.On))
		}
	case *plan.Filter:
		if !plan.Volatile(n.Condition) && !isNeverTrue(n.Condition) {
			return append(s.gather(n.Input), plan.Conjuncts(n.Condition)...)
		}
	}
	if !plan.IsOneRow(n) {
		s.inputs = append(s.inputs, &joinInput{node: n})
	}
	return nil
}

func (s *joinSet) owners(slots []plan.Slot) (inputs []*joinInput) {
	for _, slot := range slots {
		if input := s.owner[slot]; input != nil && !slices.Contains(inputs, input) {
			inputs = append(inputs, input)
		}
	}
	return inputs
}

func within(needs, have []*joinInput) bool {
	return !slices.ContainsFunc(needs, func(input *joinInput) bool { return !slices.Contains(have, input) })
}

// decidable returns the conditions that the inputs suffice for.
func (s *joinSet) decidable(inputs ...*joinInput) (conditions []plan.Expr) {
	for _, c := range s.conditions {
		if within(c.needs, inputs) {
			conditions = append(conditions, c.Expr)
		}
	}
	return conditions
}

// take is decidable, and removes those conditions from the set.
func (s *joinSet) take(inputs []*joinInput) []plan.Expr {
	conditions := s.decidable(inputs...)
	s.conditions = slices.DeleteFunc(s.conditions, func(c joinCondition) bool { return within(c.needs, inputs) })
	return conditions
}

// linked reports whether a condition ties input to some of the others, and to no more.
func (s *joinSet) linked(input *joinInput, others []*joinInput) bool {
	all := append(slices.Clip(others), input)
	return len(input.needs) > 0 || slices.ContainsFunc(s.conditions, func(c joinCondition) bool {
		return len(c.needs) > 1 && slices.Contains(c.needs, input) && within(c.needs, all)
	})
}

// orderJoins starts with the smallest input, and goes on with whichever one
// multiplies the rows least.
func (p *planner) orderJoins(s *joinSet) plan.Node {
	var joined []*joinInput
	var node plan.Node
	var rows float64
	for len(joined) < len(s.inputs) {
		next := p.nextInput(s, joined)
		joined = append(joined, next)
		conditions := s.take(joined)
		factor := p.estimate(next.node, conditions)
		if node == nil {
			node, rows = p.place(next.node, conditions, demand{}), factor
		} else {
			node, rows = p.attach(plan.InnerJoin, node, rows, next.node, conditions), max(rows, 1)*max(factor, 1)
		}
	}
	return filtered(node, s.volatile)
}

func (p *planner) nextInput(s *joinSet, joined []*joinInput) (best *joinInput) {
	for _, leader := range p.leaders {
		if input := s.owner[leader.RowSlot]; input != nil && len(joined) == 0 {
			return input
		}
	}
	var bestRows float64
	bestLinked := false
	for _, input := range s.inputs {
		if slices.Contains(joined, input) || !within(input.needs, joined) {
			continue
		}
		if len(s.inputs) > maxReordered {
			return input
		}
		conditions := s.decidable(append(slices.Clip(joined), input)...)
		rows := p.estimate(input.node, conditions)
		linked := rows <= 1 || s.linked(input, joined) || p.rerun && len(joined) == 0 && p.startsNarrow(input.node, conditions)
		if best == nil || linked && !bestLinked || linked == bestLinked && rows < bestRows {
			best, bestRows, bestLinked = input, rows, linked
		}
	}
	return best
}

// startsNarrow reports whether n is anything but a table that must be read whole.
// A tree that runs many times, or under a budget, cannot afford to start with one.
func (p *planner) startsNarrow(n plan.Node, conditions []plan.Expr) bool {
	scan, own := plainScan(n)
	if scan == nil {
		return true
	}
	conditions = slices.Concat(own, conditions)
	return p.bestAccess(scan, conditions).share <= listShare || slices.ContainsFunc(conditions, func(e plan.Expr) bool {
		return keyOf(e, fillsOf(scan)) != nil || p.isIndexedOr(scan, e)
	})
}

// tree joins some of the inputs again, under the conditions that need only those in have.
func (s *joinSet) tree(inputs, have []*joinInput) plan.Node {
	node := inputs[0].node
	for _, input := range inputs[1:] {
		node = &plan.Join{Left: node, Right: input.node}
	}
	return plan.Filtered(node, s.take(have)...)
}
