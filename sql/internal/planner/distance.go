package planner

import (
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/internal/store/index"
	"yisql/internal/store/index/methods"
)

// measure is an expression that only rises, or only falls, with one distance.
type measure struct {
	call *plan.Call
	index.Measure
	falls bool
	// coarse means that it gives different distances one value.
	coarse bool
	// exact means that it adds 0, which is how pgvector's users keep off the index.
	exact bool
	// floor is the least value that it can have, if hasFloor.
	floor    float64
	hasFloor bool
	// undo returns the operator's value at which the measure has a given one. It
	// is nil if that cannot be computed.
	undo func(plan.Expr) plan.Expr
}

// measureOf reads e as a measure, if it is one. No row affects its other parts.
func (s *survey) measureOf(e plan.Expr) (measure, bool) {
	switch e := e.(type) {
	case *plan.Column:
		if defined := s.defined[e.Slot]; defined != nil {
			return s.measureOf(defined)
		}
	case *plan.Cast:
		m, ok := s.measureOf(e.Arg)
		if e.Type != types.Float8 {
			m.undo = nil
		}
		m.coarse = m.coarse || e.Mod != types.NoMod || e.Type != types.Float8 && e.Type != types.Float4 && e.Type != types.Numeric
		m.floor, m.hasFloor = 0, m.hasFloor && m.floor >= 0
		return m, ok && e.Type.Category == types.CategoryNumeric
	case *plan.Call:
		if metric, ok := methods.Measures[e.Function.Name]; ok && len(e.Args) == 2 {
			m := measure{call: e, Measure: metric, hasFloor: !metric.Signed, undo: func(v plan.Expr) plan.Expr { return v }}
			if metric.Negated {
				m = m.negative()
			}
			return m, true
		}
		return s.measureThrough(e)
	}
	return measure{}, false
}

func (s *survey) measureThrough(call *plan.Call) (measure, bool) {
	step := steps[call.Function.Name]
	if step == nil || len(call.Args) == 0 || len(call.Args) > 2 || call.Type.Category != types.CategoryNumeric {
		return measure{}, false
	}
	if len(call.Args) == 1 {
		if m, ok := s.measureOf(call.Args[0]); ok {
			return step(m, nil, true)
		}
		return measure{}, false
	}
	for i, arg := range call.Args {
		if other := s.resolve(call.Args[1-i]); !s.fills.readBy(other) && !plan.Volatile(other) {
			m, ok := s.measureOf(arg)
			if !ok {
				continue
			}
			m.coarse = m.coarse || call.Type.Len > 0 && call.Type != types.Float8 && call.Type != types.Float4
			return step(m, other, i == 0)
		}
	}
	return measure{}, false
}

// step applies a function to a measure, which is its first argument or else its
// second. Other is its other argument, if it has one.
type step func(m measure, other plan.Expr, first bool) (measure, bool)

var steps = map[string]step{
	"+": plus, "-": subtract, "*": multiply, "/": divide,
	"^": raise, "power": raise, "pow": raise,
	"sqrt": rising(true), "ln": rising(false), "log": rising(false), "exp": rising(true),
	"round": rounding, "floor": rounding, "ceil": rounding, "trunc": rounding,
}

// then puts one more step of undoing before those of m.
func (m measure) then(operator string, operands func(v plan.Expr) (left, right plan.Expr)) measure {
	if undo := m.undo; undo != nil {
		m.undo = func(v plan.Expr) plan.Expr {
			left, right := operands(v)
			return undo(arithmetic(operator, left, right))
		}
	}
	return m
}

func (m measure) negative() measure {
	m.falls, m.hasFloor = !m.falls, false
	return m.then("-", func(v plan.Expr) (_, _ plan.Expr) { return nil, v })
}

func plus(m measure, other plan.Expr, first bool) (measure, bool) {
	value, known := number(other)
	m.exact = m.exact || known && value == 0
	return add(m, other, first)
}

func add(m measure, other plan.Expr, _ bool) (measure, bool) {
	if other == nil {
		return m, true
	}
	value, known := number(other)
	m.floor, m.hasFloor = m.floor+value, m.hasFloor && known
	return m.then("-", func(v plan.Expr) (_, _ plan.Expr) { return v, other }), true
}

func subtract(m measure, other plan.Expr, first bool) (measure, bool) {
	if other == nil || !first {
		return add(m.negative(), other, true)
	}
	m.hasFloor = false
	return m.then("+", func(v plan.Expr) (_, _ plan.Expr) { return v, other }), true
}

func multiply(m measure, other plan.Expr, _ bool) (measure, bool) { return scale(m, other, "/") }

func divide(m measure, other plan.Expr, first bool) (measure, bool) {
	if first {
		return scale(m, other, "*")
	}
	value, known := number(other)
	positive := m.hasFloor && m.floor >= 0
	m.falls, m.undo, m.floor, m.hasFloor = m.falls != (value > 0), nil, 0, value > 0
	return m, known && value != 0 && positive
}

// scale needs to know the factor's sign, so a parameter will not do.
func scale(m measure, factor plan.Expr, inverse string) (measure, bool) {
	value, known := number(factor)
	m.falls, m.floor, m.hasFloor = m.falls != (value < 0), 0, m.hasFloor && m.floor >= 0 && value > 0
	return m.then(inverse, func(v plan.Expr) (_, _ plan.Expr) { return v, factor }), known && value != 0
}

func raise(m measure, exponent plan.Expr, first bool) (measure, bool) {
	value, known := number(exponent)
	ok := known && first && value > 0 && m.hasFloor && m.floor >= 0
	m.undo, m.floor = nil, 0
	return m, ok
}

func rising(positive bool) step {
	return func(m measure, other plan.Expr, _ bool) (measure, bool) {
		m.undo, m.floor, m.hasFloor = nil, 0, positive
		return m, other == nil
	}
}

func rounding(m measure, _ plan.Expr, first bool) (measure, bool) {
	m.undo, m.coarse, m.hasFloor = nil, true, false
	return m, first
}

// number returns the value of a numeric constant.
func number(e plan.Expr) (float64, bool) {
	if e == nil {
		return 0, false
	}
	c, ok := simplify(asFloat(e)).(*plan.Const)
	if !ok || c.Value.IsNull() {
		return 0, false
	}
	value := c.Value.Float()
	return value, value-value == 0 // neither NaN nor infinite
}

func asFloat(e plan.Expr) plan.Expr {
	if typeOf(e) == types.Float8 {
		return e
	}
	function, _ := builtin.FindCast(typeOf(e), types.Float8, builtin.Explicit)
	return &plan.Cast{Typed: typed(types.Float8), Arg: e, Function: function}
}

// arithmetic applies an operator in double precision. A prefix one has no left.
func arithmetic(operator string, left, right plan.Expr) plan.Expr {
	if left == nil {
		left = constant(types.Float8, types.FloatValue(0))
	}
	return simplify(operate(operator, asFloat(left), asFloat(right)))
}

// operate applies an operator that is known to exist for exactly these types.
func operate(operator string, left, right plan.Expr) *plan.Call {
	match, err := builtin.ResolveOperator(operator, typeOf(left), typeOf(right))
	if err != nil {
		panic(err)
	}
	return &plan.Call{Typed: typed(match.Result), Function: match.Function, Args: []plan.Expr{left, right}, Operator: true}
}
