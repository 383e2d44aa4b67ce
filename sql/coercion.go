package sql

import (
	"regexp"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// relativeTime matches the words whose meaning as a date depends on the clock.
var relativeTime = regexp.MustCompile(`(?i)now|today|tomorrow|yesterday`)

func (b *binder) parseLiteral(text string, to plan.Typed, location int32) *plan.Const {
	t := to.Type
	v, err := t.ParseTextFor(b.env.Types, text, to.Mod)
	b.check(location, err)
	element := t
	for element.Elem != nil {
		element = element.Elem.Base()
	}
	if element.IsRow() && b.notes != nil {
		b.check(location, pgerr.Unsupported("a literal of a table's row type in a definition").WithHint("Write it as ROW(...)."))
	}
	if (element.Category == types.CategoryDateTime || element.IsRow()) && relativeTime.MatchString(text) {
		b.timely = true
	}
	return constant(t, v)
}

// convert returns o as the given type, or nil if the context allows no such cast.
func (b *binder) convert(o operand, to plan.Typed, context builtin.Context) plan.Expr {
	e := b.adopt(o, to)
	from := e.Result()
	explicit := context == builtin.Explicit
	switch row, isRow := e.(*plan.Row); {
	case from.Type == to.Type && from.Domain == to.Domain && (to.Mod == from.Mod || to.Mod == types.NoMod && !explicit):
		return e
	case from.Type.IsRow() && to.Type == types.Record:
		return e
	case isRow && from.Type == types.Record && to.Type.IsRow():
		return b.convertRow(o.with(row), to.Type, context)
	}
	function, ok := builtin.FindCast(from.Type, to.Type, context)
	if !ok {
		return nil
	}
	if function != nil && len(function.Args) == 2 {
		e = &plan.Call{Typed: typed(to.Type), Function: function, Args: []plan.Expr{e, constant(types.Int4, types.IntValue(int64(to.Mod)))}}
		function = nil
	}
	b.useType(to.Declared())
	cast := &plan.Cast{Typed: to, Arg: e, Function: function, Explicit: explicit}
	if from.Type == to.Type && to.Domain == nil {
		return cast
	}
	return b.checked(cast)
}

// adopt gives an untyped literal or parameter a type, which for a domain is its base.
func (b *binder) adopt(o operand, to plan.Typed) plan.Expr {
	if typeOf(o) != types.Unknown || to.Type == types.Unknown {
		return o.Expr
	}
	switch e := o.Expr.(type) {
	case *plan.Param:
		return b.checked(b.infer(e, to))
	case *plan.Const:
		b.useType(to.Type)
		if e.Value.IsNull() {
			return constant(to.Type, types.Null)
		}
		literal := b.parseLiteral(e.Value.Text(), to, o.location())
		node := o.node.GetAConst()
		if b.notes != nil && to.Type.IsDefined() { // its label may be renamed
			node = b.notes.strings[e]
		}
		b.noteLiteral(node, literal)
		return b.checked(literal)
	}
	return o.Expr
}

// coerce converts o to a type that resolution has found it to fit.
func (b *binder) coerce(o operand, to *types.Type) plan.Expr {
	e := b.convert(o, typed(to), builtin.Implicit)
	if e == nil {
		// Only a parameter that was used as two types gets here.
		b.check(o.location(), pgerr.New(pgerr.AmbiguousParameter, "inconsistent types deduced for a parameter").
			WithDetail("%s versus %s", typeOf(b.adopt(o, typed(to))), to))
	}
	return e
}

// resolved makes an untyped literal or parameter text.
func (b *binder) resolved(e plan.Expr) plan.Expr {
	return b.adopt(operandAt(e, nowhere), typed(types.Text))
}

func (b *binder) cast(o operand, to plan.Typed, location int32) plan.Expr {
	e := b.convert(o, to, builtin.Explicit)
	if e == nil {
		b.fail(location, pgerr.CannotCoerce, "cannot cast type %s to %s", declaredType(o), to.Declared())
	}
	return e
}

func (b *binder) typeCast(n *pg.TypeCast) plan.Expr {
	if n.Location == nowhere { // as in DATE '2001-02-03'
		b.refuseParameter(n.Arg)
	}
	to := b.typeName(n.TypeName)
	b.noteExtension(n, to.Declared().Provider)
	if array := n.Arg.GetAArrayExpr(); array != nil && to.Type.IsArray() && to.Type.Elem.Array != nil {
		// An oidvector is made from an oid[], and any other array is its element's own.
		return b.cast(operand{Expr: b.arrayAs(array, to.Type.Elem.Array), node: n.Arg}, to, n.Location)
	}
	if text := n.Arg.GetAConst().GetSval(); text != nil && to.Type == types.Interval {
		// The fields of INTERVAL '1' DAY say what the number counts.
		v, err := types.ParseInterval(text.Sval, to.Mod)
		b.check(locationOf(n.Arg), err)
		return b.cast(operandAt(constant(to.Type, v), nowhere), to, n.Location)
	}
	return b.cast(b.operand(n.Arg), to, n.Location)
}

// assign converts e for storing in a column. What is "expression" or "default expression".
func (b *binder) assign(e plan.Expr, to plan.Typed, column, what string, location int32) plan.Expr {
	converted := b.convert(operandAt(e, location), to, builtin.Assignment)
	if converted == nil {
		b.check(location, pgerr.New(pgerr.DatatypeMismatch, `column "%s" is of type %s but %s is of type %s`, column, to.Declared(), what, declaredType(e)).
			WithHint("You will need to rewrite or cast the expression."))
	}
	return converted
}

// argumentOf converts the argument of a construct such as WHERE or LIMIT.
func (b *binder) argumentOf(construct string, o operand, to *types.Type) plan.Expr {
	e := b.convert(o, typed(to), builtin.Assignment)
	if e == nil {
		b.fail(o.location(), pgerr.DatatypeMismatch, "argument of %s must be type %s, not type %s", construct, to, typeOf(o))
	}
	return e
}

// condition requires e to be boolean, as the argument of construct.
func (b *binder) condition(e plan.Expr, construct string, location int32) plan.Expr {
	return b.argumentOf(construct, operandAt(e, location), types.Bool)
}

// where binds an optional condition in a clause that allows no aggregates.
func (b *binder) where(node *pg.Node, construct string) plan.Expr {
	if node == nil {
		return nil
	}
	defer b.inClause(clause{name: construct})()
	return b.argumentOf(construct, b.operand(node), types.Bool)
}

func typesOf(list []operand) []*types.Type {
	ts := make([]*types.Type, len(list))
	for i, o := range list {
		ts[i] = declaredType(o)
	}
	return ts
}

// unify converts the branches of a construct such as CASE to their common type.
func (b *binder) unify(construct string, list []operand) ([]plan.Expr, plan.Typed) {
	ts := typesOf(list)
	common, err := builtin.CommonType(construct, ts)
	if err != nil {
		b.check(list[firstMismatch(ts)].location(), err)
	}
	result, converted := typed(common), make([]plan.Expr, len(list))
	for i, o := range list {
		converted[i] = b.coerce(o, common)
		if mod := converted[i].Result().Mod; i == 0 {
			result.Mod = mod
		} else if mod != result.Mod {
			result.Mod = types.NoMod
		}
	}
	return converted, result
}

// firstMismatch returns the first of ts that has no common type with those before.
func firstMismatch(ts []*types.Type) int {
	common := types.Unknown
	for i, t := range ts {
		if t == types.Unknown {
			continue
		}
		var err error
		if common, err = builtin.CommonType("", []*types.Type{common, t}); err != nil {
			return i
		}
	}
	return 0
}
