package operator

import (
	"fmt"
	"math"

	"yisql/internal/lang/plan"
	"yisql/internal/store/index/graph"
	"yisql/vecindex"
)

// keyFilter computes, for one execution, what a graph is to test of its filter columns.
type keyFilter func() (vecindex.Filter, error)

func (p *Program) newKeyFilter(scan *plan.Scan, c *plan.KeyCondition) keyFilter {
	switch {
	case c == nil:
		return nil
	case c.Test == plan.AllOperands || c.Test == plan.AnyOperand:
		return p.newKeyConnective(scan, c)
	}
	value := p.frame.Compile(c.Value)
	return func() (vecindex.Filter, error) {
		v, err := value()
		if isDataError(err) {
			// A condition that the index does not see may guard it. If not, the scan's filter fails.
			return graph.Constant(true), nil
		}
		if err != nil {
			return vecindex.Filter{}, err
		}
		switch c.Test {
		case plan.KeyIsNull:
			return graph.IsNull(c.Key), nil
		case plan.KeyIsNotNull:
			return graph.IsNotNull(c.Key), nil
		case plan.KeyCompares:
			return graph.Compares(c.Key, c.Operator, c.Value.Result().Type, v), nil
		case plan.KeyOverlaps:
			return graph.Overlaps(c.Key, c.Value.Result().Type, v), nil
		case plan.KeyContains:
			return graph.Contains(c.Key, c.Value.Result().Type, v), nil
		}
		return graph.Constant(!v.IsNull() && v.Bool()), nil
	}
}

// newKeyConnective stops at an operand that decides.
func (p *Program) newKeyConnective(scan *plan.Scan, c *plan.KeyCondition) keyFilter {
	operands := make([]keyFilter, len(c.Operands))
	for i, operand := range c.Operands {
		operands[i] = p.newKeyFilter(scan, operand)
	}
	decisive := c.Test == plan.AnyOperand
	return func() (vecindex.Filter, error) {
		joined := graph.Constant(!decisive)
		for _, operand := range operands {
			f, err := operand()
			if err != nil || graph.IsConstant(f, decisive) {
				return f, err
			}
			joined = graph.Join(scan.Catalog, scan.Nearest.Index, joined, f)
		}
		if len(joined.Operands) == 1 {
			return joined.Operands[0], nil
		}
		return joined, nil
	}
}

// search begins to read the graph's stream, among the rows that its filter columns admit.
func (n *nearest) search() error {
	filter := graph.Constant(true)
	if n.keyFilter != nil {
		var err error
		filter, err = n.keyFilter()
		if err != nil {
			return err
		}
	}
	if graph.IsConstant(filter, true) {
		n.begin(walking, n.graph.Search(n.p.ctx, n.raw, n.hint(), n.p.Width))
		return nil
	}
	n.begin(walking, n.graph.SearchWhere(n.p.ctx, n.raw, n.hint(), n.p.Width, filter))
	n.reason = reason{cause: keysTested, choice: n.stream.Choice()}
	return nil
}

// mostLeft is how many more candidates the walk can yield, as far as is known.
func (n *nearest) mostLeft() float64 {
	if n.reason.cause != keysTested {
		return math.Inf(1)
	}
	return float64(max(0, int64(n.reason.choice.Matches)-n.seen))
}

// describeStrategy tells apart the ways in which a graph serves its filter columns.
func (n *nearest) describeStrategy() string {
	switch choice := n.reason.choice; {
	case n.reason.cause != keysTested:
		return n.strategy.String()
	case !choice.Walked || choice.ScoredRest:
		return scoring.String()
	case choice.WithinValue > 0:
		return "walk within a value"
	}
	return "filtered walk"
}

func describeChoice(c vecindex.Choice) string {
	matches := fmt.Sprintf("%d entries match the filter columns", c.Matches)
	if !c.Exact {
		matches = "about " + matches
	}
	switch {
	case c.ScoredRest:
		return matches + ", and a wide enough walk among them would cost more"
	case c.Walked:
		return fmt.Sprintf("%s, and only up to %d cost less than a walk", matches, c.MostScored)
	}
	return fmt.Sprintf("%s, and up to %d cost less than a walk", matches, c.MostScored)
}
