package builtin

import (
	"yisql/internal/lang/textsearch"
	"yisql/internal/lang/types"
)

func init() {
	comparisons(types.TSQuery, types.TSQuery, orderOf(types.TSQuery))
	combining := func(with textsearch.Operator) evaluator {
		return func(_ *Call, args []types.Value) (types.Value, error) {
			distance := 0
			if with == textsearch.Phrase {
				distance = int(optional(args, 2, types.IntValue(1)).Int())
			}
			return queryResult(textsearch.Combine(with, distance, readTree(args[0]), readTree(args[1])))
		}
	}
	operator("&&(tsquery, tsquery) tsquery", combining(textsearch.And)).alias("tsquery_and")
	operator("||(tsquery, tsquery) tsquery", combining(textsearch.Or)).alias("tsquery_or")
	operator("<->(tsquery, tsquery) tsquery", combining(textsearch.Phrase)).alias("tsquery_phrase")
	function("tsquery_phrase(tsquery, tsquery, int4) tsquery", combining(textsearch.Phrase))
	operator("!!(tsquery) tsquery", try1(func(n *textsearch.Node) (types.Value, error) {
		return queryResult(textsearch.Combine(textsearch.Not, 0, nil, n))
	})).alias("tsquery_not")
	operator("@>(tsquery, tsquery) bool", pure2((*textsearch.Node).Contains)).alias("tsq_mcontains")
	operator("<@(tsquery, tsquery) bool", swapped(pure2((*textsearch.Node).Contains))).alias("tsq_mcontained")
	function("numnode(tsquery) int4", pure1((*textsearch.Node).Len))
	function("querytree(tsquery) text", pure1(func(n *textsearch.Node) string {
		indexable := n.Indexable()
		if n != nil && indexable == nil {
			return "T"
		}
		return string(indexable.AppendText(nil))
	}))
	function("ts_rewrite(tsquery, tsquery, tsquery) tsquery", with3(func(c *Call, n, target, substitute *textsearch.Node) (types.Value, error) {
		return queryResult(n.Rewrite(target, substitute, c.spend))
	}))
}

func readTree(v types.Value) *textsearch.Node { return v.TSQuery().Tree() }

func queryResult(n *textsearch.Node, err error) (types.Value, error) {
	if err != nil {
		return types.Null, err
	}
	q, err := n.Query()
	return types.TextValue(string(q)), err
}
