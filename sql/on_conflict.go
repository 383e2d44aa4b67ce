package sql

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/sql/internal/planner"
)

func (w *writer) onConflict(n *pg.OnConflictClause) *plan.OnConflict {
	conflict := &plan.OnConflict{}
	existing := w.row()
	w.scope.sources = []*source{existing}
	if n.Infer != nil {
		conflict.Arbiters = w.arbiters(n.Infer, existing)
	}
	if n.Action == pg.OnConflictAction_ONCONFLICT_NOTHING {
		return conflict
	}
	if n.Infer == nil {
		w.check(n.Location, pgerr.New(pgerr.SyntaxError, "ON CONFLICT DO UPDATE requires inference specification or constraint name").
			WithHint("For example, ON CONFLICT (column_name)."))
	}
	excluded := w.tableSource(w.table, &pg.Alias{Aliasname: "excluded"})
	existing.system, excluded.system, excluded.proposed = nil, nil, true
	w.scope.sources = append(w.scope.sources, excluded)
	conflict.Existing, conflict.Excluded = existing.scan.Slots, excluded.scan.Slots
	conflict.Set, conflict.Where = w.setList(n.TargetList), w.where(n.WhereClause, "WHERE")
	return conflict
}

// arbiters finds the unique indexes that the conflict target describes.
func (w *writer) arbiters(n *pg.InferClause, row *source) (found []*catalog.Index) {
	if n.Conname != "" {
		return []*catalog.Index{w.constraintIndex(n.Conname)}
	}
	defer w.inClause(clause{name: "index expressions", noSubqueries: true})()
	var keys []plan.Expr
	for _, node := range n.IndexElems {
		element := node.GetIndexElem()
		if element.Ordering != pg.SortByDir_SORTBY_DEFAULT || element.NullsOrdering != pg.SortByNulls_SORTBY_NULLS_DEFAULT {
			w.fail(n.Location, pgerr.InvalidColumnReference, "ASC/DESC is not allowed in ON CONFLICT clause")
		}
		if element.Expr != nil {
			keys = append(keys, w.resolved(w.expr(element.Expr)))
		} else {
			keys = append(keys, w.bareColumn(&pg.ColumnRef{Location: n.Location}, element.Name).value)
		}
	}
	where := w.where(n.WhereClause, "WHERE")
	for _, rule := range w.usableIndexes(w.table) {
		if rule.Index.Unique && planner.Describes(rule, row.scan, keys, where) {
			found = append(found, rule.Index)
		}
	}
	if found == nil {
		w.fail(nowhere, pgerr.InvalidColumnReference, "there is no unique or exclusion constraint matching the ON CONFLICT specification")
	}
	return found
}

func (w *writer) constraintIndex(name string) *catalog.Index {
	i := slices.IndexFunc(w.table.Constraints, func(c catalog.Constraint) bool { return c.Name == name })
	if i < 0 {
		w.fail(nowhere, pgerr.UndefinedObject, `constraint "%s" for table "%s" does not exist`, name, w.table.Name)
	}
	c := w.table.Constraints[i]
	if c.Kind != catalog.PrimaryKey && c.Kind != catalog.Unique {
		w.fail(nowhere, pgerr.WrongObjectType, "constraint in ON CONFLICT clause has no associated index")
	}
	return catalog.Get[*catalog.Index](w.env.Path.Catalog, c.Index)
}
