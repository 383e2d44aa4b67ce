package sql

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

func (b *binder) operatorExpr(n *pg.A_Expr) plan.Expr {
	e := b.operation(n)
	switch e := e.(type) {
	case *plan.Call:
		b.noteCall(n, e)
		return b.withBM25Index(e, n.Location)
	case *plan.Quantified:
		b.noteCall(n, e.Test)
	}
	return e
}

func (b *binder) operation(n *pg.A_Expr) plan.Expr {
	schema, name := b.qualifiedName(n.Name, n.Location)
	b.checkSchema(schema, n.Location)
	if n.Lexpr == nil {
		return b.operate(name, operand{}, b.operand(n.Rexpr), n.Location)
	}
	left := b.operand(n.Lexpr)
	switch n.Kind {
	case pg.A_Expr_Kind_AEXPR_IN:
		return b.inList(name, left, b.operands(n.Rexpr.GetList().GetItems()), n.Location)
	case pg.A_Expr_Kind_AEXPR_BETWEEN, pg.A_Expr_Kind_AEXPR_NOT_BETWEEN,
		pg.A_Expr_Kind_AEXPR_BETWEEN_SYM, pg.A_Expr_Kind_AEXPR_NOT_BETWEEN_SYM:
		return b.between(n, left)
	}
	if link := n.Rexpr.GetSubLink(); link.GetSubLinkType() == pg.SubLinkType_EXPR_SUBLINK &&
		n.Lexpr.GetRowExpr() != nil && n.Kind == pg.A_Expr_Kind_AEXPR_OP {
		return b.compareToSubquery(plan.ScalarSubquery, name, left, link)
	}
	right := b.operand(n.Rexpr)
	switch n.Kind {
	case pg.A_Expr_Kind_AEXPR_OP_ANY, pg.A_Expr_Kind_AEXPR_OP_ALL:
		return b.quantify(name, left, right, n.Kind == pg.A_Expr_Kind_AEXPR_OP_ALL, n.Location)
	case pg.A_Expr_Kind_AEXPR_DISTINCT:
		return b.distinct(left, right, n.Location)
	case pg.A_Expr_Kind_AEXPR_NOT_DISTINCT:
		return not(b.distinct(left, right, n.Location))
	case pg.A_Expr_Kind_AEXPR_NULLIF:
		equal := b.operate(name, left, right, n.Location)
		return &plan.NullIf{Typed: equal.Args[0].Result(), Equal: equal}
	}
	return b.compare(name, left, right, n.Location)
}

func not(e plan.Expr) plan.Expr {
	return &plan.Logic{Typed: plan.Boolean, Op: plan.Not, Args: []plan.Expr{e}}
}

func (b *binder) resolveOperator(name string, left, right *types.Type, location int32) builtin.Match {
	match, err := builtin.ResolveOperator(name, left, right)
	if err != nil && b.provides("", builtin.TrigramExtension) {
		match, err = builtin.ResolveWithTrigrams(name, left, right)
	}
	b.check(location, err)
	return match
}

// operate applies an operator. A prefix operator has the zero left.
func (b *binder) operate(name string, left, right operand, location int32) *plan.Call {
	args, leftType := []operand{right}, (*types.Type)(nil)
	if left.Expr != nil {
		args, leftType = []operand{left, right}, declaredType(left)
	}
	call := b.apply(b.resolveOperator(name, leftType, declaredType(right), location), args)
	call.Operator = true
	return call
}

// apply calls the overload that was chosen for args.
func (b *binder) apply(match builtin.Match, args []operand) *plan.Call {
	call := &plan.Call{Typed: typed(match.Result), Function: match.Function, Args: make([]plan.Expr, len(args))}
	for i, arg := range args {
		call.Args[i] = b.coerce(arg, match.Args[i])
	}
	b.applyCollation(call)
	return call
}

