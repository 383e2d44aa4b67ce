package operator

import (
	"slices"
	"strings"

	"yisql/internal/builtin"
	"yisql/internal/eval"
	"yisql/internal/plan"
	"yisql/internal/types"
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
	key      []byte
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

// fold is the state of one aggregate over one group.
type fold struct {
	builtin.Accumulator
	seen map[string]struct{}
	// held are the inputs of an ordered aggregate: sort keys, then arguments.
	held [][]types.Value
}

func (c *aggregateCall) start() fold { return fold{Accumulator: c.Call.Function.Aggregate(c.site)} }

// add takes in the row in the frame.
func (c *aggregateCall) add(f *fold, memory *ledger) error {
	if ok, err := c.passes(); !ok {
		return err
	}
	args, err := c.args.Eval()
	if err != nil || !c.Call.Function.CalledOnNull && eval.HasNull(args) {
		return err
	}
	if c.Distinct {
		c.key = c.args.AppendKey(c.key[:0], args)
		if _, seen := f.seen[string(c.key)]; seen {
			return nil
		}
		if f.seen == nil {
			f.seen = map[string]struct{}{}
		}
		f.seen[string(c.key)] = struct{}{}
		if err := memory.hold(int64(len(c.key) + entryOverhead)); err != nil {
			return err
		}
	}
	if c.collects || len(c.order.keys) > 0 {
		if err := memory.hold(RowSize(args)); err != nil {
			return err
		}
	}
	if len(c.order.keys) == 0 {
		return f.Add(args)
	}
	keys, err := c.order.Eval()
	f.held = append(f.held, slices.Concat(keys, args))
	return err
}

func (c *aggregateCall) result(f *fold) (types.Value, error) {
	slices.SortStableFunc(f.held, c.order.compare)
	for _, row := range f.held {
		if err := f.Add(row[len(c.order.keys):]); err != nil {
			return types.Null, err
		}
	}
	f.held = nil
	return f.Result()
}

// aggregate groups by hashing, and yields groups in the order they first came.
type aggregate struct {
	ledger
	input operator
	keys  *eval.List
	slots []plan.Slot
	calls []*aggregateCall

	groups []*group
}

type group struct {
	values []types.Value
	folds  []fold
}

func (p *Program) newAggregate(n *plan.Aggregate) *aggregate {
	a := &aggregate{ledger: ledger{p: p}, input: p.compile(n.Input), calls: p.aggregateCalls(n.Aggregates)}
	exprs := make([]plan.Expr, len(n.Groups))
	for i, g := range n.Groups {
		exprs[i], a.slots = g.Value, append(a.slots, g.Slot)
	}
	a.keys = p.frame.List(exprs)
	return a
}

func (a *aggregate) newGroup(values []types.Value) *group {
	g := &group{values: slices.Clone(values), folds: make([]fold, len(a.calls))}
	for i, c := range a.calls {
		g.folds[i] = c.start()
	}
	a.groups = append(a.groups, g)
	return g
}

func (a *aggregate) open() error {
	var g *group
	if len(a.slots) == 0 {
		g = a.newGroup(nil)
	}
	byKey := map[string]*group{}
	var key []byte
	return drain(a.input, func() error {
		if len(a.slots) > 0 {
			values, err := a.keys.Eval()
			if err != nil {
				return err
			}
			key = a.keys.AppendKey(key[:0], values)
			if g = byKey[string(key)]; g == nil {
				g = a.newGroup(values)
				byKey[string(key)] = g
				if err := a.hold(RowSize(values) + int64(len(key)+2*entryOverhead*(1+len(a.calls)))); err != nil {
					return err
				}
			}
		}
		for i, c := range a.calls {
			if err := c.add(&g.folds[i], &a.ledger); err != nil {
				return err
			}
		}
		return nil
	})
}

func (a *aggregate) next() (_ bool, err error) {
	if len(a.groups) == 0 {
		return false, nil
	}
	g := a.groups[0]
	a.groups = a.groups[1:]
	a.p.put(a.slots, g.values)
	for i, c := range a.calls {
		if a.p.frame.Slots[c.Slot], err = c.result(&g.folds[i]); err != nil {
			return false, err
		}
	}
	return true, a.p.tick()
}

func (a *aggregate) close() {
	a.groups = nil
	a.settle()
}
