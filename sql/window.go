package sql

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/plan"
)

const windowArguments = "window function calls"

// windowSpec is the unbound parts of a window, with those that it inherits.
type windowSpec struct {
	partition, order []*pg.Node
	// frame is the definition that gives the frame.
	frame *pg.WindowDef
}

func (b *binder) declareWindows(definitions []*pg.Node) {
	level := b.scope.level
	level.namedWindows = map[string]windowSpec{}
	for _, node := range definitions {
		n := node.GetWindowDef()
		if _, taken := level.namedWindows[n.Name]; taken {
			b.fail(n.Location, pgerr.WindowingError, `window "%s" is already defined`, n.Name)
		}
		level.namedWindows[n.Name] = b.windowSpec(n, n.Refname)
	}
}

func (b *binder) windowSpec(n *pg.WindowDef, base string) windowSpec {
	spec, found := b.scope.level.namedWindows[base]
	switch {
	case base != "" && !found:
		b.fail(n.Location, pgerr.UndefinedObject, `window "%s" does not exist`, base)
	case base == "":
		spec.partition = n.PartitionClause
	case len(n.PartitionClause) > 0:
		b.fail(n.Location, pgerr.WindowingError, `cannot override PARTITION BY clause of window "%s"`, base)
	case len(n.OrderClause) > 0 && len(spec.order) > 0:
		b.fail(n.Location, pgerr.WindowingError, `cannot override ORDER BY clause of window "%s"`, base)
	case frameOptions(spec.frame.FrameOptions).has(frameWritten):
		b.fail(n.Location, pgerr.WindowingError, `cannot copy window "%s" because it has a frame clause`, base)
	}
	if len(n.OrderClause) > 0 {
		spec.order = n.OrderClause
	}
	spec.frame = n
	return spec
}

func (b *binder) windowCall(n *pg.FuncCall, overloads []*builtin.Function) plan.Expr {
	switch {
	case b.clause.name == windowArguments:
		b.fail(n.Location, pgerr.WindowingError, "window function calls cannot be nested")
	case b.clause.name == aggregateArguments:
		b.fail(n.Location, pgerr.GroupingError, "aggregate function calls cannot contain window function calls")
	case !b.clause.windows:
		b.fail(n.Location, pgerr.WindowingError, "window functions are not allowed in %s", b.clause.name)
	case n.AggDistinct:
		b.fail(n.Location, pgerr.FeatureNotSupported, "DISTINCT is not implemented for window functions")
	case len(n.AggOrder) > 0 && !n.AggWithinGroup:
		b.fail(n.Location, pgerr.FeatureNotSupported, "aggregate ORDER BY is not implemented for window functions")
	}
	_, name := b.qualifiedName(n.Funcname, n.Location)
	call := b.aggregateCall(n, overloads, clause{name: windowArguments, aggregates: true})
	spec, isNamed := b.scope.level.namedWindows[n.Over.Name]
	if !isNamed {
		spec = b.windowSpec(n.Over, n.Over.Name+n.Over.Refname)
	}
	switch f := call.Call.Function; {
	case !isAggregate(f):
		b.fail(n.Location, pgerr.WrongObjectType, "OVER specified, but %s is not a window function nor an aggregate function", name)
	case f.Window && call.Filter != nil:
		b.fail(n.Location, pgerr.FeatureNotSupported, "FILTER is not implemented for non-aggregate window functions")
	}
	w := b.window(spec)
	if frame := b.windowFrame(spec.frame, w.Order); usesFrame(call.Call.Function) {
		call.Frame = frame
	}
	return b.collect(&w.Functions, call)
}

// window returns the level's operator for a window, which equal windows share.
func (b *binder) window(spec windowSpec) *plan.Window {
	defer b.inClause(clause{name: "window definitions", aggregates: true})()
	w := &plan.Window{Order: b.sortKeys(spec.order, b.expr)}
	for _, node := range spec.partition {
		key := b.resolved(b.expr(node))
		b.requireEquality(key, locationOf(node))
		w.Partition = append(w.Partition, key)
	}
	level := b.scope.level
	for _, other := range level.windows {
		if slices.EqualFunc(w.Partition, other.Partition, plan.Equal) && sameKeys(w.Order, other.Order) {
			return other
		}
	}
	level.windows = append(level.windows, w)
	return w
}

// windowed puts the level's windows above input, each over its own sort.
func (b *binder) windowed(input plan.Node, windows []*plan.Window) plan.Node {
	for _, w := range windows {
		project := &plan.Project{Input: input}
		var keys []plan.SortKey
		for i, e := range w.Partition {
			if plan.Volatile(e) {
				w.Partition[i] = b.compute(project, e, "")
			}
			keys = append(keys, plan.SortKey{Value: w.Partition[i]})
		}
		for i, key := range w.Order {
			if plan.Volatile(key.Value) {
				w.Order[i].Value = b.compute(project, key.Value, "")
			}
		}
		w.Input = projected(project)
		keys = append(keys, w.Order...)
		if len(keys) > 0 {
			w.Input = &plan.Sort{Input: w.Input, Keys: keys}
		}
		input = w
	}
	return input
}
