package sql

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

func init() {
	onStatement((*binder).vacuum)
	onStatement((*binder).lockTables)
	onStatement(func(*binder, *pg.CheckPointStmt) plan.Statement { return &plan.Checkpoint{} })
}

// vacuum accepts PostgreSQL's options as hints: its work is the same with any.
func (b *binder) vacuum(n *pg.VacuumStmt) plan.Statement {
	for _, node := range n.Options {
		switch option := node.GetDefElem(); option.Defname {
		case "analyze", "verbose", "full", "freeze", "skip_locked", "disable_page_skipping", "process_toast", "truncate":
			b.flagOf(option)
		case "index_cleanup", "parallel":
		default:
			b.fail(option.Location, pgerr.SyntaxError, `unrecognized VACUUM option "%s"`, option.Defname)
		}
	}
	statement := &plan.Vacuum{AnalyzeOnly: !n.IsVacuumcmd}
	for _, node := range n.Rels {
		relation := node.GetVacuumRelation()
		if b.virtualTable(relation.Relation) != nil { // vacuumdb names each of them
			continue
		}
		table, ok := b.relation(relation.Relation).(*catalog.Table)
		if !ok {
			b.fail(nowhere, pgerr.WrongObjectType, `"%s" is not a table`, relation.Relation.Relname)
		}
		(&writer{binder: b, table: table}).listedColumns(relation.VaCols)
		statement.Tables = append(statement.Tables, table)
	}
	return statement
}

func (b *binder) lockTables(n *pg.LockStmt) plan.Statement {
	statement := &plan.Lock{Mode: int(n.Mode), NoWait: n.Nowait}
	for _, node := range n.Relations {
		switch relation := b.relation(node.GetRangeVar()).(type) {
		case *catalog.Table, *catalog.View:
			if table, ok := relation.(*catalog.Table); ok && table.Materialized != nil {
				b.fail(nowhere, pgerr.WrongObjectType, `cannot lock relation "%s"`, table.Name)
			}
			statement.Tables = append(statement.Tables, relation.Head().OID)
		default:
			b.fail(nowhere, pgerr.WrongObjectType, `cannot lock relation "%s"`, relation.Head().Name)
		}
	}
	return statement
}
