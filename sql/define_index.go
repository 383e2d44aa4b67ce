package sql

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
)

func init() {
	onStatement((*binder).defineIndex)
	onStatement((*binder).defineReindex)
}

func (b *binder) defineIndex(n *pg.IndexStmt) plan.Statement {
	b.checkPlacement("", n.TableSpace)
	b.refuseIf(n.NullsNotDistinct, "NULLS NOT DISTINCT")
	d := &plan.CreateIndex{Table: b.definedName(n.Relation), IfNotExists: n.IfNotExists, Concurrently: n.Concurrent}
	d.IndexSpec = plan.IndexSpec{
		Name: n.Idxname, Method: n.AccessMethod, Unique: n.Unique, Predicate: b.spell(n.WhereClause), Options: withOptions(n.Options),
	}
	for _, node := range n.IndexParams {
		d.Keys = append(d.Keys, b.defineKey(node.GetIndexElem()))
	}
	for _, node := range n.IndexIncludingParams {
		key := b.defineKey(node.GetIndexElem())
		if key.Expression != "" {
			b.fail(nowhere, pgerr.FeatureNotSupported, "expressions are not supported in included columns")
		}
		if key != (plan.KeySpec{Column: key.Column}) {
			b.fail(nowhere, pgerr.InvalidObjectDefinition, "including column does not support an operator class or an ordering")
		}
		d.Include = append(d.Include, key.Column)
	}
	return d
}

func (b *binder) defineKey(n *pg.IndexElem) plan.KeySpec {
	b.checkStoredCollation(n.Collation)
	b.refuseIf(len(n.Opclassopts) > 0, "an option of an operator class")
	key := plan.KeySpec{Column: n.Name, Expression: b.spell(n.Expr), Descending: n.Ordering == pg.SortByDir_SORTBY_DESC}
	key.NullsFirst = n.NullsOrdering == pg.SortByNulls_SORTBY_NULLS_FIRST ||
		key.Descending && n.NullsOrdering != pg.SortByNulls_SORTBY_NULLS_LAST
	if len(n.Opclass) > 0 {
		class := b.listedName(n.Opclass)
		b.checkSchema(class.Schema, nowhere)
		key.OpClass = class.Name
	}
	return key
}

var reindexKinds = map[pg.ReindexObjectType]plan.Kind{
	pg.ReindexObjectType_REINDEX_OBJECT_INDEX:    plan.IndexKind,
	pg.ReindexObjectType_REINDEX_OBJECT_TABLE:    plan.TableKind,
	pg.ReindexObjectType_REINDEX_OBJECT_SCHEMA:   plan.SchemaKind,
	pg.ReindexObjectType_REINDEX_OBJECT_DATABASE: plan.DatabaseKind,
}

func (b *binder) defineReindex(n *pg.ReindexStmt) plan.Statement {
	kind, ok := reindexKinds[n.Kind]
	b.refuseIf(!ok, "REINDEX SYSTEM")
	d := &plan.Reindex{Target: globalAddress(kind, n.Name)}
	if n.Relation != nil {
		d.Target.Name = b.definedName(n.Relation)
	}
	for _, option := range b.distinctOptions(n.Params) {
		switch option.Defname {
		case "concurrently":
			d.Concurrently = b.flagOf(option)
		case "tablespace":
			b.checkPlacement("", wordOf(option.Arg))
		case "verbose":
		default:
			b.fail(option.Location, pgerr.SyntaxError, `unrecognized REINDEX option "%s"`, option.Defname)
		}
	}
	return d
}
