package sql

import (
	"math"
	"reflect"
	"strconv"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// expressionBinders has an entry for each kind of expression that is supported.
var expressionBinders = map[reflect.Type]func(*binder, any) plan.Expr{}

func onExpression[N any](bind func(*binder, *N) plan.Expr) {
	expressionBinders[reflect.TypeFor[*N]()] = func(b *binder, n any) plan.Expr { return bind(b, n.(*N)) }
}

func init() {
	onExpression((*binder).literal)
	onExpression((*binder).paramRef)
	onExpression((*binder).columnRef)
	onExpression((*binder).typeCast)
	onExpression((*binder).collate)
	onExpression((*binder).operatorExpr)
	onExpression((*binder).logic)
	onExpression((*binder).nullTest)
	onExpression((*binder).booleanTest)
	onExpression((*binder).caseExpr)
	onExpression((*binder).coalesce)
	onExpression((*binder).extreme)
	onExpression((*binder).arrayExpr)
	onExpression((*binder).rowExpr)
	onExpression((*binder).indirection)
	onExpression((*binder).funcCall)
	onExpression((*binder).keywordFunction)
	onExpression((*binder).subLink)
	onExpression(func(b *binder, n *pg.SetToDefault) plan.Expr {
		panic(b.errorAt(n.Location, pgerr.SyntaxError, "DEFAULT is not allowed in this context"))
	})
}

// missingExpressions names the kinds of expression that are refused.
var missingExpressions = map[reflect.Type]string{
	reflect.TypeFor[*pg.GroupingFunc]():  "GROUPING",
	reflect.TypeFor[*pg.GroupingSet]():   "GROUPING SETS, ROLLUP or CUBE",
	reflect.TypeFor[*pg.CurrentOfExpr](): "WHERE CURRENT OF",
	reflect.TypeFor[*pg.XmlExpr]():       "XML",
	reflect.TypeFor[*pg.XmlSerialize]():  "XML",
}

func (b *binder) expr(node *pg.Node) plan.Expr {
	e, c := b.collated(node)
	b.inherit(c)
	return e
}

func (b *binder) exprOfKind(node *pg.Node) plan.Expr {
	n := unwrap(node)
	if bind := expressionBinders[reflect.TypeOf(n)]; bind != nil {
		return bind(b, n)
	}
	what, known := missingExpressions[reflect.TypeOf(n)]
	if !known {
		what = "this kind of expression"
	}
	panic(b.failureAt(locationOf(node), pgerr.Unsupported("%s", what)))
}

// operand is an expression with the place that errors about it point to.
type operand struct {
	plan.Expr
	node *pg.Node
	at   int32
}

func (b *binder) operand(node *pg.Node) operand { return operand{Expr: b.expr(node), node: node} }

func (b *binder) operands(nodes []*pg.Node) []operand {
	list := make([]operand, len(nodes))
	for i, node := range nodes {
		list[i] = b.operand(node)
	}
	return list
}

func operandAt(e plan.Expr, location int32) operand { return operand{Expr: e, at: location} }

// location is found only for an error: it costs a walk down the expression.
func (o operand) location() int32 {
	if o.node != nil {
		return locationOf(o.node)
	}
	return o.at
}

func (o operand) with(e plan.Expr) operand { return operand{e, o.node, o.at} }

func constant(t *types.Type, v types.Value) *plan.Const {
	return &plan.Const{Typed: typed(t), Value: v}
}

func (b *binder) literal(n *pg.A_Const) plan.Expr {
	switch v := n.Val.(type) {
	case *pg.A_Const_Ival:
		return constant(types.Int4, types.IntValue(int64(v.Ival.Ival)))
	case *pg.A_Const_Fval:
		i, err := strconv.ParseInt(v.Fval.Fval, 10, 64)
		switch {
		case err != nil:
			return b.parseLiteral(v.Fval.Fval, typed(types.Numeric), n.Location)
		case math.MinInt32 <= i && i <= math.MaxInt32:
			return constant(types.Int4, types.IntValue(i))
		}
		return constant(types.Int8, types.IntValue(i))
	case *pg.A_Const_Boolval:
		return constant(types.Bool, types.BoolValue(v.Boolval.Boolval))
	case *pg.A_Const_Bsval:
		return b.parseLiteral(v.Bsval.Bsval, typed(types.Bit), n.Location)
	case *pg.A_Const_Sval:
		text := constant(types.Unknown, types.TextValue(v.Sval.Sval))
		if b.notes != nil {
			b.notes.strings[text] = n
		}
		return text
	}
	return constant(types.Unknown, types.Null)
}

// keywordFunctions are those that SQL calls without parentheses.
var keywordFunctions = map[pg.SQLValueFunctionOp]struct{ keyword, function string }{
	pg.SQLValueFunctionOp_SVFOP_CURRENT_DATE:        {"current_date", "current_date"},
	pg.SQLValueFunctionOp_SVFOP_CURRENT_TIMESTAMP:   {"current_timestamp", "current_timestamp"},
	pg.SQLValueFunctionOp_SVFOP_CURRENT_TIMESTAMP_N: {"current_timestamp", "current_timestamp"},
	pg.SQLValueFunctionOp_SVFOP_LOCALTIME:           {"localtime", "localtime"},
	pg.SQLValueFunctionOp_SVFOP_LOCALTIME_N:         {"localtime", "localtime"},
	pg.SQLValueFunctionOp_SVFOP_LOCALTIMESTAMP:      {"localtimestamp", "localtimestamp"},
	pg.SQLValueFunctionOp_SVFOP_LOCALTIMESTAMP_N:    {"localtimestamp", "localtimestamp"},
	pg.SQLValueFunctionOp_SVFOP_CURRENT_ROLE:        {"current_role", "current_user"},
	pg.SQLValueFunctionOp_SVFOP_CURRENT_USER:        {"current_user", "current_user"},
	pg.SQLValueFunctionOp_SVFOP_USER:                {"user", "current_user"},
	pg.SQLValueFunctionOp_SVFOP_SESSION_USER:        {"session_user", "session_user"},
	pg.SQLValueFunctionOp_SVFOP_CURRENT_CATALOG:     {"current_catalog", "current_database"},
	pg.SQLValueFunctionOp_SVFOP_CURRENT_SCHEMA:      {"current_schema", "current_schema"},
}

func (b *binder) keywordFunction(n *pg.SQLValueFunction) plan.Expr {
	f, ok := keywordFunctions[n.Op]
	if !ok {
		b.unsupported(n.Location, "CURRENT_TIME")
	}
	call := b.builtinCall(f.function, n.Location)
	if n.Typmod < 0 {
		return call
	}
	mod, err := call.Type.Modifier([]int32{n.Typmod})
	b.check(n.Location, err)
	return &plan.Cast{Typed: plan.Typed{Type: call.Type, Mod: mod}, Arg: call, Explicit: true}
}
