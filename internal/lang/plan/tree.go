package plan

import "slices"

// Inputs lists the operators directly below n. Those of a subquery or a CTE
// are not among them.
func Inputs(n Node) []Node {
	var inputs []Node
	for _, input := range InputRefs(n) {
		inputs = append(inputs, *input)
	}
	return inputs
}

// InputRefs points at the Inputs of n, for the planner to replace them.
func InputRefs(n Node) []*Node {
	switch n := n.(type) {
	case *Filter:
		return []*Node{&n.Input}
	case *Project:
		return []*Node{&n.Input}
	case *Join:
		return []*Node{&n.Left, &n.Right}
	case *Hashed:
		return []*Node{&n.Input}
	case *Sort:
		return []*Node{&n.Input}
	case *Limit:
		return []*Node{&n.Input}
	case *Unique:
		return []*Node{&n.Input}
	case *Aggregate:
		return []*Node{&n.Input}
	case *Window:
		return []*Node{&n.Input}
	case *With:
		return []*Node{&n.Input}
	case *Insert:
		return []*Node{&n.Input}
	case *Update:
		return []*Node{&n.Input}
	case *Delete:
		return []*Node{&n.Input}
	case *LockRows:
		return []*Node{&n.Input}
	case *SetOperation:
		inputs := make([]*Node, len(n.Branches))
		for i := range n.Branches {
			inputs[i] = &n.Branches[i].Input
		}
		return inputs
	}
	return nil
}

// Expressions lists what n itself evaluates. It leaves out Nearest.Exact, and
// the bounds that a Sort or a Nearest borrows from the Limit above.
func Expressions(n Node) []Expr {
	var all []Expr
	for _, e := range ExpressionRefs(n) {
		all = append(all, *e)
	}
	return all
}

// ExpressionRefs points at the Expressions of n, for the planner to replace them.
func ExpressionRefs(n Node) []*Expr {
	return slices.DeleteFunc(optionalExpressions(n), func(e *Expr) bool { return *e == nil })
}

func optionalExpressions(n Node) (all []*Expr) {
	switch n := n.(type) {
	case *Scan:
		return n.expressions()
	case *Values:
		return refs(n.Rows...)
	case *FunctionScan:
		for i := range n.Functions {
			all = append(all, &n.Functions[i].Call)
		}
	case *Filter:
		return []*Expr{&n.Condition}
	case *Project:
		return assignmentRefs(n.Assignments)
	case *Join:
		return append(refs(n.LeftKeys, n.RightKeys), &n.On)
	case *Hashed:
		return refs(n.Keys, n.Probes)
	case *Sort:
		return keyRefs(n.Keys)
	case *Limit:
		return []*Expr{&n.Count, &n.Offset}
	case *Unique:
		return refs(n.Keys)
	case *Aggregate:
		return append(assignmentRefs(n.Groups), callRefs(n.Aggregates)...)
	case *Window:
		return slices.Concat(refs(n.Partition), keyRefs(n.Order), callRefs(n.Functions))
	case *SetOperation:
		for _, branch := range n.Branches {
			all = append(all, refs(branch.Output)...)
		}
	case *Insert:
		if c := n.OnConflict; c != nil {
			return slices.Concat(refs(n.Values, c.Set), []*Expr{&c.Where}, n.Checks.expressions())
		}
		return append(refs(n.Values), n.Checks.expressions()...)
	case *Update:
		return slices.Concat(refs(n.Set), []*Expr{&n.Claim.Recheck}, n.Checks.expressions())
	case *Delete:
		return []*Expr{&n.Claim.Recheck}
	case *LockRows:
		for i := range n.Claims {
			all = append(all, &n.Claims[i].Recheck)
		}
	}
	return all
}

func (n *Scan) expressions() []*Expr {
	all := []*Expr{&n.Filter, &n.Policy}
	if n.Lookup != nil {
		all = append(all, n.Lookup.Operands()...)
	}
	all = append(all, n.Listing.expressions()...)
	if n.Nearest != nil {
		all = append(all, &n.Nearest.Query, &n.Nearest.Within)
		all = n.Nearest.Condition.appendExpressions(all)
	}
	return all
}

func assignmentRefs(assignments []Assignment) (all []*Expr) {
	for i := range assignments {
		all = append(all, &assignments[i].Value)
	}
	return all
}

func keyRefs(keys []SortKey) (all []*Expr) {
	for i := range keys {
		all = append(all, &keys[i].Value)
	}
	return all
}

func callRefs(calls []AggregateCall) (all []*Expr) {
	for i := range calls {
		all = append(all, refs(calls[i].Call.Args)...)
		all = append(all, keyRefs(calls[i].Order)...)
		all = append(all, &calls[i].Filter)
		if frame := calls[i].Frame; frame != nil {
			all = append(all, &frame.Start.Offset, &frame.End.Offset)
		}
	}
	return all
}

// Branches returns the Body and, if there is one, the Step.
func (c *CTE) Branches() []*Branch {
	if c.Step == nil {
		return []*Branch{&c.Body}
	}
	return []*Branch{&c.Body, c.Step}
}
