package sysfunc

import (
	"context"
	"strings"

	"yisql/executor/internal/access"
	"yisql/executor/internal/run"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
	"yisql/internal/store/index/postings"
)

func init() {
	run.Function("to_bm25query(input_text text, index_name text) bm25query", builtin.Stable, toBM25Query)

	score := builtin.Declare(postings.Operator + "(text, bm25query) float8")
	score.Volatility, score.NeedsSession, score.Eval = builtin.Stable, true, scoreText
	builtin.RegisterOperator(score)
}

func toBM25Query(_ context.Context, r *run.Runner, args []types.Value) (types.Value, error) {
	name := args[1].Text()
	oid, err := types.RegClass.ParseText(&r.Types, name)
	if pgerr.Is(err, pgerr.UndefinedTable) {
		err = pgerr.New(pgerr.UndefinedObject, `index "%s" does not exist`, name)
	}
	if err != nil {
		return types.Null, err
	}
	return types.BM25QueryValue(catalog.OID(oid.Int()), args[0].Text()), nil
}

// textQuery keeps a query's statistics for the rest of its statement.
type textQuery struct {
	*postings.TextQuery
	value     string
	statement int64
	role      catalog.OID
}

// scoreText is <@> where no index scan has the score at hand.
func scoreText(c *builtin.Call, args []types.Value) (types.Value, error) {
	r, ok := c.Host.(*run.Runner)
	if !ok {
		return types.Null, pgerr.New(pgerr.InvalidObjectDefinition, "operator %s cannot be part of an index", postings.Operator)
	}
	ctx, role := &r.Backend.Interrupts, r.Access().Role.OID
	q, _ := c.Cache.(*textQuery)
	if q == nil || q.value != args[1].Text() || q.statement != r.Types.StatementStart || q.role != role {
		prepared, err := prepareTextQuery(ctx, r, args[1])
		if err != nil {
			return types.Null, err
		}
		q = &textQuery{prepared, strings.Clone(args[1].Text()), r.Types.StatementStart, role}
		c.Cache = q
	}
	distance, err := q.Distance(ctx, args[0].Text())
	return types.FloatValue(distance), err
}

func prepareTextQuery(ctx context.Context, r *run.Runner, query types.Value) (*postings.TextQuery, error) {
	c := r.Catalog()
	oid, text := query.BM25Query()
	def := catalog.Get[*catalog.Index](c, oid)
	switch {
	case oid == 0:
		return nil, builtin.ErrNoBM25Index()
	case localObject(r, oid) == nil:
		return nil, pgerr.New(pgerr.UndefinedObject, "index with OID %d does not exist", oid)
	case def == nil || !postings.IsBM25(def):
		return nil, pgerr.New(pgerr.WrongObjectType, `"%s" is not a BM25 index`, c.Object(oid).Head().Name)
	}
	// A score tells how many of the table's rows have a word.
	if err := r.Access().Require(access.Select, def.Table); err != nil {
		return nil, err
	}
	if err := r.Server.Store.AwaitReplicated(ctx); err != nil {
		return nil, err
	}
	return postings.NewTextQuery(ctx, r.Server.Store.Manager, c, def, text)
}
