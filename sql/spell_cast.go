package sql

import (
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// typedAs returns the type that a node was bound to. Its Type is nil unless casts are written.
func (s speller) typedAs(node *pg.Node) plan.Typed {
	if e := s.naming.bound[node]; e != nil && s.naming.casts {
		return e.Result()
	}
	return plan.Typed{}
}

// typeOf is the type or the domain of typedAs.
func (s speller) typeOf(node *pg.Node) *types.Type { return s.typedAs(node).Declared() }

// as writes a node with the implicit cast that gives it a type, which may be nil.
func (s speller) as(node *pg.Node, to *types.Type) term {
	from := s.typeOf(node)
	if from == nil || to == nil || to.Category == types.CategoryPseudo {
		return s.implicitly(node, to)
	}
	if n := node.GetCollateClause(); n != nil {
		return s.withCollation(s.as(n.Arg, to), n)
	}
	if from == to || from == types.Unknown {
		return s.implicitly(node, to)
	}
	return s.converted(s.term(node), from.Base(), typed(to))
}

// implicitly writes a node where PostgreSQL shows no implicit cast, but labels a literal.
func (s speller) implicitly(node *pg.Node, to *types.Type) term {
	if n := node.GetCollateClause(); n != nil {
		return s.withCollation(s.implicitly(n.Arg, to), n)
	}
	n := node.GetAConst()
	if n.GetIsnull() && to == types.Any && s.reading() {
		return term{text: "NULL::unknown", form: constantForm}
	}
	if n == nil || s.typeOf(node) != types.Unknown || to == nil || to.Category == types.CategoryPseudo || to == types.Unknown {
		return s.term(node)
	}
	return s.folded(s.coerce(operandAt(s.literal(n), nowhere), to))
}

// folded writes a constant, or a cast of one, in its canonical text.
func (s speller) folded(e plan.Expr) term {
	return term{text: s.naming.expression(s.env, nil, e), form: constantForm}
}

// converted puts a cast on a term.
func (s speller) converted(t term, from *types.Type, to plan.Typed) term {
	cast := s.grouped(callForm, s.tight(t))
	cast.text += "::" + s.typedText(to)
	if !isFunctionCast(from, to) {
		cast.form = enclosedForm
		if t.form > enclosedForm {
			cast.form = opaqueForm
		}
	}
	return cast
}

// isFunctionCast is false of the casts that PostgreSQL makes by relabelling a value, through
// its text or element by element. It gives those other parentheses.
func isFunctionCast(from *types.Type, to plan.Typed) bool {
	isString := func(t *types.Type) bool { return t == types.Text || t == types.Varchar }
	switch {
	case to.Type.IsArray() || to.Domain != nil:
		return false
	case to.Mod != types.NoMod || from == types.Bpchar || from == types.Name || to.Type == types.Name:
		return true
	case isString(to.Type):
		return from == types.Bool || from == types.Inet || from == types.Char
	case isString(from):
		return to.Type == types.RegClass || to.Type == types.Char
	}
	return from != to.Type && from != types.JSON && to.Type != types.JSON
}

// castTerm writes a cast that the user wrote.
func (s speller) castTerm(node *pg.Node, n *pg.TypeCast) term {
	to := s.typeName(n.TypeName)
	if !s.naming.casts {
		return term{text: s.operand(n.Arg) + "::" + s.typedText(to), form: callForm}
	}
	if e := s.naming.bound[node]; e != nil && n.Arg.GetAConst().GetSval() != nil {
		return s.castLiteral(e) // an interval's text is read by its modifier
	}
	return s.explicitly(n.Arg, to)
}

// operand writes what a cast applies to.
func (s speller) operand(node *pg.Node) string {
	if n := node.GetAConst(); n.GetSval() != nil || n.GetIsnull() {
		return s.constant(n)
	}
	if node.GetAArrayExpr() != nil {
		return s.value(node)
	}
	return "(" + s.value(node) + ")"
}

// explicitly writes a node under a cast. One that changes nothing is left out.
func (s speller) explicitly(node *pg.Node, to plan.Typed) term {
	if n := node.GetAArrayExpr(); n != nil && to.Type.IsArray() && to.Type.Elem.Array == to.Type {
		return s.castArray(n, to)
	}
	from := s.typedAs(node)
	_, isConstant := s.naming.bound[node].(*plan.Const)
	switch {
	case from.Type == nil:
		return term{text: s.operand(node) + "::" + s.typedText(to), form: callForm}
	case from == to:
		return s.term(node)
	case isConstant && to.Domain == nil && node.GetCollateClause() == nil && node.GetColumnRef() == nil && (from.Type == types.Unknown || from.Type == to.Type):
		return s.castLiteral(s.cast(operandAt(s.naming.bound[node], nowhere), to, nowhere))
	}
	return s.converted(s.implicitly(node, to.Type), from.Type, to)
}

// castLiteral writes a literal that was read as a type, and perhaps then fitted to a modifier.
func (s speller) castLiteral(e plan.Expr) term {
	if cast, ok := e.(*plan.Cast); ok && cast.Mod != types.NoMod && cast.Domain == nil {
		if literal, ok := cast.Arg.(*plan.Const); ok && literal.Type == cast.Type {
			text := strings.TrimSuffix(s.folded(literal).text, "::"+s.typedText(literal.Typed))
			return term{text: text + "::" + s.typedText(cast.Typed), form: callForm}
		}
	}
	return s.folded(e)
}

// castArray moves the cast of an ARRAY[…] to its elements.
func (s speller) castArray(n *pg.A_ArrayExpr, to plan.Typed) term {
	text := "ARRAY[" + joined(n.Elements, ", ", func(element *pg.Node) string {
		if t := s.typeOf(element); element.GetAArrayExpr() != nil || t != nil && t.IsArray() {
			return s.explicitly(element, to).text
		}
		return s.explicitly(element, plan.TypeOf(to.Type.Elem, to.Mod)).text
	}) + "]"
	return term{text: text + onlyIf(len(n.Elements) == 0, "::"+s.typedText(to)), form: enclosedForm}
}

func (s speller) withCollation(t term, n *pg.CollateClause) term {
	name := n.Collname
	if s.reading() {
		name = name[len(name)-1:]
	}
	return s.grouped(opaqueForm, s.tight(t)+" COLLATE "+quotedPath(name))
}

// unified writes the branches of a construct such as COALESCE in their common type.
func (s speller) unified(nodes []*pg.Node, common *types.Type) string {
	return joined(nodes, ", ", func(node *pg.Node) string { return s.as(node, common).text })
}
