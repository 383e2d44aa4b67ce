package sql

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

// aliases are what a reader sees the items of FROM called. PostgreSQL gives a number to
// one that has the name of an item of an enclosing query.
type aliases struct {
	taken []string
	// visible gives the new name of each that a column can refer to, and outer is the
	// same without the innermost query's.
	visible, outer map[string]string
	// commonTables are the WITH queries in scope, which hide tables of their names.
	commonTables []string
}

// enterFrom names the items of a query, in its parse tree too, which is the reader's own.
func (s speller) enterFrom(query *pg.SelectStmt) aliases {
	a := aliases{taken: slices.Clip(s.aliases.taken), outer: s.aliases.visible, visible: map[string]string{}}
	maps.Copy(a.visible, a.outer)
	a.commonTables = slices.Clip(s.aliases.commonTables)
	for _, node := range query.WithClause.GetCtes() {
		a.commonTables = append(a.commonTables, node.GetCommonTableExpr().Ctename)
	}
	own := map[string]bool{}
	var enter func(item *pg.Node)
	enter = func(item *pg.Node) {
		if join := item.GetJoinExpr(); join != nil {
			enter(join.Larg)
			enter(join.Rarg)
			return
		}
		from := s.naming.sources[item]
		if from == nil || from.name == "" {
			return
		}
		name := from.name
		if !own[name] { // two tables of one name are told apart by their schemas
			name = apartFrom(a.taken, name)
		}
		a.taken, a.visible[from.name], own[from.name] = append(a.taken, name), name, true
		setAlias(item, from, name)
	}
	for _, item := range query.FromClause {
		enter(item)
	}
	return a
}

// setAlias spells out an item's alias as far as PostgreSQL does: with all the columns of
// a function, and of anything else that names some.
func setAlias(item *pg.Node, from *source, name string) {
	var alias **pg.Alias
	listed := false
	switch n := unwrap(item).(type) {
	case *pg.RangeVar:
		if n.Alias == nil && name == n.Relname {
			return
		}
		alias = &n.Alias
	case *pg.RangeSubselect:
		alias = &n.Alias
	case *pg.RangeFunction:
		alias, listed = &n.Alias, len(n.Coldeflist) == 0
	default:
		return
	}
	listed = listed || len((*alias).GetColnames()) > 0
	var written, columns []string
	for _, c := range from.columns {
		written = append(written, c.name)
	}
	for _, column := range written {
		if slices.Contains(columns, column) {
			column, listed = apartFrom(slices.Concat(written, columns), column), true
		}
		columns = append(columns, column)
	}
	*alias = &pg.Alias{Aliasname: name}
	for i := 0; listed && i < len(columns); i++ {
		(*alias).Colnames = append((*alias).Colnames, pg.MakeStrNode(columns[i]))
	}
}

// apartFrom numbers a name if it is taken.
func apartFrom(taken []string, name string) string {
	free := name
	for number := 1; slices.Contains(taken, free); number++ {
		suffix := "_" + strconv.Itoa(number)
		free = strings.ToValidUTF8(name[:min(len(name), maxNameLength-len(suffix))], "") + suffix
	}
	return free
}

// maxNameLength is in bytes.
const maxNameLength = 63

// besideFrom returns the speller of a subquery that cannot see the items of the query that holds it.
func (s speller) besideFrom() speller {
	s.aliases.visible = s.aliases.outer
	return s
}

// columnTerm writes a reference to a column or to a whole row.
func (s speller) columnTerm(n *pg.ColumnRef) term {
	if s.table != nil && s.table.OID == 0 {
		return term{text: "VALUE", form: columnForm}
	}
	if column, noted := s.naming.columns[n]; noted {
		text, _ := s.resolvedText(column)
		return term{text: text, form: columnForm}
	}
	if s.unqualified && s.table != nil {
		table := cmp.Or(catalog.Get[*catalog.Table](s.naming.catalog, s.table.OID), s.table) // it may have been renamed
		return term{text: types.QuoteIdent(table.Name) + ".*", form: columnForm}
	}
	parts := names(n.Fields)
	if alias, ok := s.aliases.visible[parts[0]]; ok && (len(parts) == 1 || len(parts) == 2 && isStar(n)) {
		return term{text: types.QuoteIdent(alias) + ".*", form: columnForm}
	}
	return term{text: quotedPath(n.Fields), form: columnForm}
}

func (s speller) resolvedText(column resolvedColumn) (text, name string) {
	column.qualifier = onlyIf(!s.unqualified, cmp.Or(s.aliases.visible[column.qualifier], column.qualifier))
	return s.naming.resolvedColumn(column)
}

