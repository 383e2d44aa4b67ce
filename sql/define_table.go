package sql

import (
	pg "github.com/pganalyze/pg_query_go/v5"
	"google.golang.org/protobuf/proto"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

func init() {
	onStatement((*binder).defineTable)
	onStatement((*binder).defineTableAs)
	onStatement((*binder).defineView)
	onStatement((*binder).defineTruncate)
}

func (b *binder) defineTable(n *pg.CreateStmt) plan.Statement {
	b.refuseIf(n.Partspec != nil || n.Partbound != nil, "partitioning")
	b.refuseIf(len(n.InhRelations) > 0, "inheritance")
	b.refuseIf(n.OfTypename != nil, "CREATE TABLE ... OF")
	d := &plan.CreateTable{Name: b.definedName(n.Relation), IfNotExists: n.IfNotExists, Options: withOptions(n.Options)}
	b.checkPlacement(n.AccessMethod, n.Tablespacename)
	d.OnCommit = commitActions[n.Oncommit]
	for _, element := range n.TableElts {
		switch element := unwrap(element).(type) {
		case *pg.ColumnDef:
			column, constraints := b.defineColumn(d.Name.Name, element)
			d.Columns, d.Constraints = append(d.Columns, column), append(d.Constraints, constraints...)
		case *pg.Constraint:
			d.Constraints = append(d.Constraints, b.defineConstraint(element, nil))
		case *pg.TableLikeClause:
			d.Likes = append(d.Likes, b.defineLike(element, len(d.Columns)))
		}
	}
	return d
}

var commitActions = map[pg.OnCommitAction]catalog.OnCommit{
	pg.OnCommitAction_ONCOMMIT_PRESERVE_ROWS: catalog.PreserveRows,
	pg.OnCommitAction_ONCOMMIT_DELETE_ROWS:   catalog.DeleteRows,
	pg.OnCommitAction_ONCOMMIT_DROP:          catalog.DropTable,
}

// The bits of a LIKE clause's options.
const (
	includingComments = 1 << iota
	_                 // compression
	includingConstraints
	includingDefaults
	includingGenerated
	includingIdentity
	includingIndexes
	_ // statistics
	includingStorage
)

func (b *binder) defineLike(n *pg.TableLikeClause, position int) plan.Like {
	has := func(option uint32) bool { return n.Options&option != 0 }
	return plan.Like{
		Table: b.definedName(n.Relation), Position: position,
		Comments: has(includingComments), Constraints: has(includingConstraints), Defaults: has(includingDefaults),
		Generated: has(includingGenerated), Identity: has(includingIdentity), Indexes: has(includingIndexes),
		Storage: has(includingStorage),
	}
}

func (b *binder) defineTableAs(n *pg.CreateTableAsStmt) plan.Statement {
	if n.Objtype == pg.ObjectType_OBJECT_MATVIEW {
		return b.defineMaterializedView(n)
	}
	b.refuseIf(n.Query.GetSelectStmt() == nil, "CREATE TABLE AS EXECUTE")
	d := b.defineInto(n.Into, n.Query)
	d.IfNotExists = n.IfNotExists
	return d
}

// withoutInto splits a SELECT INTO. For any other statement into is nil.
func withoutInto(node *pg.Node) (into *pg.IntoClause, query *pg.Node) {
	first := func(node *pg.Node) *pg.SelectStmt {
		n := node.GetSelectStmt()
		for n.GetLarg() != nil {
			n = n.Larg
		}
		return n
	}
	into = first(node).GetIntoClause()
	if into != nil {
		query = proto.Clone(node).(*pg.Node)
		first(query).IntoClause = nil
	}
	return into, query
}

// defineInto makes a table of a query that has no INTO of its own.
func (b *binder) defineInto(into *pg.IntoClause, query *pg.Node) *plan.CreateTableAs {
	d := &plan.CreateTableAs{Name: b.definedName(into.Rel), NoData: into.SkipData, Columns: names(into.ColNames), Options: withOptions(into.Options)}
	b.checkPlacement(into.AccessMethod, into.TableSpaceName)
	d.OnCommit = commitActions[into.OnCommit]
	b.query(query) // infers the parameters, and gives errors their positions
	d.Query, d.Params, d.Variables = b.spell(query), b.parameterTypes(), b.params.variables
	return d
}

func (b *binder) defineView(n *pg.ViewStmt) plan.Statement {
	b.refuseIf(n.WithCheckOption != pg.ViewCheckOption_NO_CHECK_OPTION, "WITH CHECK OPTION")
	if n.Query.GetSelectStmt().GetIntoClause() != nil {
		b.fail(nowhere, pgerr.FeatureNotSupported, "views must not contain SELECT INTO")
	}
	return &plan.CreateView{Name: b.definedName(n.View), Columns: names(n.Aliases), Query: b.spell(n.Query), Options: withOptions(n.Options), Replace: n.Replace}
}

func (b *binder) defineTruncate(n *pg.TruncateStmt) plan.Statement {
	d := &plan.Truncate{Restart: n.RestartSeqs, Cascade: cascades(n.Behavior)}
	for _, relation := range n.Relations {
		d.Tables = append(d.Tables, b.definedName(relation.GetRangeVar()))
	}
	return d
}
