package operator

import (
	"strings"

	"yisql/internal/lang/builtin"
	"yisql/internal/lang/eval"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// aggregateCall is a compiled use of an aggregate function.
type aggregateCall struct {
	*plan.AggregateCall
	site   *builtin.Call
	args   *eval.List
	passes func() (bool, error)
	order  ordering
	// collects says that the result grows with the input, as array_agg's does.
	collects bool
}

func (p *Program) aggregateCalls(calls []plan.AggregateCall) []*aggregateCall {
	compiled := make([]*aggregateCall, len(calls))
	for i := range calls {
		c := &calls[i]
		compiled[i] = &aggregateCall{
			AggregateCall: c,
			site:          p.frame.CallSite(c.Call.Args, c.Call.Type),
			args:          p.frame.List(c.Call.Args),
			passes:        p.frame.Condition(c.Filter),
			order:         p.newOrdering(c.Order),
			collects:      strings.HasSuffix(c.Call.Function.Name, "_agg"),
		}
		if c.Distinct && len(c.Order) == 0 && compiled[i].collects {
			// PostgreSQL sorts to find distinct values, and users rely on it.
			keys := make([]plan.SortKey, len(c.Call.Args))
			for k, arg := range c.Call.Args {
				keys[k].Value = arg
			}
			compiled[i].order = p.newOrdering(keys)
		}
	}
	return compiled
}

func (c *aggregateCall) start() builtin.Accumulator { return c.Call.Function.Aggregate(c.site) }

// callInput is what one row gives to an aggregate function.
type callInput struct {
	// counts is false if the function leaves the row out.
	counts     bool
	keys, args []types.Value
}

// eval computes the input from the row in the frame. It is valid until the next call.
func (c *aggregateCall) eval(in *callInput) (err error) {
	in.counts, err = c.passes()
	if !in.counts {
		return err
	}
	if in.args, err = c.args.Eval(); err != nil {
		return err
	}
	in.counts = c.Call.Function.CalledOnNull || !eval.HasNull(in.args)
	if c.Call.Function.OrderedSet {
		in.keys = in.args[len(in.args)-1:]
	} else if in.counts && len(c.order.keys) > 0 {
		in.keys, err = c.order.Eval()
	}
	return err
}

// fold adds args to state, and charges memory if the state keeps them.
func (c *aggregateCall) fold(state builtin.Accumulator, args []types.Value, memory *ledger) error {
	if c.collects {
		if err := memory.hold(RowSize(args)); err != nil {
			return err
		}
		if memory.held > sharedRows*entryOverhead {
			unshare(args)
		}
	}
	return state.Add(args)
}
