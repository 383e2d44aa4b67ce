package plan

import (
	"slices"

	"yisql/internal/lang/builtin"
)

// operands points at the direct operands of e, some of which may be nil. The
// inside of a subquery is not among them.
func operands(e Expr) []*Expr {
	switch e := e.(type) {
	case *Call:
		return refs(e.Args)
	case *Cast:
		return []*Expr{&e.Arg}
	case *Checked:
		return append([]*Expr{&e.Arg}, refs(e.Tests)...)
	case *Logic:
		return refs(e.Args)
	case *Is:
		return []*Expr{&e.Arg}
	case *Distinct:
		return refs(e.Equal.Args)
	case *NullIf:
		return refs(e.Equal.Args)
	case *Case:
		return append(refs(e.When, e.Then), &e.Else)
	case *Let:
		return []*Expr{&e.Value, &e.Body}
	case *Coalesce:
		return refs(e.Args)
	case *Extreme:
		return refs(e.Args)
	case *Array:
		return refs(e.Elements)
	case *Row:
		return refs(e.Fields)
	case *Field:
		return []*Expr{&e.Arg}
	case *Subscript:
		return append(refs(e.Lower, e.Upper), &e.Arg)
	case *Quantified:
		return refs(e.Test.Args)
	case *Invoke:
		return refs(e.Args)
	}
	return nil
}

func refs(lists ...[]Expr) []*Expr {
	var all []*Expr
	for _, list := range lists {
		all = slices.Grow(all, len(list))
		for i := range list {
			all = append(all, &list[i])
		}
	}
	return all
}

// clone copies e so that its operands can be replaced.
func clone(e Expr) Expr {
	switch e := e.(type) {
	case *Call:
		return cloneCall(e)
	case *Cast:
		return new(*e)
	case *Checked:
		c := *e
		c.Tests = slices.Clone(e.Tests)
		return &c
	case *Logic:
		return &Logic{e.Typed, e.Op, slices.Clone(e.Args)}
	case *Is:
		return new(*e)
	case *Distinct:
		return &Distinct{e.Typed, cloneCall(e.Equal)}
	case *NullIf:
		return &NullIf{e.Typed, cloneCall(e.Equal)}
	case *Case:
		return &Case{e.Typed, slices.Clone(e.When), slices.Clone(e.Then), e.Else}
	case *Let:
		return new(*e)
	case *Coalesce:
		return &Coalesce{e.Typed, slices.Clone(e.Args)}
	case *Extreme:
		return &Extreme{e.Typed, slices.Clone(e.Args), e.Greatest}
	case *Array:
		return &Array{e.Typed, slices.Clone(e.Elements), e.Nested}
	case *Row:
		return &Row{e.Typed, e.Names, slices.Clone(e.Fields), e.Whole}
	case *Field:
		return new(*e)
	case *Subscript:
		return &Subscript{e.Typed, e.Arg, slices.Clone(e.Lower), slices.Clone(e.Upper), e.Slice}
	case *Quantified:
		return &Quantified{e.Typed, cloneCall(e.Test), e.All}
	case *Invoke:
		c := *e
		c.Args = slices.Clone(e.Args)
		return &c
	}
	return e
}

func cloneCall(c *Call) *Call {
	return &Call{c.Typed, c.Function, slices.Clone(c.Args), c.Operator, c.Collation}
}

// callee returns the function that e itself applies, if any.
func callee(e Expr) *builtin.Function {
	switch e := e.(type) {
	case *Call:
		return e.Function
	case *Cast:
		return e.Function
	case *Distinct:
		return e.Equal.Function
	case *NullIf:
		return e.Equal.Function
	case *Quantified:
		return e.Test.Function
	}
	return nil
}

// attributes returns, in comparable form, what tells e from others of its kind
// with the same type, callee and operands.
func attributes(e Expr) any {
	switch e := e.(type) {
	case *Const:
		return e.Value
	case *Param:
		return e.Index
	case *Column:
		return e.Slot
	case *Logic:
		return e.Op
	case *Is:
		return [2]any{e.Value, e.Negated}
	case *Extreme:
		return e.Greatest
	case *Field:
		return e.Index
	case *Subscript:
		return e.Slice
	case *Quantified:
		return e.All
	case *Invoke:
		return e.Name
	case *Subquery:
		return e
	}
	return nil
}
