package sql

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/plan"
)

const aggregateArguments = "aggregate function calls"

// aggregateOrWindow hands a call to the query's level, and returns its result's slot.
func (b *binder) aggregateOrWindow(n *pg.FuncCall, overloads []*builtin.Function) plan.Expr {
	if n.Over != nil {
		return b.windowCall(n, overloads)
	}
	level := b.scope.level
	outerBefore, ownBefore := b.outerReferences(), len(level.references)
	aggregate := b.aggregateCall(n, overloads, clause{name: aggregateArguments})
	name := aggregate.Call.Function.Name
	switch {
	case aggregate.Call.Function.Window:
		b.fail(n.Location, pgerr.WrongObjectType, "window function %s requires an OVER clause", name)
	case aggregate.Call.Function.Aggregate == nil:
		b.refuseAggregateSyntax(n, name)
		b.unsupported(n.Location, "a function with the name of an aggregate")
	case len(level.references) == ownBefore && b.outerReferences() > outerBefore:
		b.unsupported(n.Location, "an aggregate over only an outer query's columns")
	case b.clause.name == aggregateArguments:
		b.fail(n.Location, pgerr.GroupingError, "aggregate function calls cannot be nested")
	case !b.clause.aggregates:
		b.fail(n.Location, pgerr.GroupingError, "aggregate functions are not allowed in %s", b.clause.name)
	}
	for i := ownBefore; i < len(level.references); i++ {
		level.references[i].aggregated = true
	}
	return b.collect(&level.aggregates, aggregate)
}

func (b *binder) outerReferences() (count int) {
	for s := b.scope; s != nil; s = s.parent {
		if s.level != nil && s.level != b.scope.level {
			count += len(s.level.references)
		}
	}
	return count
}

func (b *binder) aggregateCall(n *pg.FuncCall, overloads []*builtin.Function, arguments clause) plan.AggregateCall {
	defer b.inClause(arguments)()
	if n.AggWithinGroup {
		return b.orderedSetCall(n, overloads)
	}
	args, argNames := b.arguments(n)
	a := plan.AggregateCall{Call: b.resolveCall(n, overloads, args, argNames), Distinct: n.AggDistinct}
	if f := a.Call.Function; f.Aggregate != nil && len(args) == 0 && !n.AggStar {
		b.fail(n.Location, pgerr.WrongObjectType, "%s(*) must be used to call a parameterless aggregate function", f.Name)
	}
	if f := a.Call.Function; f.OrderedSet {
		b.fail(n.Location, pgerr.WrongObjectType, "WITHIN GROUP is required for ordered-set aggregate %s", f.Name)
	}
	a.Order = b.sortKeys(n.AggOrder, b.expr)
	if a.Distinct {
		for i, arg := range args {
			b.requireEquality(a.Call.Args[i], arg.location())
		}
		for i, key := range a.Order {
			isKey := func(arg plan.Expr) bool { return plan.Equal(arg, key.Value) }
			if !slices.ContainsFunc(exprsOf(args), isKey) && !slices.ContainsFunc(a.Call.Args, isKey) {
				b.fail(locationOf(n.AggOrder[i]), pgerr.InvalidColumnReference,
					"in an aggregate with DISTINCT, ORDER BY expressions must appear in argument list")
			}
		}
	}
	a.Filter = b.where(n.AggFilter, "FILTER")
	return a
}

// collect adds a call to a list, unless the same is there, and returns its result.
func (b *binder) collect(list *[]plan.AggregateCall, a plan.AggregateCall) plan.Expr {
	i := slices.IndexFunc(*list, func(other plan.AggregateCall) bool {
		return plan.Equal(a.Call, other.Call) && a.Distinct == other.Distinct && plan.Equal(a.Filter, other.Filter) &&
			sameKeys(a.Order, other.Order) && plan.SameFrame(a.Frame, other.Frame) && !plan.Volatile(a.Call)
	})
	if i < 0 {
		b.checkListLength(len(*list) + 1)
		a.Slot = b.newSlot()
		i, *list = len(*list), append(*list, a)
	}
	return &plan.Column{Typed: a.Call.Typed, Slot: (*list)[i].Slot, Name: a.Call.Function.Name}
}

func (b *binder) requireEquality(e plan.Expr, location int32) {
	if t := typeOf(e); !t.Ordered() {
		b.fail(location, pgerr.UndefinedFunction, "could not identify an equality operator for type %s", t)
	}
}
