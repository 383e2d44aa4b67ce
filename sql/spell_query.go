package sql

import (
	"cmp"
	"strconv"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

func (s speller) line(keyword, text string) string { return introduced("\n"+s.margin+keyword, text) }

func (s speller) subselect(node *pg.Node) string {
	n := node.GetSelectStmt()
	s.refuseIf(n == nil, "a write in the WITH of a definition")
	s.margin += "        "
	return "(" + s.selection(n, nil) + ")"
}

// selection writes a query. Its first columns get the names in titles.
func (s speller) selection(n *pg.SelectStmt, titles []string) string {
	s.refuseIf(n.IntoClause != nil, "INTO in a definition")
	if len(n.ValuesLists) > 0 && titles != nil {
		// VALUES has no way of its own to name columns.
		list := quotedList(titles)
		return " SELECT " + list[1:len(list)-1] + s.line("   FROM ", "("+s.selection(n, nil)+`) "*VALUES*"`+list)
	}
	text := s.withText(n.WithClause)
	s.retitled = s.retitledOutputs(n, titles)
	switch {
	case n.Larg != nil:
		text += s.arm(n.Larg, titles) + s.line("", keywordOf(n.Op, "SETOP_", "")+onlyIf(n.All, " ALL")) + s.line("", s.arm(n.Rarg, nil))
	case len(n.ValuesLists) > 0:
		text += " VALUES " + s.values(n.ValuesLists, ", ")
	default:
		text += s.selectCore(n, titles)
	}
	text += s.line("  ORDER BY ", s.values(n.SortClause, ", ")) + s.line(" OFFSET ", s.value(n.LimitOffset))
	s.refuseIf(n.LimitOption == pg.LimitOption_LIMIT_OPTION_WITH_TIES, "WITH TIES")
	return text + s.line(" LIMIT ", s.value(n.LimitCount)) + s.line(" ", joined(n.LockingClause, " ", lockingText))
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
	ref := node.GetColumnRef()
	if _, isInput := s.naming.columns[ref]; !isInput && len(ref.GetFields()) == 1 {
		if position, ok := s.retitled[wordOf(ref.Fields[0])]; ok {
			return strconv.Itoa(position)
		}
	}
	return s.value(node)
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

// arm writes one side of a set operation.
func (s speller) arm(n *pg.SelectStmt, titles []string) string {
	if n.Larg == nil && n.WithClause == nil && n.LimitCount == nil && n.LimitOffset == nil && len(n.SortClause)+len(n.LockingClause) == 0 {
		return s.selection(n, titles)
	}
	return "(" + s.selection(n, titles) + ")"
}

func (s speller) selectCore(n *pg.SelectStmt, titles []string) string {
	text := " SELECT"
	if len(n.DistinctClause) > 0 {
		text += " DISTINCT"
		if n.DistinctClause[0].GetNode() != nil {
			text += " ON " + "(" + joined(n.DistinctClause, ", ", s.key) + ")"
		}
	}
	next := ",\n" + s.margin + "    "
	windows := joined(n.WindowClause, ", ", func(node *pg.Node) string {
		return types.QuoteIdent(node.GetWindowDef().Name) + " AS " + s.windowText(node.GetWindowDef())
	})
	return text + introduced(" ", strings.Join(s.selectList(n.TargetList, titles), next)) +
		s.line("   FROM ", joined(n.FromClause, next, s.fromText)) + s.line("  WHERE ", s.clause(n.WhereClause)) +
		s.line("  GROUP BY ", joined(n.GroupClause, ", ", s.groupKey)) + s.line(" HAVING ", s.clause(n.HavingClause)) + s.line("  WINDOW ", windows)
}

func (s speller) selectList(targets []*pg.Node, titles []string) (items []string) {
	// add writes an item that is called title, and would unasked be called implied.
	add := func(text, title, implied string) {
		if len(items) < len(titles) {
			title = titles[len(items)]
		}
		items = append(items, text+onlyIf(title != implied, " AS "+types.QuoteIdent(title)))
	}
	for _, node := range targets {
		target := node.GetResTarget()
		if columns, expanded := s.naming.stars[target]; expanded {
			for _, column := range columns {
				text, name := s.naming.resolvedColumn(column)
				add(text, column.name, name)
			}
			continue
		}
		title, implied := cmp.Or(target.Name, columnName(target.Val)), ""
		if ref := target.Val.GetColumnRef(); ref != nil {
			if column, noted := s.naming.columns[ref]; noted {
				_, implied = s.naming.resolvedColumn(column)
			} else {
				title, implied = target.Name, ""
			}
		}
		add(s.clause(target.Val), title, implied)
	}
	return items
}

func (s speller) withText(n *pg.WithClause) string {
	if n == nil {
		return ""
	}
	return " WITH " + onlyIf(n.Recursive, "RECURSIVE ") + joined(n.Ctes, ", ", func(node *pg.Node) string {
		cte := node.GetCommonTableExpr()
		s.refuseIf(cte.SearchClause != nil || cte.CycleClause != nil, "SEARCH or CYCLE")
		return types.QuoteIdent(cte.Ctename) + nameList(cte.Aliascolnames) + " AS " +
			onlyIf(cte.Ctematerialized == pg.CTEMaterialize_CTEMaterializeNever, "NOT ") +
			onlyIf(cte.Ctematerialized != pg.CTEMaterialize_CTEMaterializeDefault, "MATERIALIZED ") + s.subselect(cte.Ctequery)
	}) + "\n" + s.margin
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

func (s speller) fromText(node *pg.Node) string {
	switch n := unwrap(node).(type) {
	case *pg.RangeVar:
		return s.naming.relation(n)
	case *pg.RangeSubselect:
		return onlyIf(n.Lateral, "LATERAL ") + s.subselect(n.Subquery) + aliasText(n.Alias)
	case *pg.RangeFunction:
		return s.functionsText(n)
	case *pg.JoinExpr:
		return s.joinText(n)
	}
	panic(s.failureAt(locationOf(node), pgerr.Unsupported("this syntax in a definition")))
}

func (s speller) functionsText(n *pg.RangeFunction) string {
	text := joined(n.Functions, ", ", func(node *pg.Node) string {
		pair := node.GetList().Items
		return s.value(pair[0]) + introduced(" AS ", s.columnDefinitions(pair[1].GetList().GetItems()))
	})
	if n.IsRowsfrom {
		text = "ROWS FROM (" + text + ")"
	}
	return onlyIf(n.Lateral, "LATERAL ") + text + onlyIf(n.Ordinality, " WITH ORDINALITY") +
		introduced(onlyIf(n.Alias == nil, " AS "), aliasText(n.Alias)+s.columnDefinitions(n.Coldeflist))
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
	case n.Quals != nil && s.naming.pretty:
		condition = " ON " + s.clause(n.Quals)
	case n.Quals != nil:
		condition = " ON (" + s.value(n.Quals) + ")"
	case condition == "":
		kind = "CROSS "
	}
	right := s.fromText(n.Rarg)
	if n.Rarg.GetJoinExpr() != nil && s.naming.pretty && n.Rarg.GetJoinExpr().Alias == nil {
		right = "(" + right + ")"
	}
	text := s.fromText(n.Larg) + s.line("     ", kind+"JOIN "+right+condition)
	if s.naming.pretty && n.Alias == nil {
		return text
	}
	return "(" + text + ")" + aliasText(n.Alias)
}

var lockingWords = map[pg.LockClauseStrength]string{
	pg.LockClauseStrength_LCS_FORKEYSHARE: "FOR KEY SHARE", pg.LockClauseStrength_LCS_FORSHARE: "FOR SHARE",
	pg.LockClauseStrength_LCS_FORNOKEYUPDATE: "FOR NO KEY UPDATE", pg.LockClauseStrength_LCS_FORUPDATE: "FOR UPDATE",
}

func lockingText(node *pg.Node) string {
	n := node.GetLockingClause()
	tables := joined(n.LockedRels, ", ", func(node *pg.Node) string { return types.QuoteIdent(node.GetRangeVar().Relname) })
	return lockingWords[n.Strength] + introduced(" OF ", tables) +
		onlyIf(n.WaitPolicy == pg.LockWaitPolicy_LockWaitError, " NOWAIT") + onlyIf(n.WaitPolicy == pg.LockWaitPolicy_LockWaitSkip, " SKIP LOCKED")
}
