package sql

import (
	"cmp"
	"strconv"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// speller writes a parse tree back as SQL, and refuses whatever it does not know rather
// than leave it out.
//
// For a reader it writes what PostgreSQL would, to the letter, since tools compare that
// text. For storing, it keeps the forms that PostgreSQL rewrites, such as IN and BETWEEN:
// read again, PostgreSQL's text would not always print the same.
type speller struct {
	*binder
	naming naming
	// indent is that of the clause that is being written.
	indent  int
	outputs outputs
	aliases aliases
	// unqualified is set in a table's own expression, whose columns need no qualifier.
	unqualified bool
	// table is the one whose expression it is. That of a domain's VALUE has no OID.
	table *catalog.Table
	// anonymous is set in a query whose columns' names nothing can see.
	anonymous bool
	// afterFirst is set past the first item of a FROM.
	afterFirst bool
}

func (s speller) reading() bool { return s.naming.reader != nil }

// spell writes an expression or a query with its names as they are; nil gives "".
func (b *binder) spell(node *pg.Node) string {
	s := speller{binder: b}
	if n := node.GetSelectStmt(); n != nil {
		return s.selection(n, outputs{})
	}
	return s.value(node)
}

// value writes an expression; nil gives "".
func (s speller) value(node *pg.Node) string { return s.term(node).text }

func (s speller) term(node *pg.Node) term {
	switch n := unwrap(node).(type) {
	case nil:
		return term{}
	case *pg.A_Const:
		return s.constantTerm(n)
	case *pg.ColumnRef:
		return s.columnTerm(n)
	case *pg.TypeCast:
		return s.castTerm(node, n)
	case *pg.CollateClause:
		return s.withCollation(s.term(n.Arg), n)
	case *pg.A_Expr:
		return s.operation(n)
	case *pg.BoolExpr:
		return s.logicTerm(n)
	case *pg.NullTest:
		return s.grouped(testForm, s.tight(s.term(n.Arg))+" "+keywordOf(n.Nulltesttype, "", ""))
	case *pg.BooleanTest:
		return s.grouped(testForm, s.tight(s.conditionTerm(n.Arg))+" "+keywordOf(n.Booltesttype, "", ""))
	case *pg.FuncCall:
		return s.application(node, n)
	case *pg.SubLink:
		return s.sublink(n)
	}
	return term{text: s.enclosed(node), form: enclosedForm}
}

// enclosed writes what never needs parentheses.
func (s speller) enclosed(node *pg.Node) string {
	result := s.typeOf(node)
	switch n := unwrap(node).(type) {
	case *pg.ParamRef:
		return "$" + strconv.Itoa(int(n.Number))
	case *pg.NamedArgExpr:
		return types.QuoteIdent(n.Name) + " => " + s.value(n.Arg)
	case *pg.SQLValueFunction:
		return strings.ReplaceAll(keywordOf(n.Op, "SVFOP_", "_N"), " ", "_") + onlyIf(n.Typmod >= 0, "("+strconv.Itoa(int(n.Typmod))+")")
	case *pg.CaseExpr:
		return s.caseText(n, result)
	case *pg.CoalesceExpr:
		return "COALESCE(" + s.unified(n.Args, result) + ")"
	case *pg.MinMaxExpr:
		return keywordOf(n.Op, "IS_", "") + "(" + s.unified(n.Args, result) + ")"
	case *pg.A_ArrayExpr:
		if array, ok := s.naming.bound[node].(*plan.Array); ok && result != nil && !array.Nested {
			result = result.Elem
		}
		return "ARRAY[" + s.unified(n.Elements, result) + "]"
	case *pg.RowExpr:
		return "ROW(" + joined(n.Args, ", ", func(field *pg.Node) string { return s.listed(field, types.Any).text }) + ")"
	case *pg.List:
		return s.tuple(n.Items)
	case *pg.A_Indirection:
		return s.indirectionText(n)
	case *pg.A_Indices:
		return "[" + s.value(n.Lidx) + onlyIf(n.IsSlice, ":") + s.value(n.Uidx) + "]"
	case *pg.String:
		return "." + types.QuoteIdent(s.naming.field(n))
	case *pg.A_Star:
		return ".*"
	case *pg.SortBy:
		return s.key(n.Node) + directionText(n)
	}
	panic(s.failureAt(locationOf(node), pgerr.Unsupported("this syntax in a definition")))
}

func (s speller) values(nodes []*pg.Node, separator string) string {
	return joined(nodes, separator, s.value)
}

func (s speller) tuple(nodes []*pg.Node) string { return "(" + s.values(nodes, ", ") + ")" }

func (s speller) conditionTerm(node *pg.Node) term { return s.implicitly(node, types.Bool) }

func (s speller) logicTerm(n *pg.BoolExpr) term {
	parts := make([]term, len(n.Args))
	for i, arg := range n.Args {
		parts[i] = s.conditionTerm(arg)
	}
	if n.Boolop == pg.BoolExprType_NOT_EXPR {
		return s.negated(parts[0])
	}
	return s.connected(connectiveOf(n.Boolop == pg.BoolExprType_AND_EXPR), parts...)
}

// caseText writes a CASE whose branches have a type, which may be nil. A reader gets a
// line for each.
func (s speller) caseText(n *pg.CaseExpr, result *types.Type) string {
	start, next, end := "", " ", " "
	if s.reading() {
		start, next, end = s.newline(0), s.newline(caseIndent), s.newline(0)
	}
	s.indent += caseIndent
	text := start + "CASE" + introduced(" ", s.implicitly(n.Arg, types.Text).text)
	for _, node := range n.Args {
		branch := node.GetCaseWhen()
		when := s.value(branch.Expr)
		if n.Arg == nil {
			when = s.conditionTerm(branch.Expr).text
		}
		text += next + "WHEN " + when + " THEN " + s.as(branch.Result, result).text
	}
	switch {
	case n.Defresult != nil:
		text += next + "ELSE " + s.as(n.Defresult, result).text
	case s.reading() && result != nil:
		text += next + "ELSE " + s.folded(constant(result, types.Null)).text
	}
	return text + end + "END"
}

func (s speller) indirectionText(n *pg.A_Indirection) string {
	arg := s.term(n.Arg)
	if !s.reading() || arg.form != columnForm || n.Indirection[0].GetAIndices() == nil {
		arg.text = "(" + arg.text + ")"
	}
	return arg.text + s.values(n.Indirection, "")
}

func (s speller) constantTerm(n *pg.A_Const) term {
	read := s.naming.literals[n]
	switch {
	case !s.naming.casts:
	case read != nil && read.Type.Category != types.CategoryPseudo:
		return s.folded(read)
	case n.GetSval() == nil && !n.Isnull:
		return s.folded(s.literal(n))
	}
	return term{text: s.constant(n) + s.label(n), form: constantForm}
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
	switch {
	case t.Declared().IsDefined():
		return cmp.Or(s.naming.catalog, s.env.Path.Catalog).FormatType(t.Declared(), s.naming.reader)
	case t.Mod == types.NoMod && (t.Type == types.Bpchar || t.Type == types.Bit):
		return types.QuoteIdent(t.Type.Name) // under their SQL names these two would get a length of 1
	}
	return s.naming.extensionPrefix(t.Type.Provider) + t.Type.Format(t.Mod)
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