// listed writes an item of a list in which a star would stand for several.
func (s speller) listed(node *pg.Node, to *types.Type) term {
	t := s.implicitly(node, to)
	ref := node.GetColumnRef()
	isOneValue := ref != nil && !isStar(ref) || node.GetTypeCast() != nil
	if isOneValue && strings.HasSuffix(t.text, ".*") {
		t.text += "::" + s.typedText(s.typedAs(node))
	}
	return t
}

func (s speller) fromList(items []*pg.Node) string {
	texts := make([]string, len(items))
	for i, item := range items {
		s.afterFirst = i > 0
		texts[i] = s.fromText(item)
	}
	return s.stacked(texts)
}

func (s speller) fromText(node *pg.Node) string {
	switch n := unwrap(node).(type) {
	case *pg.RangeVar:
		if slices.Contains(s.aliases.commonTables, n.Relname) {
			s.naming.reader = nil // so that it keeps its schema
		}
		return s.naming.relation(n)
	case *pg.RangeSubselect:
		if !n.Lateral {
			s = s.besideFrom()
		}
		s.anonymous = false
		return onlyIf(n.Lateral, "LATERAL ") + s.subselect(n.Subquery) + aliasText(n.Alias)
	case *pg.RangeFunction:
		return s.functionsText(n)
	case *pg.JoinExpr:
		return s.joinText(n)
	}
	panic(s.failureAt(locationOf(node), pgerr.Unsupported("this syntax in a definition")))
}

func (s speller) functionsText(n *pg.RangeFunction) string {
	lateral := n.Lateral
	text := joined(n.Functions, ", ", func(node *pg.Node) string {
		pair := node.GetList().Items
		lateral = lateral || s.reading() && s.afterFirst && slices.ContainsFunc(pair[0].GetFuncCall().GetArgs(), s.readsColumn)
		return s.functionText(pair[0]) + introduced(" AS ", s.columnDefinitions(pair[1].GetList().GetItems()))
	})
	if n.IsRowsfrom {
		text = "ROWS FROM(" + text + ")"
	}
	return onlyIf(lateral, "LATERAL ") + text + onlyIf(n.Ordinality, " WITH ORDINALITY") +
		introduced(onlyIf(n.Alias == nil, " AS "), aliasText(n.Alias)+s.columnDefinitions(n.Coldeflist))
}

// functionText writes a function in FROM, where a cast must have the form of a call.
func (s speller) functionText(node *pg.Node) string {
	if n := node.GetTypeCast(); n != nil {
		return "CAST(" + s.value(n.Arg) + " AS " + s.typeText(n.TypeName) + ")"
	}
	return s.value(node)
}

func (s speller) columnDefinitions(nodes []*pg.Node) string {
	return onlyIf(len(nodes) > 0, "("+joined(nodes, ", ", func(node *pg.Node) string {
		return types.QuoteIdent(node.GetColumnDef().Colname) + " " + s.typeText(node.GetColumnDef().TypeName)
	})+")")
}

func (s speller) joinText(n *pg.JoinExpr) string {
	kind := onlyIf(n.Jointype != pg.JoinType_JOIN_INNER, keywordOf(n.Jointype, "JOIN_", "")+" ")
	condition := introduced(" USING ", nameList(n.UsingClause)) + introduced(" AS", aliasText(n.JoinUsingAlias))
	// NATURAL would take in the columns that its tables gain later.
	switch shared, noted := s.naming.naturalJoins[n]; {
	case len(shared) > 0:
		condition = " USING " + quotedList(shared)
	case noted:
		condition = " ON (true)"
	case n.IsNatural:
		kind = "NATURAL " + kind
	case n.Quals != nil:
		condition = " ON " + s.grouped(enclosedForm, s.conditionTerm(n.Quals).text).text
	case condition == "":
		kind = "CROSS "
	}
	left := s.fromText(n.Larg)
	s.afterFirst = true
	right := s.fromText(n.Rarg)
	if n.Rarg.GetJoinExpr() != nil && s.naming.pretty && n.Rarg.GetJoinExpr().Alias == nil {
		right = "(" + right + ")"
	}
	text := left + s.line("     ", kind+"JOIN "+right+condition)
	if s.naming.pretty && n.Alias == nil {
		return text
	}
	return "(" + text + ")" + aliasText(n.Alias)
}

func nameList(nodes []*pg.Node) string { return quotedList(names(nodes)) }

func quotedList(list []string) string {
	quoted := make([]string, len(list))
	for i, name := range list {
		quoted[i] = types.QuoteIdent(name)
	}
	return onlyIf(len(list) > 0, "("+strings.Join(quoted, ", ")+")")
}

func aliasText(n *pg.Alias) string {
	if n == nil {
		return ""
	}
	return " " + types.QuoteIdent(n.Aliasname) + nameList(n.Colnames)
}
