package sql

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/lang/types"
)

// outputs describes the result of the query that is being written.
type outputs struct {
	// titles are the names of its first columns, and types the types of all, if known.
	titles []string
	types  []*types.Type
	// retitled gives the positions of the columns that have new names.
	retitled map[string]int
	// values is nil for a set operation, whose columns are referred to by number.
	values []term
}

// line writes a clause of a query, unless its text is empty.
func (s speller) line(keyword, text string) string {
	return introduced(s.newline(-queryIndent)+keyword, text)
}

// stacked writes the items of a select list or of FROM, each on its own line.
func (s speller) stacked(items []string) string {
	var text strings.Builder
	for i, item := range items {
		if i > 0 {
			text.WriteString("," + onlyIf(!strings.HasPrefix(item, "\n"), s.newline(-queryIndent)+"    "))
		}
		text.WriteString(item)
	}
	return text.String()
}

func (s speller) subselect(node *pg.Node) string { return "(" + s.subquery(node) + ")" }

func (s speller) subquery(node *pg.Node) string {
	n := node.GetSelectStmt()
	s.refuseIf(n == nil, "a write in the WITH of a definition")
	ts := s.naming.columnTypes[n]
	if ts == nil {
		ts = s.naming.columnTypes[n.Larg] // a recursion has the types of its first part
	}
	return s.selection(n, outputs{types: ts})
}

// selection writes a query.
func (s speller) selection(n *pg.SelectStmt, out outputs) string {
	s.refuseIf(n.IntoClause != nil, "INTO in a definition")
	if len(n.ValuesLists) > 0 && !s.anonymous && !areValuesTitles(out.titles) {
		// VALUES has no way of its own to name columns.
		list := quotedList(out.titles)
		s.indent += queryIndent
		return " SELECT " + list[1:len(list)-1] + s.line("   FROM ", "("+s.selection(n, outputs{types: out.types})+`) "*VALUES*"`+list)
	}
	s.unqualified, s.outputs = false, out
	if s.reading() {
		s.aliases = s.enterFrom(n)
	}
	text := s.withText(n.WithClause)
	s.outputs.retitled = s.retitledOutputs(n, out.titles)
	switch {
	case n.Larg != nil:
		text += s.setOperationText(n)
	case len(n.ValuesLists) > 0:
		s.indent += queryIndent
		text += " VALUES " + joined(n.ValuesLists, ", ", s.valuesRowText)
	default:
		s.indent += queryIndent
		var items []string
		items, s.outputs.values = s.selectList(n.TargetList)
		text += s.selectCore(n, items)
	}
	s.refuseIf(n.LimitOption == pg.LimitOption_LIMIT_OPTION_WITH_TIES, "WITH TIES")
	limit := s.countText(n.LimitCount)
	if n.LimitCount.GetAConst().GetIsnull() {
		limit = "ALL"
	}
	return text + s.line("  ORDER BY ", s.values(n.SortClause, ", ")) + s.line(" OFFSET ", s.countText(n.LimitOffset)) +
		s.line(" LIMIT ", limit) + joined(n.LockingClause, "", func(node *pg.Node) string { return s.lockingText(n, node.GetLockingClause()) })
}

// countText writes a LIMIT or an OFFSET, whose cast is hidden but not its parentheses.
func (s speller) countText(node *pg.Node) string {
	if s.typeOf(node) == types.Int8 {
		return s.value(node)
	}
	return s.tight(s.term(node))
}

func areValuesTitles(titles []string) bool {
	for i, title := range titles {
		if title != "column"+strconv.Itoa(i+1) {
			return false
		}
	}
	return true
}

// outputType is nil if it is not known.
func (s speller) outputType(position int) *types.Type {
	if position < len(s.outputs.types) {
		return s.outputs.types[position]
	}
	return nil
}

func (s speller) valuesRowText(row *pg.Node) string {
	items := row.GetList().Items
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = s.listed(item, s.outputType(i)).text
	}
	return "(" + strings.Join(texts, ",") + ")"
}

