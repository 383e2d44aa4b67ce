package sql

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

var connectives = map[pg.BoolExprType]struct {
	op   plan.LogicOp
	name string
}{
	pg.BoolExprType_AND_EXPR: {plan.And, "AND"},
	pg.BoolExprType_OR_EXPR:  {plan.Or, "OR"},
	pg.BoolExprType_NOT_EXPR: {plan.Not, "NOT"},
}

func (b *binder) logic(n *pg.BoolExpr) plan.Expr {
	connective := connectives[n.Boolop]
	e := &plan.Logic{Typed: plan.Boolean, Op: connective.op, Args: make([]plan.Expr, len(n.Args))}
	for i, arg := range n.Args {
		e.Args[i] = b.argumentOf(connective.name, b.operand(arg), types.Bool)
	}
	return e
}

// nullTest binds IS [NOT] NULL, which holds for a row if it does for every field.
func (b *binder) nullTest(n *pg.NullTest) plan.Expr {
	test := func(e plan.Expr) plan.Expr {
		return &plan.Is{Typed: plan.Boolean, Arg: e, Negated: n.Nulltesttype == pg.NullTestType_IS_NOT_NULL}
	}
	arg := b.operand(n.Arg)
	shape := b.shapeOf(arg.Expr)
	if shape == nil {
		return test(arg.Expr)
	}
	return b.sharing(arg, func(record operand) plan.Expr {
		tests := make([]plan.Expr, len(shape))
		for i := range shape {
			tests[i] = test(fieldAt(record.Expr, shape, i))
		}
		return plan.Connect(plan.And, tests)
	})
}

var booleanTests = map[pg.BoolTestType]struct {
	name    string
	value   types.Value
	negated bool
}{
	pg.BoolTestType_IS_TRUE:        {"IS TRUE", types.BoolValue(true), false},
	pg.BoolTestType_IS_NOT_TRUE:    {"IS NOT TRUE", types.BoolValue(true), true},
	pg.BoolTestType_IS_FALSE:       {"IS FALSE", types.BoolValue(false), false},
	pg.BoolTestType_IS_NOT_FALSE:   {"IS NOT FALSE", types.BoolValue(false), true},
	pg.BoolTestType_IS_UNKNOWN:     {"IS UNKNOWN", types.Null, false},
	pg.BoolTestType_IS_NOT_UNKNOWN: {"IS NOT UNKNOWN", types.Null, true},
}

func (b *binder) booleanTest(n *pg.BooleanTest) plan.Expr {
	test := booleanTests[n.Booltesttype]
	arg := b.argumentOf(test.name, b.operand(n.Arg), types.Bool)
	return &plan.Is{Typed: plan.Boolean, Arg: arg, Value: test.value, Negated: test.negated}
}

// conditionally refuses sets in a construct that may skip its arguments.
func (b *binder) conditionally(construct string, location int32) (done func()) {
	level := b.scope.level
	if level == nil {
		return func() {}
	}
	before := len(level.sets)
	return func() {
		if len(level.sets) > before {
			b.check(location, pgerr.New(pgerr.FeatureNotSupported, "set-returning functions are not allowed in %s", construct).
				WithHint("You might be able to move the set-returning function into a LATERAL FROM item."))
		}
	}
}

func (b *binder) caseExpr(n *pg.CaseExpr) plan.Expr {
	done := b.conditionally("CASE", n.Location)
	var e plan.Expr
	if n.Arg == nil {
		e = b.caseBranches(n, operand{})
	} else {
		subject := b.operand(n.Arg)
		e = b.sharing(subject.with(b.resolved(subject.Expr)), func(subject operand) plan.Expr { return b.caseBranches(n, subject) })
	}
	done()
	return e
}

func (b *binder) caseBranches(n *pg.CaseExpr, subject operand) plan.Expr {
	e := &plan.Case{}
	// ELSE has the first say in the result's type.
	results := []operand{operandAt(constant(types.Unknown, types.Null), nowhere)}
	for _, node := range n.Args {
		branch := node.GetCaseWhen()
		when := b.operand(branch.Expr)
		if subject.Expr != nil {
			when = when.with(b.compare("=", subject, when, branch.Location))
		}
		e.When = append(e.When, b.argumentOf("CASE/WHEN", when, types.Bool))
		results = append(results, b.operand(branch.Result))
	}
	if n.Defresult != nil {
		results[0] = b.operand(n.Defresult)
	}
	converted, t := b.unify("CASE", results)
	e.Typed, e.Then = t, converted[1:]
	if n.Defresult != nil {
		e.Else = converted[0]
	}
	return e
}

func (b *binder) coalesce(n *pg.CoalesceExpr) plan.Expr {
	done := b.conditionally("COALESCE", n.Location)
	args, t := b.unify("COALESCE", b.operands(n.Args))
	done()
	return &plan.Coalesce{Typed: t, Args: args}
}

func (b *binder) extreme(n *pg.MinMaxExpr) plan.Expr {
	greatest, name := n.Op == pg.MinMaxOp_IS_GREATEST, "LEAST"
	if greatest {
		name = "GREATEST"
	}
	args, t := b.unify(name, b.operands(n.Args))
	if !t.Type.Ordered() {
		b.fail(nowhere, pgerr.UndefinedFunction, "could not identify a comparison function for type %s", t.Type)
	}
	return &plan.Extreme{Typed: t, Args: args, Greatest: greatest}
}
