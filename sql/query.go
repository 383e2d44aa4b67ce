package sql

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/sql/internal/planner"
)

// verbOf names a statement that is a query, and returns "" for any other.
func verbOf(node *pg.Node) string {
	switch node.Node.(type) {
	case *pg.Node_SelectStmt:
		return "SELECT"
	case *pg.Node_InsertStmt:
		return "INSERT"
	case *pg.Node_UpdateStmt:
		return "UPDATE"
	case *pg.Node_DeleteStmt:
		return "DELETE"
	}
	return ""
}

// query binds and plans a SELECT, INSERT, UPDATE or DELETE.
func (b *binder) query(node *pg.Node) *plan.Query {
	return b.finish(verbOf(node), b.rowsOf(node, true), false)
}

// rowsOf binds a query. A write without RETURNING has nil columns. Only the
// outermost statement's WITH may write.
func (b *binder) rowsOf(node *pg.Node, outermost bool) rowSet {
	switch n := unwrap(node).(type) {
	case *pg.SelectStmt:
		return b.with(n.WithClause, n, outermost, func() rowSet { return b.selectBody(n) })
	case *pg.InsertStmt:
		return b.with(n.WithClause, n, outermost, func() rowSet { return b.insert(n) })
	case *pg.UpdateStmt:
		return b.with(n.WithClause, n, outermost, func() rowSet { return b.update(n) })
	case *pg.DeleteStmt:
		return b.with(n.WithClause, n, outermost, func() rowSet { return b.delete(n) })
	case *pg.MergeStmt:
		b.unsupported(nowhere, "MERGE")
	}
	b.unsupported(nowhere, "a statement other than SELECT, INSERT, UPDATE or DELETE in this place")
	return rowSet{}
}

// finish plans bound rows. A cursor's rows are wanted a few at a time.
func (b *binder) finish(verb string, rows rowSet, cursor bool) *plan.Query {
	rows = b.resolvedRows(rows)
	q := &plan.Query{Verb: verb, Root: rows.node, Slots: b.slots, Params: b.params.types, Tables: b.tables, Functions: b.functions}
	if rows.columns != nil || verb == "SELECT" {
		q.Output, q.Columns = rows.values(), make([]plan.ResultColumn, len(rows.columns))
	}
	for i, c := range rows.columns {
		q.Columns[i] = plan.ResultColumn{Name: c.name, Typed: c.value.Result(), Table: c.table, Number: c.number}
		if c.collation.name != "" {
			if q.Collations == nil {
				q.Collations = map[int]string{}
			}
			q.Collations[i] = c.collation.name
		}
	}
	planner.Optimize(q, planner.Options{
		Indexes: b.usableIndexes, Rows: b.env.Rows,
		Cursor: cursor, NoSeqScan: b.env.NoSeqScan, NoIndexScan: b.env.NoIndexScan && !b.env.NoSeqScan,
	})
	return q
}

func (b *binder) usableIndexes(table *catalog.Table) []plan.IndexRule {
	return b.ruleBinder(table).indexRules(table)
}