// retitledOutputs gives the positions of the columns that titles renames.
func (s speller) retitledOutputs(n *pg.SelectStmt, titles []string) map[string]int {
	for n.Larg != nil {
		n = n.Larg
	}
	var written []string
	for _, node := range n.TargetList {
		columns, expanded := s.naming.stars[node.GetResTarget()]
		for _, column := range columns {
			written = append(written, column.name)
		}
		if !expanded {
			written = append(written, targetName(node.GetResTarget()))
		}
	}
	positions := map[string]int{}
	for i, title := range titles[:min(len(titles), len(written))] {
		if title != written[i] {
			positions[written[i]] = i + 1
		}
	}
	return positions
}

// key writes an item of ORDER BY, GROUP BY or DISTINCT ON, which may be the name
// of an output column.
func (s speller) key(node *pg.Node) string {
	if s.reading() {
		return s.readersKey(node)
	}
	ref := node.GetColumnRef()
	if _, isInput := s.naming.columns[ref]; !isInput && len(ref.GetFields()) == 1 {
		if position, ok := s.outputs.retitled[wordOf(ref.Fields[0])]; ok {
			return strconv.Itoa(position)
		}
	}
	return s.value(node)
}

// readersKey repeats the expression of the output column that a key names.
func (s speller) readersKey(node *pg.Node) string {
	var t term
	position, isOutput := s.naming.outputKeys[node]
	switch {
	case !isOutput:
		t = s.term(node)
	case position < len(s.outputs.values):
		t = s.outputs.values[position]
	default:
		return strconv.Itoa(position + 1)
	}
	// A bare constant would be taken for the number of a column.
	if to := s.outputType(position); isOutput && to != nil && t.form == constantForm && !strings.Contains(t.text, "::") {
		t.text += "::" + s.typedText(typed(to))
	}
	return s.keyText(t)
}

func (s speller) keyText(t term) string {
	if t.form == callForm || s.naming.pretty && t.form > constantForm {
		return "(" + t.text + ")"
	}
	return t.text
}

// groupKey writes an item of GROUP BY, where parentheses hold several keys and not a row.
func (s speller) groupKey(node *pg.Node) string {
	if row := node.GetRowExpr(); row.GetRowFormat() == pg.CoercionForm_COERCE_IMPLICIT_CAST {
		return joined(row.Args, ", ", s.groupKey)
	}
	if node.GetGroupingSet().GetKind() == pg.GroupingSetKind_GROUPING_SET_EMPTY {
		return "()"
	}
	return s.key(node)
}

func (s speller) setOperationText(n *pg.SelectStmt) string {
	out := outputs{titles: s.outputs.titles, types: s.outputs.types}
	inner := s
	inner.indent += queryIndent
	var text string
	switch left := n.Larg; {
	case hasOwnClauses(left):
		text = "(" + s.selection(left, out) + ")" + s.newline(0)
	case left.Larg != nil && (left.Op != n.Op || left.All != n.All):
		text = "(" + inner.newline(0) + inner.selection(left, out) + s.newline(0) + ") "
	default:
		text = s.selection(left, out) + s.newline(0)
	}
	text += keywordOf(n.Op, "SETOP_", "") + onlyIf(n.All, " ALL")
	s.anonymous, inner.anonymous = true, true
	if !s.reading() {
		out.titles = nil
	}
	switch right := n.Rarg; {
	case hasOwnClauses(right):
		return text + s.newline(0) + "(" + s.selection(right, out) + ")"
	case right.Larg != nil:
		return text + " (" + inner.newline(0) + inner.selection(right, out) + s.newline(0) + ")"
	}
	return text + s.newline(0) + s.selection(n.Rarg, out)
}

func (s speller) selectCore(n *pg.SelectStmt, items []string) string {
	text := " SELECT"
	if len(n.DistinctClause) > 0 {
		text += " DISTINCT"
		if n.DistinctClause[0].GetNode() != nil {
			text += " ON " + "(" + joined(n.DistinctClause, ", ", s.key) + ")"
		}
	}
	windows := joined(n.WindowClause, ", ", func(node *pg.Node) string {
		return types.QuoteIdent(node.GetWindowDef().Name) + " AS " + s.windowText(node.GetWindowDef())
	})
	return text + introduced(" ", s.stacked(items)) + s.line("   FROM ", s.fromList(n.FromClause)) +
		s.line("  WHERE ", s.conditionTerm(n.WhereClause).text) + s.line("  GROUP BY ", joined(n.GroupClause, ", ", s.groupKey)) +
		s.line(" HAVING ", s.conditionTerm(n.HavingClause).text) + s.line("  WINDOW ", windows)
}

