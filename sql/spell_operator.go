package sql

import (
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/lang/builtin"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// signature is an operator as it is written, with its operands' types if casts are.
type signature struct {
	symbol      string
	left, right *types.Type
}

// signatureOf resolves an operator again. A prefix operator has a nil left.
func (s speller) signatureOf(n any, name string, left, right *types.Type) signature {
	if right != nil {
		if match, err := builtin.ResolveOperator(name, left, right); err == nil {
			o := signature{name, match.Args[0], match.Args[len(match.Args)-1]}
			if prefix := s.naming.extensionPrefix(match.Function.Extension); prefix != "" {
				o.symbol = "OPERATOR(" + prefix + name + ")"
			}
			return o.asInPostgreSQL(left, right)
		}
	}
	return signature{symbol: s.naming.operator(n, []*pg.Node{pg.MakeStrNode(name)})}
}

// asInPostgreSQL leaves out the casts between dates and timestamps, which PostgreSQL
// compares directly.
func (o signature) asInPostgreSQL(left, right *types.Type) signature {
	isMoment := func(t *types.Type) bool { return t == types.Date || t == types.Timestamp || t == types.TimestampTZ }
	if isMoment(left) && isMoment(right) && o.symbol != "-" {
		o.left, o.right = left, right
	}
	return o
}

func (s speller) operation(n *pg.A_Expr) term {
	name := lastName(n.Name)
	switch n.Kind {
	case pg.A_Expr_Kind_AEXPR_NULLIF:
		o := s.signatureOf(n, name, s.typeOf(n.Lexpr), s.typeOf(n.Rexpr))
		return term{text: "NULLIF(" + s.as(n.Lexpr, o.left).text + ", " + s.as(n.Rexpr, o.right).text + ")", form: enclosedForm}
	case pg.A_Expr_Kind_AEXPR_OP_ANY, pg.A_Expr_Kind_AEXPR_OP_ALL:
		return s.quantifiedTerm(n)
	case pg.A_Expr_Kind_AEXPR_DISTINCT, pg.A_Expr_Kind_AEXPR_NOT_DISTINCT:
		return s.distinctTerm(n)
	case pg.A_Expr_Kind_AEXPR_IN:
		return s.inTerm(n)
	case pg.A_Expr_Kind_AEXPR_BETWEEN, pg.A_Expr_Kind_AEXPR_NOT_BETWEEN,
		pg.A_Expr_Kind_AEXPR_BETWEEN_SYM, pg.A_Expr_Kind_AEXPR_NOT_BETWEEN_SYM:
		return s.betweenTerm(n)
	}
	return s.binary(n, name, n.Lexpr, n.Rexpr) // the parser has made operators of LIKE and its kin
}

// binary applies an operator, of which left may be nil.
func (s speller) binary(n any, name string, left, right *pg.Node) term {
	if l, r := rowPair(left, right); l != nil && s.reading() {
		return s.rowComparison(n, name, l, r)
	}
	o := s.signatureOf(n, name, s.typeOf(left), s.typeOf(right))
	parent := term{form: operationForm}
	text := o.symbol + " "
	if left != nil {
		parent.operator = name
		first := s.as(left, o.left)
		text = s.inside(term{first.text, operationForm, name}, first) + " " + text
	}
	t := s.grouped(operationForm, text+s.inside(parent, s.as(right, o.right)))
	t.operator = parent.operator
	return t
}

// rowPair returns the fields of two row constructors, or nils unless they pair off.
func rowPair(left, right *pg.Node) (l, r []*pg.Node) {
	l, r = left.GetRowExpr().GetArgs(), right.GetRowExpr().GetArgs()
	if len(l) != len(r) {
		return nil, nil
	}
	for i := range l {
		if isStar(l[i].GetColumnRef()) || isStar(r[i].GetColumnRef()) || endsInStar(l[i]) || endsInStar(r[i]) {
			return nil, nil
		}
	}
	return l, r
}

func (s speller) rowComparison(n any, name string, l, r []*pg.Node) term {
	if name == "=" || name == "<>" || len(l) == 1 {
		tests := make([]term, len(l))
		for i := range l {
			tests[i] = s.binary(n, name, l[i], r[i])
		}
		return s.connected(connectiveOf(name == "="), tests...)
	}
	left, right := make([]string, len(l)), make([]string, len(l))
	for i := range l {
		o := s.signatureOf(n, name, s.typeOf(l[i]), s.typeOf(r[i]))
		left[i], right[i] = s.as(l[i], o.left).text, s.as(r[i], o.right).text
	}
	return term{text: "(ROW(" + strings.Join(left, ", ") + ") " + name + " ROW(" + strings.Join(right, ", ") + "))", form: opaqueForm}
}

func connectiveOf(all bool) form {
	if all {
		return andForm
	}
	return orForm
}

func (s speller) distinctTerm(n *pg.A_Expr) term {
	negative := n.Kind == pg.A_Expr_Kind_AEXPR_NOT_DISTINCT
	if !s.reading() {
		return s.grouped(testForm, s.value(n.Lexpr)+" IS "+onlyIf(negative, "NOT ")+"DISTINCT FROM "+s.value(n.Rexpr))
	}
	for _, pair := range [][2]*pg.Node{{n.Lexpr, n.Rexpr}, {n.Rexpr, n.Lexpr}} {
		if pair[1].GetAConst().GetIsnull() && !s.isRecord(pair[0]) {
			return s.grouped(testForm, s.tight(s.term(pair[0]))+" IS "+onlyIf(!negative, "NOT ")+"NULL")
		}
	}
	l, r := rowPair(n.Lexpr, n.Rexpr)
	if l == nil {
		l, r = []*pg.Node{n.Lexpr}, []*pg.Node{n.Rexpr}
	}
	tests := make([]term, len(l))
	for i := range l {
		o := s.signatureOf(n, "=", s.typeOf(l[i]), s.typeOf(r[i]))
		tests[i] = s.grouped(testForm, s.tight(s.as(l[i], o.left))+" IS DISTINCT FROM "+s.tight(s.as(r[i], o.right)))
	}
	if negative {
		return s.negated(s.chained(orForm, tests))
	}
	return s.chained(orForm, tests)
}

func (s speller) isRecord(node *pg.Node) bool {
	return s.typeOf(node) != nil && s.typeOf(node).IsRecord()
}

// chained joins conditions two at a time, as PostgreSQL does with those that it makes itself.
func (s speller) chained(f form, tests []term) term {
	whole := tests[0]
	for _, test := range tests[1:] {
		whole = s.connected(f, whole, test)
	}
	return whole
}

func (s speller) quantifiedTerm(n *pg.A_Expr) term {
	array := s.typeOf(n.Rexpr)
	element := array
	if array != nil && array.Elem != nil {
		element = array.Elem
	}
	o := s.signatureOf(n, lastName(n.Name), s.typeOf(n.Lexpr), element)
	// A cast of ARRAY[…] would move to its elements when it was read again.
	if o.right != nil && o.right != element && (s.reading() || n.Rexpr.GetAArrayExpr() == nil) {
		array = o.right.Array
	}
	return s.overArray(o, n.Lexpr, n.Kind == pg.A_Expr_Kind_AEXPR_OP_ALL, s.as(n.Rexpr, array))
}

func (s speller) overArray(o signature, left *pg.Node, all bool, array term) term {
	quantifier := " ANY ("
	if all {
		quantifier = " ALL ("
	}
	return s.grouped(opaqueForm, s.tight(s.as(left, o.left))+" "+o.symbol+quantifier+s.tight(array)+")")
}

// inTerm writes IN. To a reader, the items that read no column are an array, if there
// are several, and the others are compared one by one.
func (s speller) inTerm(n *pg.A_Expr) term {
	name, items := lastName(n.Name), n.Rexpr.GetList().Items
	if !s.reading() {
		return s.grouped(opaqueForm, s.value(n.Lexpr)+onlyIf(name == "<>", " NOT")+" IN "+s.tuple(items))
	}
	var fixed, varying []*pg.Node
	ts := []*types.Type{s.typeOf(n.Lexpr)}
	for _, item := range items {
		if s.readsColumn(item) {
			varying = append(varying, item)
		} else {
			fixed, ts = append(fixed, item), append(ts, s.typeOf(item))
		}
	}
	var tests []term
	if common := commonElement(ts); common != nil && len(fixed) > 1 {
		o := s.signatureOf(n, name, ts[0], common)
		array := term{text: "ARRAY[" + s.unified(fixed, common) + "]", form: enclosedForm}
		if o.right != nil && o.right != common && o.right.Array != nil {
			array = s.converted(array, common.Array, typed(o.right.Array))
		}
		tests, items = append(tests, s.overArray(o, n.Lexpr, name == "<>", array)), varying
	}
	for _, item := range items {
		tests = append(tests, s.binary(n, name, n.Lexpr, item))
	}
	return s.chained(connectiveOf(name == "<>"), tests)
}

func (s speller) readsColumn(node *pg.Node) bool {
	e := s.naming.bound[node]
	return e == nil || node.GetColumnRef() != nil || len(plan.Reads(e)) > 0
}

// commonElement returns the type of an array that could hold all of ts, or nil.
func commonElement(ts []*types.Type) *types.Type {
	if ts[0] == nil {
		return nil
	}
	common, err := builtin.CommonType("IN", ts)
	if err != nil || common.Array == nil || common.IsRecord() {
		return nil
	}
	return common
}

func (s speller) betweenTerm(n *pg.A_Expr) term {
	bounds := n.Rexpr.GetList().Items
	if !s.reading() {
		return s.grouped(opaqueForm, s.value(n.Lexpr)+" "+wordOf(n.Name[0])+" "+s.values(bounds, " AND "))
	}
	within := n.Kind == pg.A_Expr_Kind_AEXPR_BETWEEN || n.Kind == pg.A_Expr_Kind_AEXPR_BETWEEN_SYM
	above, below := "<", ">"
	if within {
		above, below = ">=", "<="
	}
	test := func(low, high *pg.Node) term {
		return s.connected(connectiveOf(within), s.binary(n, above, n.Lexpr, low), s.binary(n, below, n.Lexpr, high))
	}
	if n.Kind == pg.A_Expr_Kind_AEXPR_BETWEEN || n.Kind == pg.A_Expr_Kind_AEXPR_NOT_BETWEEN {
		return test(bounds[0], bounds[1])
	}
	return s.connected(connectiveOf(!within), test(bounds[0], bounds[1]), test(bounds[1], bounds[0]))
}

func (s speller) sublink(n *pg.SubLink) term {
	s.anonymous = true
	query := s.subselect(n.Subselect)
	switch n.SubLinkType {
	case pg.SubLinkType_EXISTS_SUBLINK:
		query = "(EXISTS " + query + ")"
	case pg.SubLinkType_ARRAY_SUBLINK:
		query = "ARRAY" + query
	case pg.SubLinkType_ANY_SUBLINK, pg.SubLinkType_ALL_SUBLINK:
		query = "(" + s.sublinkTest(n) + " " + query + ")"
	}
	return term{text: query, form: testForm}
}

// sublinkTest writes what comes before the subquery of IN, ANY or ALL.
func (s speller) sublinkTest(n *pg.SubLink) string {
	name := "="
	if len(n.OperName) > 0 {
		name = lastName(n.OperName)
	}
	fields, columns := []*pg.Node{n.Testexpr}, s.naming.columnTypes[n.Subselect.GetSelectStmt()]
	if row := n.Testexpr.GetRowExpr(); row != nil && len(row.Args) > 1 {
		fields = row.Args
	}
	o, texts := signature{symbol: name}, make([]string, len(fields))
	for i, field := range fields {
		if left := s.typeOf(field); left != nil && len(columns) == len(fields) {
			o = s.signatureOf(n, name, left, columns[i])
		}
		texts[i] = s.tight(s.as(field, o.left))
	}
	left := strings.Join(texts, ", ")
	if len(fields) > 1 {
		left = "(" + left + ")"
	}
	if o.symbol == "=" && n.SubLinkType == pg.SubLinkType_ANY_SUBLINK {
		return left + " IN"
	}
	return left + " " + o.symbol + " " + keywordOf(n.SubLinkType, "", "_SUBLINK")
}
