package operator

import (
	"cmp"
	"encoding/binary"
	"slices"
	"strings"

	"yisql/internal/lang/builtin"
	"yisql/internal/lang/eval"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// aggregate groups by hashing, and yields groups in the order they first came.
// Once memory has run out, the rows of further groups are sorted by their key
// instead. Those groups are then folded and yielded one at a time.
type aggregate struct {
	ledger
	input operator
	keys  *eval.List
	slots []plan.Slot
	calls []*aggregateCall
	// inputs are those of the current row, and postponed those to be folded later, by call.
	inputs    []callInput
	postponed []postponedInputs
	// distinct has the arguments that DISTINCT calls have seen, with their group and call.
	distinct keyCounts
	key      []byte

	groups []*group
	// result is what the group that was yielded last took to finish.
	result ledger

	// A row of overflow is a key, its values, and for each call whether the row counts and its input.
	overflow    rowSorter
	overflowing bool
	// ahead is the first row of the next group of overflow; nil at the end.
	ahead []types.Value
}

type group struct {
	number int64
	values []types.Value
	states []builtin.Accumulator
}

// postponedInputs are folded only when their group is yielded: all those of a call
// with an ORDER BY, and those that a call such as array_agg has no memory to
// collect. A row is the number of a group, the sort keys, and the arguments.
type postponedInputs struct {
	rowSorter
	inUse bool
	ahead []types.Value // nil at the end
}

func (p *Program) newAggregate(n *plan.Aggregate) *aggregate {
	a := &aggregate{
		ledger: ledger{p: p}, input: p.compile(n.Input), calls: p.aggregateCalls(n.Aggregates),
		inputs: make([]callInput, len(n.Aggregates)), distinct: p.newKeyCounts(), result: ledger{p: p},
	}
	exprs := make([]plan.Expr, len(n.Groups))
	for i, g := range n.Groups {
		exprs[i], a.slots = g.Value, append(a.slots, g.Slot)
	}
	a.keys = p.frame.List(exprs)
	width := 1 + len(exprs)
	for _, c := range a.calls {
		byGroup := func(x, y []types.Value) int {
			if order := cmp.Compare(x[0].Int(), y[0].Int()); order != 0 {
				return order
			}
			return c.order.compare(x[1:], y[1:])
		}
		inputWidth := 1 + len(c.order.keys) + len(c.args.Types)
		a.postponed = append(a.postponed, postponedInputs{rowSorter: p.newRowSorter(inputWidth, byGroup)})
		width += inputWidth
	}
	a.overflow = p.newRowSorter(width, func(x, y []types.Value) int { return strings.Compare(x[0].Text(), y[0].Text()) })
	return a
}

func (a *aggregate) newGroup(values []types.Value) *group {
	g := &group{number: int64(len(a.groups)), values: slices.Clone(values), states: make([]builtin.Accumulator, len(a.calls))}
	if g.number >= sharedRows {
		unshare(g.values)
	}
	for i, c := range a.calls {
		g.states[i] = c.start()
	}
	a.groups = append(a.groups, g)
	return g
}

func (a *aggregate) open() error {
	var only *group
	if len(a.slots) == 0 {
		only = a.newGroup(nil)
	}
	byKey := map[string]*group{}
	err := drain(a.input, func() error {
		for i, c := range a.calls {
			if err := c.eval(&a.inputs[i]); err != nil {
				return err
			}
		}
		if only != nil {
			return a.addTo(only)
		}
		return a.addByKey(byKey)
	})
	if err != nil {
		return err
	}
	if a.overflowing {
		if err := a.overflow.finish(); err != nil {
			return err
		}
		if a.ahead, _, err = a.overflow.read(); err != nil {
			return err
		}
	}
	return a.sortPostponed()
}

func (a *aggregate) addByKey(byKey map[string]*group) error {
	values, err := a.keys.Eval()
	if err != nil {
		return err
	}
	a.key = a.keys.AppendKey(a.key[:0], values)
	if g := byKey[string(a.key)]; g != nil {
		return a.addTo(g)
	}
	if !a.overflowing {
		fits, err := a.tryHold(a.groupSize(values))
		if err != nil {
			return err
		}
		a.overflowing = !fits
	}
	if a.overflowing {
		return a.addOverflow(values)
	}
	g := a.newGroup(values)
	byKey[string(a.key)] = g
	return a.addTo(g)
}

// groupSize judges a state, such as a sum of vectors, by its first input.
func (a *aggregate) groupSize(values []types.Value) int64 {
	size := len(a.key) + 2*entryOverhead*(1+len(a.calls))
	for i, in := range a.inputs {
		if !in.counts || a.calls[i].collects {
			continue
		}
		for _, v := range in.args {
			size += 2 * len(v.Text())
		}
		// A state such as max's keeps its input.
		unshare(in.args)
	}
	return RowSize(values) + int64(size)
}

// addTo gives the current inputs to a group.
func (a *aggregate) addTo(g *group) error {
	for i := range a.calls {
		if !a.inputs[i].counts {
			continue
		}
		if err := a.addInput(g, i); err != nil {
			return err
		}
	}
	return nil
}

func (a *aggregate) addInput(g *group, call int) error {
	c, in, later := a.calls[call], &a.inputs[call], &a.postponed[call]
	if c.Distinct {
		a.key = binary.AppendUvarint(a.key[:0], uint64(g.number)*uint64(len(a.calls))+uint64(call))
		a.key = c.args.AppendKey(a.key, in.args)
		if fresh, err := a.distinct.add(a.key); !fresh || err != nil {
			return err
		}
	}
	if !later.inUse && len(c.order.keys) == 0 {
		// A group that is alone would need all of its memory at the end anyway.
		if !c.collects || len(a.slots) == 0 {
			return c.fold(g.states[call], in.args, &a.ledger)
		}
		fits, err := a.tryHold(RowSize(in.args))
		if err != nil {
			return err
		}
		if fits {
			unshare(in.args)
			return g.states[call].Add(in.args)
		}
	}
	if state, ok := g.states[call].(builtin.OrderedSetAccumulator); ok {
		state.Expect()
	}
	later.inUse = true
	later.push(types.IntValue(g.number))
	later.push(in.keys...)
	later.push(in.args...)
	return later.add()
}

func (a *aggregate) addOverflow(values []types.Value) error {
	o := &a.overflow
	o.push(types.TextValue(string(a.key)))
	o.push(values...)
	for i, in := range a.inputs {
		o.push(types.BoolValue(in.counts))
		if in.counts {
			o.push(in.keys...)
			o.push(in.args...)
			continue
		}
		for range a.postponed[i].width - 1 {
			o.push(types.Null)
		}
	}
	return o.add()
}

func (a *aggregate) sortPostponed() (err error) {
	for i := range a.postponed {
		later := &a.postponed[i]
		if !later.inUse {
			continue
		}
		if err := later.finish(); err != nil {
			return err
		}
		if later.ahead, _, err = later.read(); err != nil {
			return err
		}
	}
	return nil
}

// readOverflow replaces the groups in memory with the next one of the overflow.
func (a *aggregate) readOverflow() (err error) {
	a.forgetGroups()
	key, g := a.ahead[0], a.newGroup(a.ahead[1:][:len(a.slots)])
	for a.ahead != nil && a.ahead[0] == key {
		rest := a.ahead[1+len(a.slots):]
		for i, c := range a.calls {
			keysEnd, end := 1+len(c.order.keys), a.postponed[i].width
			a.inputs[i] = callInput{rest[0].Bool(), rest[1:keysEnd], rest[keysEnd:end]}
			rest = rest[end:]
		}
		if err := a.addTo(g); err != nil {
			return err
		}
		if a.ahead, _, err = a.overflow.read(); err != nil {
			return err
		}
	}
	return a.sortPostponed()
}

func (a *aggregate) next() (_ bool, err error) {
	a.result.releaseAll()
	if len(a.groups) == 0 {
		if a.ahead == nil {
			return false, nil
		}
		if err := a.readOverflow(); err != nil {
			return false, err
		}
	}
	g := a.groups[0]
	a.groups = a.groups[1:]
	a.p.put(a.slots, g.values)
	for i, c := range a.calls {
		if a.p.frame.Slots[c.Slot], err = a.finishCall(g, i); err != nil {
			return false, err
		}
	}
	g.states = nil
	return true, a.p.tick()
}

func (a *aggregate) finishCall(g *group, call int) (_ types.Value, err error) {
	c, later := a.calls[call], &a.postponed[call]
	for later.ahead != nil && later.ahead[0].Int() == g.number {
		if err := c.fold(g.states[call], later.ahead[1+len(c.order.keys):], &a.result); err != nil {
			return types.Null, err
		}
		if later.ahead, _, err = later.read(); err != nil {
			return types.Null, err
		}
	}
	return g.states[call].Result()
}

func (a *aggregate) forgetGroups() {
	for i := range a.postponed {
		later := &a.postponed[i]
		later.forget()
		later.inUse, later.ahead = false, nil
	}
	a.distinct.forget()
	a.groups = nil
	a.releaseAll()
}

func (a *aggregate) close() {
	a.forgetGroups()
	a.overflow.forget()
	a.overflowing, a.ahead = false, nil
	clear(a.inputs)
	a.result.releaseAll()
}

func (a *aggregate) spilled() int64 {
	bytes := a.overflow.spilled() + a.distinct.spilled()
	for i := range a.postponed {
		bytes += a.postponed[i].spilled()
	}
	return bytes
}