// quantify binds left op ANY (array), or ALL.
func (b *binder) quantify(name string, left, array operand, all bool, location int32) plan.Expr {
	element := types.Unknown
	if t := typeOf(array); t != types.Unknown {
		element = t.Elem
		if element == nil {
			b.fail(location, pgerr.WrongObjectType, "op ANY/ALL (array) requires array on right side")
		}
	}
	match := b.resolveOperator(name, typeOf(left), element, location)
	if match.Result != types.Bool {
		b.fail(location, pgerr.WrongObjectType, "op ANY/ALL (array) requires operator to yield boolean")
	}
	arrayType := typeOf(array)
	if element != match.Args[1] {
		arrayType = b.arrayOf(match.Args[1], location)
	}
	match.Args = []*types.Type{match.Args[0], arrayType}
	test := b.apply(match, []operand{left, array})
	test.Operator = true
	return &plan.Quantified{Typed: plan.Boolean, Test: test, All: all}
}

// inList binds IN, whose operator is =, and NOT IN, whose operator is <>.
func (b *binder) inList(name string, left operand, items []operand, location int32) plan.Expr {
	common, err := builtin.CommonType("IN", append([]*types.Type{typeOf(left)}, typesOf(items)...))
	if len(items) > 1 && err == nil && common.Array != nil && !common.IsRecord() {
		array := &plan.Array{Typed: typed(common.Array), Elements: make([]plan.Expr, len(items))}
		for i, item := range items {
			array.Elements[i] = b.coerce(item, common)
		}
		return b.quantify(name, left, operandAt(array, location), name == "<>", location)
	}
	return b.sharing(left, func(left operand) plan.Expr {
		tests := make([]plan.Expr, len(items))
		for i, item := range items {
			tests[i] = b.compare(name, left, item, location)
		}
		if name == "<>" {
			return plan.Connect(plan.And, tests)
		}
		return plan.Connect(plan.Or, tests)
	})
}

func (b *binder) between(n *pg.A_Expr, left operand) plan.Expr {
	bounds := b.operands(n.Rexpr.GetList().GetItems())
	negated := n.Kind == pg.A_Expr_Kind_AEXPR_NOT_BETWEEN || n.Kind == pg.A_Expr_Kind_AEXPR_NOT_BETWEEN_SYM
	above, below, both, either := ">=", "<=", plan.And, plan.Or
	if negated {
		above, below, both, either = "<", ">", plan.Or, plan.And
	}
	return b.sharing(left, func(left operand) plan.Expr {
		test := func(low, high operand) plan.Expr {
			return plan.Connect(both, []plan.Expr{b.compare(above, left, low, n.Location), b.compare(below, left, high, n.Location)})
		}
		if n.Kind == pg.A_Expr_Kind_AEXPR_BETWEEN || n.Kind == pg.A_Expr_Kind_AEXPR_NOT_BETWEEN {
			return test(bounds[0], bounds[1])
		}
		return b.sharingAll(bounds, func(bounds []operand) plan.Expr {
			return plan.Connect(either, []plan.Expr{test(bounds[0], bounds[1]), test(bounds[1], bounds[0])})
		})
	})
}

// sharing lets build use o many times, though it is evaluated as if once.
func (b *binder) sharing(o operand, build func(operand) plan.Expr) plan.Expr {
	if row, ok := o.Expr.(*plan.Row); ok && row.Type == types.Record {
		return b.sharingAll(fieldsOf(o), func(fields []operand) plan.Expr {
			return build(o.with(&plan.Row{Typed: row.Typed, Names: row.Names, Fields: exprsOf(fields)}))
		})
	}
	if plan.Repeatable(o.Expr) {
		return build(o)
	}
	return b.let(o, build)
}

func (b *binder) sharingAll(list []operand, build func([]operand) plan.Expr) plan.Expr {
	list = slices.Clone(list)
	var share func(i int) plan.Expr
	share = func(i int) plan.Expr {
		if i == len(list) {
			return build(list)
		}
		return b.sharing(list[i], func(o operand) plan.Expr {
			list[i] = o
			return share(i + 1)
		})
	}
	return share(0)
}

// let evaluates o into a slot, for build to read.
func (b *binder) let(o operand, build func(operand) plan.Expr) plan.Expr {
	held := b.holder(o.Expr, "", "")
	body := build(o.with(held))
	return &plan.Let{Typed: body.Result(), Slot: held.Slot, Value: o.Expr, Body: body}
}

func exprsOf(list []operand) []plan.Expr {
	exprs := make([]plan.Expr, len(list))
	for i, o := range list {
		exprs[i] = o.Expr
	}
	return exprs
}
