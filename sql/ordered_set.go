package sql

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/plan"
)

// missingOrderedSets are PostgreSQL's other uses of WITHIN GROUP.
var missingOrderedSets = []string{"mode", "rank", "dense_rank", "percent_rank", "cume_dist"}

// orderedSetCall binds f(…) WITHIN GROUP (ORDER BY …). What it sorts by becomes the
// call's last argument.
func (b *binder) orderedSetCall(n *pg.FuncCall, overloads []*builtin.Function) plan.AggregateCall {
	name := lastName(n.Funcname)
	if slices.Contains(missingOrderedSets, name) {
		b.unsupported(n.Location, "%s with WITHIN GROUP", name)
	}
	args, argNames := b.arguments(n)
	direct := len(args)
	for _, key := range n.AggOrder {
		args = append(args, b.operand(key.GetSortBy().Node))
	}
	b.refuseIf(argNames != nil, "a named argument with WITHIN GROUP")
	call := b.resolveCall(n, overloads, args, nil)
	switch {
	case !call.Function.OrderedSet:
		b.fail(n.Location, pgerr.WrongObjectType, "%s is not an ordered-set aggregate, so it cannot have WITHIN GROUP", name)
	case len(n.AggOrder) != 1:
		b.fail(n.Location, pgerr.UndefinedFunction, "ordered-set aggregate %s takes one direct argument, not %d", name, direct)
	case n.Over != nil:
		b.fail(n.Location, pgerr.FeatureNotSupported, "OVER is not supported for ordered-set aggregate %s", name)
	}
	level := b.scope.level
	level.directArguments = append(level.directArguments, call.Args[:direct]...)
	return plan.AggregateCall{
		Call: call, Order: b.sortKeys(n.AggOrder, func(*pg.Node) plan.Expr { return call.Args[direct] }),
		Filter: b.where(n.AggFilter, "FILTER"),
	}
}
