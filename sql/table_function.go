package sql

import (
	"cmp"
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// rowOf describes what a function yields: a record's fields, or a single value,
// which has a name only if it is an OUT parameter.
func (b *binder) rowOf(call plan.Expr) []field {
	if shape := b.shapeOf(call); shape != nil {
		return shape
	}
	name := ""
	switch call := call.(type) {
	case *plan.Call:
		if len(call.Function.Columns) == 1 {
			name = call.Function.Columns[0].Name
		}
	case *plan.Invoke:
		if f := call.Routine; f != nil && len(f.Columns) == 1 {
			name = f.Columns[0].Name
		} else if f == nil && call.Type != types.Void {
			name = call.Row()[0].Name
		}
	}
	return []field{{name, call.Result()}}
}

// setInExpression hands a set-returning call to the query's level, which joins
// it to its rows, and returns the value that it has in the joined row.
func (b *binder) setInExpression(call plan.Expr, location int32) plan.Expr {
	if !b.clause.sets {
		b.fail(location, pgerr.FeatureNotSupported, "set-returning functions are not allowed in %s", b.clause.name)
	}
	level, fields := b.scope.level, b.rowOf(call)
	whole := b.shapeOf(call) == nil
	if givesRecords(call) {
		fields, whole = []field{{"", call.Result()}}, true
	}
	i := slices.IndexFunc(level.sets, func(f plan.TableFunction) bool { return plan.Equal(f.Call, call) && !plan.Volatile(call) })
	if i < 0 {
		f := plan.TableFunction{Call: call}
		for range fields {
			f.Slots = append(f.Slots, b.newSlot())
		}
		i, level.sets = len(level.sets), append(level.sets, f)
	}
	row := &plan.Row{Typed: call.Result()}
	for j, f := range fields {
		row.Names = append(row.Names, f.name)
		row.Fields = append(row.Fields, &plan.Column{Typed: f.Typed, Slot: level.sets[i].Slots[j], Name: f.name})
	}
	if whole {
		row.Fields[0].(*plan.Column).Source = call
		return row.Fields[0]
	}
	return row
}

func readsAny(e plan.Expr, slots []plan.Slot) bool {
	return slices.ContainsFunc(plan.Reads(e), func(s plan.Slot) bool { return slices.Contains(slots, s) })
}

// takeSetsReadBy removes from the level the sets that the expressions need.
func (l *level) takeSetsReadBy(exprs []plan.Expr) (taken []plan.TableFunction) {
	exprs = slices.Clone(exprs)
	for i, f := range slices.Backward(slices.Clone(l.sets)) {
		if slices.ContainsFunc(exprs, func(e plan.Expr) bool { return readsAny(e, f.Slots) }) {
			taken, exprs, l.sets = slices.Insert(taken, 0, f), append(exprs, f.Call), slices.Delete(l.sets, i, i+1)
		}
	}
	return taken
}

// joinSets runs sets side by side for each row of input. One that takes the
// result of another runs for each of that one's rows.
func joinSets(input plan.Node, sets []plan.TableFunction) plan.Node {
	for len(sets) > 0 {
		scan := &plan.FunctionScan{Ordinality: plan.NoSlot}
		var later []plan.TableFunction
		var pending []plan.Slot
		for _, f := range sets {
			if readsAny(f.Call, pending) {
				later = append(later, f)
			} else {
				scan.Functions = append(scan.Functions, f)
			}
			pending = append(pending, f.Slots...)
		}
		input, sets = &plan.Join{Left: input, Right: scan, Fixed: true}, later
	}
	return input
}

// fromFunction binds functions in FROM, which may always refer to earlier items.
func (b *binder) fromFunction(n *pg.RangeFunction) (plan.Node, *source) {
	defer b.inClause(clause{name: "functions in FROM"})()
	calls := b.fromCalls(n)
	from := &source{name: cmp.Or(n.Alias.GetAliasname(), calls[0].name)}
	if call, ok := calls[0].value.(*plan.Call); ok && len(calls) == 1 && !n.Ordinality && definitionOf(call) != nil &&
		(len(calls[0].definitions) == 0 || !call.Type.IsRow()) {
		if rows, ok := b.inlineRows(definitionOf(call), call); ok {
			from.columns, from.scalar = rows.columns, !call.Type.IsRecord()
			from.columns[0].name = cmp.Or(from.columns[0].name, from.name)
			b.typeFunctionRows(from, call.Type)
			return rows.node, b.aliased(from, n.Alias)
		}
	}
	scan := &plan.FunctionScan{Ordinality: plan.NoSlot}
	for _, c := range calls {
		f := plan.TableFunction{Call: c.value}
		if call, ok := c.value.(*plan.Call); ok && definitionOf(call) != nil {
			f.Call, f.Single = b.invoke(definitionOf(call), call), !definitionOf(call).ReturnsSet
		}
		if len(calls) == 1 {
			c.name = from.name
		}
		f.Spread = givesRecords(f.Call) || f.Single && typeOf(f.Call).IsRow()
		for _, field := range b.declaredRow(&f, c) {
			value := b.newColumn(field.Typed, from.name, cmp.Or(field.name, c.name))
			f.Slots, from.columns = append(f.Slots, value.Slot), append(from.columns, column{name: value.Name, value: b.checkedResult(f.Call, value)})
		}
		scan.Functions = append(scan.Functions, f)
	}
	from.scalar = len(calls) == 1 && !n.Ordinality && !typeOf(calls[0].value).IsRecord()
	if len(calls) == 1 && len(calls[0].definitions) == 0 {
		b.typeFunctionRows(from, typeOf(calls[0].value))
	}
	if n.Ordinality {
		value := b.newColumn(typed(types.Int8), from.name, "ordinality")
		scan.Ordinality, from.columns = value.Slot, append(from.columns, column{name: value.Name, value: value})
	}
	return scan, b.aliased(from, n.Alias)
}

// fromCall is one function in FROM, with its column definition list.
type fromCall struct {
	column
	definitions []*pg.Node
}

func (b *binder) fromCalls(n *pg.RangeFunction) (calls []fromCall) {
	for _, item := range n.Functions {
		pair := item.GetList().Items
		node, definitions := pair[0], append(slices.Clip(pair[1].GetList().GetItems()), n.Coldeflist...)
		add := func(value plan.Expr) {
			calls = append(calls, fromCall{column{name: columnName(node), value: b.resolved(value), location: locationOf(node)}, definitions})
		}
		switch f := node.GetFuncCall(); {
		case f == nil || f.Over != nil || slices.ContainsFunc(b.overloads(f), isAggregate):
			add(b.expr(node))
		case lastName(f.Funcname) == "unnest" && len(f.Args) > 1:
			for _, arg := range f.Args {
				add(b.builtinCall("unnest", f.Location, b.expr(arg)))
			}
		default:
			add(b.plainCall(f, b.overloads(f)))
		}
	}
	return calls
}

// declaredRow describes a function's row, by its column definition list if it has one.
func (b *binder) declaredRow(f *plan.TableFunction, c fromCall) []field {
	shape, isRecord := b.shapeOf(f.Call), typeOf(f.Call) == types.Record
	call, isBuiltin := f.Call.(*plan.Call)
	switch {
	case len(c.definitions) == 0 && isRecord && shape == nil:
		b.fail(c.location, pgerr.SyntaxError, `a column definition list is required for functions returning "record"`)
	case len(c.definitions) == 0:
		return b.rowOf(f.Call)
	case typeOf(f.Call).IsRow() && (isBuiltin || len(c.definitions) != len(shape)):
		b.fail(c.location, pgerr.SyntaxError, "a column definition list is redundant for a function returning a named composite type")
	case !typeOf(f.Call).IsRecord():
		b.fail(c.location, pgerr.SyntaxError, `a column definition list is only allowed for functions returning "record"`)
	case isBuiltin && call.Function.WithColumns == nil:
		b.fail(c.location, pgerr.SyntaxError, "a column definition list is redundant for a function with OUT parameters")
	}
	fields := make([]field, len(c.definitions))
	for i, node := range c.definitions {
		fields[i] = field{node.GetColumnDef().Colname, b.typeName(node.GetColumnDef().TypeName)}
	}
	if isBuiltin {
		columns, mods := make([]builtin.Column, len(fields)), make([]int32, len(fields))
		for i, field := range fields {
			columns[i], mods[i] = builtin.Column{Name: field.name, Type: field.Type}, field.Mod
		}
		f.Call = &plan.Call{Typed: call.Typed, Function: call.Function.WithColumns(columns, mods), Args: call.Args}
	} else if invoke, ok := f.Call.(*plan.Invoke); ok && shape == nil {
		for _, field := range fields {
			invoke.Columns = append(invoke.Columns, plan.ResultColumn{Name: field.name, Typed: field.Typed})
		}
	} else if !slices.EqualFunc(fields, shape, func(a, b field) bool { return a.Type == b.Type }) {
		b.fail(c.location, pgerr.InvalidFunctionDefinition, "return type mismatch in function declared to return record")
	}
	return fields
}
