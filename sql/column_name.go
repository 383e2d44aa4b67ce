package sql

import pg "github.com/pganalyze/pg_query_go/v5"

// columnName is the name that PostgreSQL gives an expression's column.
func columnName(node *pg.Node) string {
	if name, _ := suggestName(node); name != "" {
		return name
	}
	return "?column?"
}

// suggestName also says whether the name is strong enough to show through a cast.
func suggestName(node *pg.Node) (name string, strong bool) {
	switch n := unwrap(node).(type) {
	case *pg.ColumnRef:
		return lastName(n.Fields), true
	case *pg.A_Indirection:
		if name := lastName(n.Indirection); name != "" {
			return name, true
		}
		return suggestName(n.Arg)
	case *pg.FuncCall:
		return lastName(n.Funcname), true
	case *pg.A_Expr:
		if n.Kind == pg.A_Expr_Kind_AEXPR_NULLIF {
			return "nullif", true
		}
	case *pg.TypeCast:
		return strongNameOr(n.Arg, lastName(n.TypeName.Names))
	case *pg.CollateClause:
		return suggestName(n.Arg)
	case *pg.CaseExpr:
		return strongNameOr(n.Defresult, "case")
	case *pg.SubLink:
		return subqueryName(n)
	case *pg.A_ArrayExpr:
		return "array", true
	case *pg.RowExpr:
		return "row", true
	case *pg.CoalesceExpr:
		return "coalesce", true
	case *pg.MinMaxExpr:
		if n.Op == pg.MinMaxOp_IS_GREATEST {
			return "greatest", true
		}
		return "least", true
	case *pg.SQLValueFunction:
		return keywordFunctions[n.Op].keyword, true
	}
	return "", false
}

func strongNameOr(node *pg.Node, weak string) (string, bool) {
	if name, strong := suggestName(node); strong {
		return name, true
	}
	return weak, false
}

func subqueryName(n *pg.SubLink) (string, bool) {
	switch n.SubLinkType {
	case pg.SubLinkType_EXISTS_SUBLINK:
		return "exists", true
	case pg.SubLinkType_ARRAY_SUBLINK:
		return "array", true
	case pg.SubLinkType_EXPR_SUBLINK:
		first := n.Subselect.GetSelectStmt()
		for first.Larg != nil {
			first = first.Larg
		}
		if len(first.TargetList) == 0 {
			return "column1", true
		}
		return targetName(first.TargetList[0].GetResTarget()), true
	}
	return "", false
}

func targetName(target *pg.ResTarget) string {
	if target.Name != "" {
		return target.Name
	}
	return columnName(target.Val)
}

func lastName(nodes []*pg.Node) (name string) {
	for _, node := range nodes {
		if s := node.GetString_(); s != nil {
			name = s.Sval
		}
	}
	return name
}
