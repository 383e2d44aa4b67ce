package sql

import (
	"cmp"
	"strconv"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// speller writes a parse tree back as SQL, laid out as pg_get_viewdef does. It
// puts every operation in parentheses, so precedence cannot change the meaning,
// and refuses whatever it does not know rather than leave it out.
type speller struct {
	*binder
	naming naming
	// margin is the indentation of the query that is being written.
	margin string
	// retitled gives the positions of its output columns that have new names.
	retitled map[string]int
}

// spell writes an expression or a query with its names as they are; nil gives "".
func (b *binder) spell(node *pg.Node) string {
	s := speller{binder: b}
	if n := node.GetSelectStmt(); n != nil {
		return s.selection(n, nil)
	}
	return s.value(node)
}

// value writes an expression; nil gives "".
func (s speller) value(node *pg.Node) string {
	switch n := unwrap(node).(type) {
	case nil:
		return ""
	case *pg.A_Const:
		return s.constant(n) + s.label(n)
	case *pg.ParamRef:
		return "$" + strconv.Itoa(int(n.Number))
	case *pg.ColumnRef:
		return s.naming.column(n)
	case *pg.TypeCast:
		return s.operand(n.Arg) + "::" + s.typeText(n.TypeName)
	case *pg.CollateClause:
		return "(" + s.value(n.Arg) + " COLLATE " + quotedPath(n.Collname) + ")"
	case *pg.A_Expr:
		return s.operation(n)
	case *pg.BoolExpr:
		if n.Boolop == pg.BoolExprType_NOT_EXPR {
			return "(NOT " + s.value(n.Args[0]) + ")"
		}
		return "(" + s.values(n.Args, " "+keywordOf(n.Boolop, "", "_EXPR")+" ") + ")"
	case *pg.NullTest:
		return "(" + s.value(n.Arg) + " " + keywordOf(n.Nulltesttype, "", "") + ")"
	case *pg.BooleanTest:
		return "(" + s.value(n.Arg) + " " + keywordOf(n.Booltesttype, "", "") + ")"
	case *pg.FuncCall:
		return s.application(n)
	case *pg.NamedArgExpr:
		return types.QuoteIdent(n.Name) + " => " + s.value(n.Arg)
	case *pg.SQLValueFunction:
		return strings.ReplaceAll(keywordOf(n.Op, "SVFOP_", "_N"), " ", "_") + onlyIf(n.Typmod >= 0, "("+strconv.Itoa(int(n.Typmod))+")")
	case *pg.CaseExpr:
		return "CASE" + introduced(" ", s.value(n.Arg)) + s.values(n.Args, "") + introduced(" ELSE ", s.value(n.Defresult)) + " END"
	case *pg.CaseWhen:
		return " WHEN " + s.value(n.Expr) + " THEN " + s.value(n.Result)
	case *pg.CoalesceExpr:
		return "COALESCE" + s.tuple(n.Args)
	case *pg.MinMaxExpr:
		return keywordOf(n.Op, "IS_", "") + s.tuple(n.Args)
	case *pg.A_ArrayExpr:
		return "ARRAY[" + s.values(n.Elements, ", ") + "]"
	case *pg.RowExpr:
		return "ROW" + s.tuple(n.Args)
	case *pg.List:
		return s.tuple(n.Items)
	case *pg.A_Indirection:
		return "(" + s.value(n.Arg) + ")" + s.values(n.Indirection, "")
	case *pg.A_Indices:
		return "[" + s.value(n.Lidx) + onlyIf(n.IsSlice, ":") + s.value(n.Uidx) + "]"
	case *pg.String:
		return "." + types.QuoteIdent(s.naming.field(n))
	case *pg.A_Star:
		return ".*"
	case *pg.SubLink:
		return s.sublink(n)
	case *pg.SortBy:
		return s.sortKey(n)
	}
	panic(s.failureAt(locationOf(node), pgerr.Unsupported("this syntax in a definition")))
}

func (s speller) values(nodes []*pg.Node, separator string) string {
	return joined(nodes, separator, s.value)
}

func (s speller) tuple(nodes []*pg.Node) string { return "(" + s.values(nodes, ", ") + ")" }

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

// clause writes an expression that stands alone.
func (s speller) clause(node *pg.Node) string {
	text := s.value(node)
	switch unwrap(node).(type) {
	case *pg.A_Expr, *pg.BoolExpr, *pg.NullTest, *pg.BooleanTest:
		if s.naming.pretty && text[0] == '(' {
			return text[1 : len(text)-1]
		}
	}
	return text
}

func (s speller) constant(n *pg.A_Const) string {
	switch {
	case n.Isnull:
		return "NULL"
	case n.GetSval() != nil:
		return "'" + strings.ReplaceAll(s.naming.literal(n), "'", "''") + "'"
	case n.GetBsval() != nil:
		bits := n.GetBsval().Bsval
		return bits[:1] + "'" + bits[1:] + "'"
	}
	return wordOf(&pg.Node{Node: &pg.Node_AConst{AConst: n}})
}

// label gives a string the type that it was read as.
func (s speller) label(n *pg.A_Const) string {
	if c := s.naming.literals[n]; c != nil && c.Type.Category != types.CategoryPseudo {
		return "::" + s.typedText(c.Typed)
	}
	return ""
}

func (s speller) typeText(n *pg.TypeName) string { return s.typedText(s.typeName(n)) }

func (s speller) typedText(t plan.Typed) string {
	if t.Declared().IsDefined() {
		return cmp.Or(s.naming.catalog, s.env.Path.Catalog).FormatType(t.Declared(), s.naming.reader)
	}
	return s.naming.extensionPrefix(t.Type.Provider) + t.Type.Format(t.Mod)
}

func (s speller) operation(n *pg.A_Expr) string {
	left, operator := s.value(n.Lexpr), s.naming.operator(n, n.Name)
	var rest string
	switch n.Kind {
	case pg.A_Expr_Kind_AEXPR_NULLIF:
		return "NULLIF(" + left + ", " + s.value(n.Rexpr) + ")"
	case pg.A_Expr_Kind_AEXPR_OP_ANY, pg.A_Expr_Kind_AEXPR_OP_ALL:
		rest = operator + " " + keywordOf(n.Kind, "AEXPR_OP_", "") + " (" + s.value(n.Rexpr) + ")"
	case pg.A_Expr_Kind_AEXPR_DISTINCT, pg.A_Expr_Kind_AEXPR_NOT_DISTINCT:
		rest = "IS " + keywordOf(n.Kind, "AEXPR_", "") + " FROM " + s.value(n.Rexpr)
	case pg.A_Expr_Kind_AEXPR_IN:
		rest = onlyIf(wordOf(n.Name[0]) == "<>", "NOT ") + "IN " + s.value(n.Rexpr)
	case pg.A_Expr_Kind_AEXPR_BETWEEN, pg.A_Expr_Kind_AEXPR_NOT_BETWEEN,
		pg.A_Expr_Kind_AEXPR_BETWEEN_SYM, pg.A_Expr_Kind_AEXPR_NOT_BETWEEN_SYM:
		rest = wordOf(n.Name[0]) + " " + s.values(n.Rexpr.GetList().Items, " AND ")
	default: // the parser has made operators of LIKE and its kin
		rest = operator + " " + s.value(n.Rexpr)
	}
	return "(" + left + onlyIf(left != "", " ") + rest + ")"
}

func (s speller) application(n *pg.FuncCall) string {
	args := make([]string, len(n.Args))
	for i, arg := range n.Args {
		args[i] = onlyIf(n.FuncVariadic && i == len(args)-1, "VARIADIC ") + s.value(arg)
	}
	text := s.naming.function(n) + "(" + onlyIf(n.AggStar, "*") + onlyIf(n.AggDistinct, "DISTINCT ") + strings.Join(args, ", ") +
		onlyIf(n.AggWithinGroup, ") WITHIN GROUP (ORDER BY ") + onlyIf(len(n.AggOrder) > 0 && !n.AggWithinGroup, " ORDER BY ") +
		s.values(n.AggOrder, ", ") + ")"
	if n.AggFilter != nil {
		text += " FILTER (WHERE " + s.clause(n.AggFilter) + ")"
	}
	switch {
	case n.Over == nil:
		return text
	case n.Over.Name != "":
		return text + " OVER " + types.QuoteIdent(n.Over.Name)
	}
	return text + " OVER " + s.windowText(n.Over)
}

func (s speller) windowText(n *pg.WindowDef) string {
	return "(" + strings.TrimSpace(onlyIf(n.Refname != "", types.QuoteIdent(n.Refname))+
		introduced(" PARTITION BY ", s.values(n.PartitionClause, ", "))+introduced(" ORDER BY ", s.values(n.OrderClause, ", "))+
		introduced(" ", s.frameText(n))) + ")"
}

func (s speller) sortKey(n *pg.SortBy) string {
	text := s.key(n.Node)
	switch n.SortbyDir {
	case pg.SortByDir_SORTBY_DESC:
		text += " DESC"
	case pg.SortByDir_SORTBY_USING:
		text += " USING " + s.naming.operator(n, n.UseOp)
	}
	return text + onlyIf(n.SortbyNulls != pg.SortByNulls_SORTBY_NULLS_DEFAULT, " "+keywordOf(n.SortbyNulls, "SORTBY_", ""))
}

func (s speller) sublink(n *pg.SubLink) string {
	query := s.subselect(n.Subselect)
	switch n.SubLinkType {
	case pg.SubLinkType_EXISTS_SUBLINK:
		return "(EXISTS " + query + ")"
	case pg.SubLinkType_ARRAY_SUBLINK:
		return "ARRAY" + query
	case pg.SubLinkType_ANY_SUBLINK, pg.SubLinkType_ALL_SUBLINK:
		test := "IN"
		if len(n.OperName) > 0 {
			test = s.naming.operator(n, n.OperName) + " " + keywordOf(n.SubLinkType, "", "_SUBLINK")
		}
		return "(" + s.value(n.Testexpr) + " " + test + " " + query + ")"
	}
	return query
}

// keywordOf spells one of the parser's enumerations, whose names are SQL's words
// between a prefix and a suffix.
func keywordOf(value interface{ String() string }, prefix, suffix string) string {
	return strings.ReplaceAll(strings.TrimSuffix(strings.TrimPrefix(value.String(), prefix), suffix), "_", " ")
}

func joined(nodes []*pg.Node, separator string, write func(*pg.Node) string) string {
	parts := make([]string, len(nodes))
	for i, node := range nodes {
		parts[i] = write(node)
	}
	return strings.Join(parts, separator)
}

// quotedPath writes a dotted name, whose last part may be a star.
func quotedPath(parts []*pg.Node) string { return joined(parts, ".", quotedName) }

func quotedName(node *pg.Node) string {
	if node.GetAStar() != nil {
		return "*"
	}
	return types.QuoteIdent(wordOf(node))
}

func onlyIf(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

// introduced puts a keyword before a text, unless the text is empty.
func introduced(keyword, text string) string { return onlyIf(text != "", keyword+text) }
