package sql

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

func init() { onStatement((*binder).defineRefresh) }

func (b *binder) defineMaterializedView(n *pg.CreateTableAsStmt) plan.Statement {
	into := n.Into
	if into.Rel.Relpersistence == "u" {
		b.fail(nowhere, pgerr.FeatureNotSupported, "materialized views cannot be unlogged")
	}
	if n.Query.GetSelectStmt().GetIntoClause() != nil {
		b.fail(nowhere, pgerr.SyntaxError, "SELECT ... INTO is not allowed here")
	}
	b.checkPlacement(into.AccessMethod, into.TableSpaceName)
	for _, cte := range n.Query.GetSelectStmt().GetWithClause().GetCtes() {
		if cte.GetCommonTableExpr().Ctequery.GetSelectStmt() == nil {
			b.fail(nowhere, pgerr.FeatureNotSupported, "materialized views must not use data-modifying statements in WITH")
		}
	}
	return &plan.CreateMaterializedView{
		Name: b.definedName(into.Rel), IfNotExists: n.IfNotExists, NoData: into.SkipData,
		Columns: names(into.ColNames), Query: b.spell(n.Query), Options: withOptions(into.Options),
	}
}

func (b *binder) defineRefresh(n *pg.RefreshMatViewStmt) plan.Statement {
	return &plan.Refresh{Name: b.definedName(n.Relation), NoData: n.SkipData, Concurrently: n.Concurrent}
}

// refuseMaterialized keeps all but a refresh from writing to a materialized view.
func (b *binder) refuseMaterialized(table *catalog.Table) {
	if table.Materialized != nil && table.OID != b.env.Path.Refreshing {
		b.fail(nowhere, pgerr.WrongObjectType, `cannot change materialized view "%s"`, table.Name)
	}
}
