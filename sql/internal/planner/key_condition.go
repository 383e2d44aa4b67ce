package planner

import (
	"slices"

	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// filterKeys reads conditions as tests of a graph index's filter columns.
type filterKeys struct {
	keys []plan.Expr // the index's, the vector first
	own  func(plan.Expr) bool
}

func filterKeysOf(rule plan.IndexRule, scan *plan.Scan) filterKeys {
	return filterKeys{rule.Keys, fillsOf(scan).readBy}
}

// placeKeyCondition hands a nearest scan's index what it can test of the conditions.
// It returns those for which another index is still worth asking.
func (p *planner) placeKeyCondition(scan *plan.Scan, conditions []plan.Expr) []plan.Expr {
	if scan.Nearest == nil || len(scan.Nearest.Index.Keys) == 1 {
		return conditions
	}
	var served []plan.Expr
	for _, rule := range p.indexes(scan, conditions) {
		if rule.Index == scan.Nearest.Index {
			f := filterKeysOf(rule, scan)
			served = f.served(conditions)
			scan.Nearest.Condition = f.connective(plan.And, served)
		}
	}
	if p.bestAccess(scan, conditions).share < p.bestAccess(scan, served).share {
		return conditions // its leading key may be a filter column, but it knows more
	}
	return slices.DeleteFunc(slices.Clone(conditions), func(e plan.Expr) bool { return slices.Contains(served, e) })
}

// served returns the conditions on the row that the index can test, at least in part.
func (f filterKeys) served(conditions []plan.Expr) []plan.Expr {
	return slices.DeleteFunc(slices.Clone(conditions), func(e plan.Expr) bool {
		return len(f.keys) == 1 || !f.own(e) || f.condition(e) == nil
	})
}

// condition returns a test that every row passes for which e is true, or nil.
func (f filterKeys) condition(e plan.Expr) *plan.KeyCondition {
	if logic, ok := e.(*plan.Logic); ok && logic.Op != plan.Not {
		return f.connective(logic.Op, logic.Args)
	}
	c := f.leaf(e)
	if c != nil {
		c.Source = e
	}
	return c
}

func (f filterKeys) connective(op plan.LogicOp, args []plan.Expr) *plan.KeyCondition {
	c := &plan.KeyCondition{Test: plan.AllOperands}
	if op == plan.Or {
		c.Test = plan.AnyOperand
	}
	var sources []plan.Expr
	for _, arg := range args {
		operand := f.condition(arg)
		if operand == nil && op == plan.Or {
			return nil
		}
		if operand != nil {
			c.Operands, sources = append(c.Operands, operand), append(sources, operand.Source)
		}
	}
	if len(sources) == 0 {
		return nil
	}
	c.Source = plan.Connect(op, sources)
	return c
}

func (f filterKeys) leaf(e plan.Expr) *plan.KeyCondition {
	if f.isKnown(e) {
		return &plan.KeyCondition{Test: plan.ValueIsTrue, Value: e}
	}
	for _, c := range comparisons(e) {
		if found := f.comparison(c); found != nil {
			return found
		}
	}
	switch e := e.(type) {
	case *plan.Is:
		return f.is(e)
	case *plan.Logic:
		return f.comparison(comparison{left: e.Args[0], operator: "=", right: boolean(false)})
	case *plan.Call:
		if found := f.arrayOperator(e); found != nil {
			return found
		}
	}
	return f.comparison(comparison{left: e, operator: "=", right: boolean(true)})
}

// isKnown reports whether e can be computed before the scan starts.
func (f filterKeys) isKnown(e plan.Expr) bool { return !f.own(e) && !plan.Volatile(e) }

// position returns that of the filter column that e is, or 0.
func (f filterKeys) position(e plan.Expr) int {
	return 1 + slices.IndexFunc(f.keys[1:], func(key plan.Expr) bool { return sameKey(e, key) })
}

func (f filterKeys) comparison(c comparison) *plan.KeyCondition {
	if !shareKeys(typeOf(c.left), c.valueType()) || typeOf(c.left).IsArray() {
		return nil
	}
	left, right := f.position(c.left), f.position(c.right)
	switch {
	case left > 0 && f.isKnown(c.right) && c.list:
		return &plan.KeyCondition{Test: plan.KeyOverlaps, Key: left, Value: c.right}
	case left > 0 && f.isKnown(c.right):
		return &plan.KeyCondition{Test: plan.KeyCompares, Key: left, Operator: c.operator, Value: c.right}
	case right > 0 && f.isKnown(c.left) && c.list:
		return &plan.KeyCondition{Test: plan.KeyCompares, Key: right, Operator: "=", Value: c.left}
	}
	return nil
}

func (f filterKeys) is(e *plan.Is) *plan.KeyCondition {
	key := f.position(e.Arg)
	switch {
	case key == 0:
	case e.Value.IsNull() && !e.Negated:
		return &plan.KeyCondition{Test: plan.KeyIsNull, Key: key}
	case e.Value.IsNull() && !typeOf(e.Arg).IsArray():
		return &plan.KeyCondition{Test: plan.KeyIsNotNull, Key: key}
	case typeOf(e.Arg) == types.Bool && !e.Negated:
		return &plan.KeyCondition{Test: plan.KeyCompares, Key: key, Operator: "=", Value: boolean(e.Value.Bool())}
	case typeOf(e.Arg) == types.Bool:
		return &plan.KeyCondition{Test: plan.AnyOperand, Operands: []*plan.KeyCondition{
			{Test: plan.KeyIsNull, Key: key},
			{Test: plan.KeyCompares, Key: key, Operator: "<>", Value: boolean(e.Value.Bool())},
		}}
	}
	return nil
}

func (f filterKeys) arrayOperator(call *plan.Call) *plan.KeyCondition {
	if !call.Operator || len(call.Args) != 2 {
		return nil
	}
	for side, contains := range []string{"@>", "<@"} {
		array, value := call.Args[side], call.Args[1-side]
		key := f.position(array)
		if key == 0 || !typeOf(array).IsArray() || typeOf(value) != typeOf(array) || !f.isKnown(value) {
			continue
		}
		switch call.Function.Name {
		case "&&":
			return &plan.KeyCondition{Test: plan.KeyOverlaps, Key: key, Value: value}
		case contains:
			return &plan.KeyCondition{Test: plan.KeyContains, Key: key, Value: value}
		}
	}
	return nil
}
