package sql

import (
	"slices"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/lang/types"
)

func (s speller) application(node *pg.Node, n *pg.FuncCall) term {
	if to := s.typedAs(node); to.Type != nil && s.naming.calls[n] == nil && len(n.Args) == 1 && s.isCastCall(n.Args[0], to.Declared()) {
		return s.explicitly(n.Args[0], to)
	}
	if text := s.sqlSyntax(n); text != "" {
		return term{text: text, form: callForm}
	}
	text := s.naming.function(n) + "(" + onlyIf(n.AggStar, "*") + onlyIf(n.AggDistinct, "DISTINCT ") + s.argumentList(n) + s.aggregateOrder(n) + ")"
	if n.AggFilter != nil {
		text += " FILTER (WHERE " + s.conditionTerm(n.AggFilter).text + ")"
	}
	switch {
	case n.Over == nil:
	case n.Over.Name != "":
		text += " OVER " + types.QuoteIdent(n.Over.Name)
	default:
		text += " OVER " + s.windowText(n.Over)
	}
	return term{text: text, form: callForm}
}

func (s speller) aggregateOrder(n *pg.FuncCall) string {
	if !n.AggWithinGroup {
		return introduced(" ORDER BY ", s.values(n.AggOrder, ", "))
	}
	if key := n.AggOrder[0].GetSortBy(); s.reading() && len(n.AggOrder) == 1 {
		return ") WITHIN GROUP (ORDER BY " + s.keyText(s.as(key.Node, s.parameterType(n, len(n.Args)))) + directionText(key)
	}
	return ") WITHIN GROUP (ORDER BY " + s.values(n.AggOrder, ", ")
}

// isCastCall reports whether PostgreSQL takes a call of a type's name for a cast, having
// no function of that name for the argument.
func (s speller) isCastCall(arg *pg.Node, to *types.Type) bool {
	from := s.typeOf(arg)
	return from != nil && (from == types.Unknown || to.IsDefined() || !isFunctionCast(from, typed(to)))
}

// parameterType returns what a call's argument was converted to, or nil if that is not known.
func (s speller) parameterType(n *pg.FuncCall, position int) *types.Type {
	call := s.naming.calls[n]
	if call == nil || position < 0 || position >= len(call.Args) {
		return nil
	}
	if declared := call.Function.Args; declared[min(position, len(declared)-1)] == types.Any {
		return types.Any
	}
	return declaredType(call.Args[position])
}

func (s speller) argumentList(n *pg.FuncCall) string {
	args := make([]string, len(n.Args))
	for i, arg := range n.Args {
		if n.FuncVariadic && i == len(args)-1 {
			args[i] = "VARIADIC " + s.value(arg)
		} else {
			args[i] = s.argument(n, i, arg)
		}
	}
	if call := s.naming.calls[n]; call != nil && s.reading() && call.Function.Variadic && !n.FuncVariadic {
		last := len(call.Function.Args) - 1
		if call.Function.Args[last] != types.Any && last < len(args) {
			args = append(args[:last], "VARIADIC ARRAY["+strings.Join(args[last:], ", ")+"]")
		}
	}
	return strings.Join(args, ", ")
}

func (s speller) argument(n *pg.FuncCall, position int, arg *pg.Node) string {
	label := ""
	if named := arg.GetNamedArgExpr(); named != nil {
		label, arg = types.QuoteIdent(named.Name)+" => ", named.Arg
		if call := s.naming.calls[n]; call != nil {
			position = slices.Index(call.Function.ArgNames, named.Name)
		}
	}
	to := s.parameterType(n, position)
	if literal := arg.GetAConst(); to == types.Any && literal.GetSval() != nil {
		return label + s.constant(literal) // it stays untyped
	}
	return label + s.as(arg, to).text
}

var trimmedSides = map[string]string{"btrim": "BOTH", "ltrim": "LEADING", "rtrim": "TRAILING"}

// sqlSyntax writes a call that has a syntax of its own, and returns "" for any other.
func (s speller) sqlSyntax(n *pg.FuncCall) string {
	if n.Funcformat != pg.CoercionForm_COERCE_SQL_SYNTAX {
		return ""
	}
	arg := func(i int) string {
		if i >= len(n.Args) {
			return ""
		}
		return s.implicitly(n.Args[i], s.parameterType(n, i)).text
	}
	switch name := lastName(n.Funcname); name {
	case "btrim", "ltrim", "rtrim":
		if len(n.Args) <= 2 {
			return "TRIM(" + trimmedSides[name] + introduced(" ", arg(1)) + " FROM " + arg(0) + ")"
		}
	case "extract":
		if field := n.Args[0].GetAConst().GetSval(); field != nil {
			return "EXTRACT(" + fieldWord(field.Sval) + " FROM " + arg(1) + ")"
		}
	case "timezone":
		return "(" + s.tight(s.implicitly(n.Args[1], s.parameterType(n, 1))) + " AT TIME ZONE " +
			s.tight(s.implicitly(n.Args[0], s.parameterType(n, 0))) + ")"
	case "overlaps":
		return "((" + arg(0) + ", " + arg(1) + ") OVERLAPS (" + arg(2) + ", " + arg(3) + "))"
	case "position":
		return "POSITION((" + arg(1) + ") IN (" + arg(0) + "))"
	case "overlay":
		return "OVERLAY(" + arg(0) + " PLACING " + arg(1) + " FROM " + arg(2) + introduced(" FOR ", arg(3)) + ")"
	case "substring":
		if s.reading() && s.parameterType(n, 1) == types.Text {
			return onlyIf(len(n.Args) == 3, "SUBSTRING("+arg(0)+" SIMILAR "+arg(1)+" ESCAPE "+arg(2)+")")
		}
		return "SUBSTRING(" + arg(0) + " FROM " + arg(1) + introduced(" FOR ", arg(2)) + ")"
	}
	return ""
}

// fieldWord writes the field of EXTRACT, which may have been given as any string.
func fieldWord(field string) string {
	const letters = "abcdefghijklmnopqrstuvwxyz_"
	isKeyword := slices.Contains([]string{"year", "month", "day", "hour", "minute", "second"}, field)
	if isKeyword || strings.Trim(field, letters) == "" && types.QuoteIdent(field) == field && len(field) > 1 {
		return field
	}
	return types.QuoteLiteral(field)
}

func (s speller) windowText(n *pg.WindowDef) string {
	return "(" + strings.TrimSpace(onlyIf(n.Refname != "", types.QuoteIdent(n.Refname))+
		introduced(" PARTITION BY ", joined(n.PartitionClause, ", ", s.key))+introduced(" ORDER BY ", s.values(n.OrderClause, ", "))+
		introduced(" ", s.frameText(n))) + ")"
}

func directionText(n *pg.SortBy) (text string) {
	descending := n.SortbyDir == pg.SortByDir_SORTBY_DESC
	if n.SortbyDir == pg.SortByDir_SORTBY_USING {
		operator := lastName(n.UseOp)
		descending = operator == ">"
		if !descending && operator != "<" {
			text += " USING " + operator // for the binder to refuse
		}
	}
	switch first, last := n.SortbyNulls == pg.SortByNulls_SORTBY_NULLS_FIRST, n.SortbyNulls == pg.SortByNulls_SORTBY_NULLS_LAST; {
	case descending:
		return text + " DESC" + onlyIf(last, " NULLS LAST")
	case first:
		return text + " NULLS FIRST"
	}
	return text
}
