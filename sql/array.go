package sql

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

func (b *binder) arrayExpr(n *pg.A_ArrayExpr) plan.Expr {
	if len(n.Elements) == 0 {
		b.check(n.Location, pgerr.New(pgerr.IndeterminateDatatype, "cannot determine type of empty array").
			WithHint("Explicitly cast to the desired type, for example ARRAY[]::integer[]."))
	}
	elements, t := b.unify("ARRAY", b.operands(n.Elements))
	nested := t.Declared().IsArray() && t.Type.Array == nil
	if !nested {
		t = b.arrayHolding(t, n.Location)
	}
	return &plan.Array{Typed: t, Elements: elements, Nested: nested}
}

func (b *binder) arrayHolding(element plan.Typed, location int32) plan.Typed {
	if element.Domain != nil {
		return typed(element.Domain.Array)
	}
	return plan.Typed{Type: b.arrayOf(element.Type, location), Mod: element.Mod}
}

// arrayAs binds ARRAY[…]::t, where the cast applies to each element.
func (b *binder) arrayAs(n *pg.A_ArrayExpr, t *types.Type) plan.Expr {
	array := &plan.Array{Typed: typed(t), Elements: make([]plan.Expr, len(n.Elements))}
	elements := make([]operand, len(n.Elements))
	for i, node := range n.Elements {
		if inner := node.GetAArrayExpr(); inner != nil {
			elements[i] = operand{Expr: b.arrayAs(inner, t), node: node}
		} else {
			elements[i] = b.operand(node)
		}
		array.Nested = array.Nested || declaredType(elements[i]).IsArray()
	}
	if !array.Nested {
		t = t.Elem
	}
	for i, element := range elements {
		array.Elements[i] = b.cast(element, typed(t), element.location())
	}
	return array
}

func (b *binder) indirection(n *pg.A_Indirection) plan.Expr {
	return b.follow(b.operand(n.Arg), n.Indirection).Expr
}

// follow applies subscripts and field names to o.
func (b *binder) follow(o operand, steps []*pg.Node) operand {
	for len(steps) > 0 {
		var subscripts []*pg.A_Indices
		for ; len(steps) > 0 && steps[0].GetAIndices() != nil; steps = steps[1:] {
			subscripts = append(subscripts, steps[0].GetAIndices())
		}
		switch {
		case len(subscripts) > 0:
			o = o.with(b.subscript(o, subscripts))
		case steps[0].GetAStar() != nil:
			b.fail(o.location(), pgerr.FeatureNotSupported, `row expansion via "*" is not supported here`)
		default:
			o, steps = o.with(b.namedField(o, steps[0].GetString_())), steps[1:]
		}
	}
	return o
}

func (b *binder) subscript(o operand, subscripts []*pg.A_Indices) plan.Expr {
	t := o.Result()
	slice := slices.ContainsFunc(subscripts, (*pg.A_Indices).GetIsSlice)
	switch {
	case t.Type == types.JSONB && !slice:
		return b.jsonSubscript(o, subscripts)
	case t.Type == types.Name && !slice && len(subscripts) == 1:
		return b.nameSubscript(o, subscripts[0].Uidx)
	case t.Type == types.JSONB:
		b.fail(o.location(), pgerr.DatatypeMismatch, "jsonb subscript does not support slices")
	case !t.Type.IsArray():
		b.fail(o.location(), pgerr.DatatypeMismatch, "cannot subscript type %s because it does not support subscripting", t.Type)
	case len(subscripts) > types.MaxArrayDims:
		b.fail(nowhere, pgerr.ProgramLimitExceeded, "number of array dimensions (%d) exceeds the maximum allowed (%d)", len(subscripts), types.MaxArrayDims)
	}
	e := &plan.Subscript{Typed: plan.TypeOf(t.Type.Elem, t.Mod), Arg: o.Expr, Slice: slice}
	if slice {
		e.Typed = plan.Typed{Type: t.Type.Elem.Array, Mod: t.Mod}
	}
	for _, s := range subscripts {
		switch {
		case s.IsSlice:
			e.Lower = append(e.Lower, b.arrayBound(s.Lidx))
		case slice:
			e.Lower = append(e.Lower, constant(types.Int4, types.IntValue(1)))
		}
		e.Upper = append(e.Upper, b.arrayBound(s.Uidx))
	}
	return e
}

func (b *binder) arrayBound(node *pg.Node) plan.Expr {
	if node == nil {
		return nil
	}
	bound := b.convert(b.operand(node), typed(types.Int4), builtin.Assignment)
	if bound == nil {
		b.fail(locationOf(node), pgerr.DatatypeMismatch, "array subscript must have type integer")
	}
	return bound
}

// jsonSubscript follows a path, each step a key or a position.
func (b *binder) jsonSubscript(o operand, subscripts []*pg.A_Indices) plan.Expr {
	path := &plan.Array{Typed: typed(types.Text.Array)}
	for _, s := range subscripts {
		step := b.operand(s.Uidx)
		if t := typeOf(step); t != types.Unknown && t != types.Int2 && t != types.Int4 && t.Category != types.CategoryString {
			b.check(step.location(), pgerr.New(pgerr.DatatypeMismatch, "subscript type %s is not supported", t).
				WithHint("jsonb subscript must be coercible to either integer or text."))
		}
		path.Elements = append(path.Elements, b.cast(step, typed(types.Text), nowhere))
	}
	return b.operate("#>", o, operandAt(path, nowhere), nowhere)
}

// nameSubscript reads a name as an array of "char" that starts at 0.
func (b *binder) nameSubscript(o operand, index *pg.Node) plan.Expr {
	one := operandAt(constant(types.Int4, types.IntValue(1)), nowhere)
	start := b.operate("+", operandAt(b.arrayBound(index), nowhere), one, nowhere)
	character := b.builtinCall("substr", nowhere, b.coerce(o, types.Text), start, one.Expr)
	return b.cast(operandAt(character, nowhere), typed(types.Char), nowhere)
}
