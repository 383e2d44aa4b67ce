package planner

import (
	"slices"

	"yisql/internal/lang/plan"
)

// survey is what a sort can see of its input, down through the operators that
// pass rows on in order.
type survey struct {
	fills   slotSet
	defined definitions
	// conditions hold for every row that reaches the sort.
	conditions []plan.Expr
	// paths lead to the scans that could give the whole input its order.
	paths []path
	// groupings could too, by the nearest row of each group.
	groupings []grouping
}

type path struct {
	scan *plan.Scan
	// sorts are on the way, and have no purpose once the scan leads.
	sorts  []*plan.Node
	joined bool
}

func surveyOf(input *plan.Node, conditions []plan.Expr) *survey {
	s := &survey{fills: fillsOf(*input), defined: definitions{}, conditions: slices.Clone(conditions)}
	s.visit(input, path{})
	for i, condition := range s.conditions {
		s.conditions[i] = s.resolve(condition)
	}
	return s
}

func (s *survey) visit(ref *plan.Node, way path) {
	if way.joined && s.isLateral(*ref) {
		return
	}
	switch n := (*ref).(type) {
	case *plan.Scan:
		way.scan = n
		s.conditions = append(s.conditions, policyOf(n)...)
		s.paths = append(s.paths, way)
	case *plan.Filter:
		s.conditions = append(s.conditions, plan.Conjuncts(n.Condition)...)
		s.visit(&n.Input, way)
	case *plan.Project:
		s.defined.add(n.Assignments)
		s.visit(&n.Input, way)
	case *plan.Aggregate, *plan.Unique:
		s.groupings = append(s.groupings, grouping{ref, way.sorts})
	case *plan.With:
		s.visit(&n.Input, way)
	case *plan.Sort:
		way.sorts = append(slices.Clip(way.sorts), ref)
		s.visit(&n.Input, way)
	case *plan.Join:
		way.joined = true
		if n.Kind == plan.FullJoin {
			return
		}
		s.visit(&n.Left, way)
		if isReorderable(n) {
			s.conditions = append(s.conditions, plan.Conjuncts(n.On)...)
			s.visit(&n.Right, way)
		}
	}
}

// isLateral reports whether n stays in one piece and needs another input to run first.
func (s *survey) isLateral(n plan.Node) bool {
	if join, ok := n.(*plan.Join); ok && isReorderable(join) {
		return false
	}
	return s.fills.meets(plan.OuterReads(n))
}

// resolve writes out the slots in e that are computed on the way.
func (s *survey) resolve(e plan.Expr) plan.Expr {
	for {
		expanded := s.defined.expand(e)
		if expanded == e || size(expanded) > maxLowered && size(e) <= maxLowered {
			return e
		}
		e = expanded
		if size(e) > maxLowered {
			return e
		}
	}
}

// conditionsOn returns the conditions that need no row but that of scan.
func (s *survey) conditionsOn(scan *plan.Scan) []plan.Expr {
	own := fillsOf(scan)
	return slices.DeleteFunc(slices.Clone(s.conditions), func(e plan.Expr) bool {
		return slices.ContainsFunc(plan.Reads(e), func(slot plan.Slot) bool { return s.fills.has(slot) && !own.has(slot) })
	})
}