func (s speller) selectList(targets []*pg.Node) (items []string, values []term) {
	// add writes an item that is called title, and would unasked be called implied.
	add := func(value term, title, implied string) {
		if len(items) < len(s.outputs.titles) {
			title = s.outputs.titles[len(items)]
		}
		items, values = append(items, value.text+onlyIf(title != implied, " AS "+types.QuoteIdent(title))), append(values, value)
	}
	for _, node := range targets {
		target := node.GetResTarget()
		if columns, expanded := s.naming.stars[target]; expanded {
			for _, column := range columns {
				text, name := s.resolvedText(column)
				add(term{text: text, form: columnForm}, column.name, name)
			}
			continue
		}
		title, implied := cmp.Or(target.Name, columnName(target.Val)), onlyIf(s.anonymous && s.reading(), "?column?")
		if ref := target.Val.GetColumnRef(); ref != nil {
			if column, noted := s.naming.columns[ref]; noted {
				_, implied = s.resolvedText(column)
			} else if !s.reading() {
				title = target.Name
			}
		}
		add(s.listed(target.Val, s.outputType(len(items))), title, implied)
	}
	return items, values
}

func (s speller) withText(n *pg.WithClause) string {
	if n == nil {
		return ""
	}
	inner := s.besideFrom()
	inner.indent, inner.anonymous = s.indent+queryIndent, false
	return " WITH " + onlyIf(n.Recursive, "RECURSIVE ") + joined(n.Ctes, ", ", func(node *pg.Node) string {
		cte := node.GetCommonTableExpr()
		s.refuseIf(cte.SearchClause != nil || cte.CycleClause != nil, "SEARCH or CYCLE")
		return types.QuoteIdent(cte.Ctename) + nameList(cte.Aliascolnames) + " AS " +
			onlyIf(cte.Ctematerialized == pg.CTEMaterialize_CTEMaterializeNever, "NOT ") +
			onlyIf(cte.Ctematerialized != pg.CTEMaterialize_CTEMaterializeDefault, "MATERIALIZED ") +
			"(" + inner.newline(0) + inner.subquery(cte.Ctequery) + inner.newline(0) + ")"
	}) + s.newline(0)
}

var lockingWords = map[pg.LockClauseStrength]string{
	pg.LockClauseStrength_LCS_FORKEYSHARE: "FOR KEY SHARE", pg.LockClauseStrength_LCS_FORSHARE: "FOR SHARE",
	pg.LockClauseStrength_LCS_FORNOKEYUPDATE: "FOR NO KEY UPDATE", pg.LockClauseStrength_LCS_FORUPDATE: "FOR UPDATE",
}

// lockingText gives a reader a clause for each table.
func (s speller) lockingText(query *pg.SelectStmt, n *pg.LockingClause) (text string) {
	var tables []string
	for _, node := range n.LockedRels {
		name := node.GetRangeVar().Relname
		tables = append(tables, types.QuoteIdent(cmp.Or(s.aliases.visible[name], name)))
	}
	if len(tables) == 0 && s.reading() {
		tables = tableNames(query.FromClause...)
	}
	if !s.reading() || len(tables) == 0 {
		tables = []string{strings.Join(tables, ", ")}
	}
	for _, table := range tables {
		text += s.line(" ", lockingWords[n.Strength]+introduced(" OF ", table)+
			onlyIf(n.WaitPolicy == pg.LockWaitPolicy_LockWaitError, " NOWAIT")+onlyIf(n.WaitPolicy == pg.LockWaitPolicy_LockWaitSkip, " SKIP LOCKED"))
	}
	return text
}

func tableNames(items ...*pg.Node) (tables []string) {
	for _, item := range items {
		switch n := unwrap(item).(type) {
		case *pg.RangeVar:
			tables = append(tables, types.QuoteIdent(cmp.Or(n.Alias.GetAliasname(), n.Relname)))
		case *pg.JoinExpr:
			tables = slices.Concat(tables, tableNames(n.Larg, n.Rarg))
		}
	}
	return tables
}
