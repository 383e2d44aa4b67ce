package sql

import (
	"slices"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// maxArguments is PostgreSQL's limit.
const maxArguments = 100

func (b *binder) funcCall(n *pg.FuncCall) plan.Expr {
	if n.Funcformat == pg.CoercionForm_COERCE_SQL_SYNTAX && wordOf(n.Funcname[len(n.Funcname)-1]) == "extract" {
		b.refuseParameter(n.Args[0])
	}
	overloads := b.overloads(n)
	if n.Over != nil || n.AggWithinGroup || slices.ContainsFunc(overloads, isAggregate) {
		return b.aggregateOrWindow(n, overloads)
	}
	e := b.plainCall(n, overloads)
	call, ok := e.(*plan.Call)
	if !ok {
		return e
	}
	if definition := definitionOf(call); definition != nil {
		return b.userCall(definition, call, n.Location)
	}
	if call.Function.Rows != nil {
		return b.checkedResult(call, b.setInExpression(call, n.Location))
	}
	return b.checkedResult(call, call)
}

func isAggregate(f *builtin.Function) bool { return f.Aggregate != nil || f.Window }

// plainCall resolves a call that is no aggregate. It gives a *plan.Call, perhaps
// of a SQL function or a set, unless the name turns out to be that of a type.
func (b *binder) plainCall(n *pg.FuncCall, overloads []*builtin.Function) plan.Expr {
	schema, name := b.qualifiedName(n.Funcname, n.Location)
	args, argNames := b.arguments(n)
	if t := b.pathFor(schema).Type(schema, name); namesCast(t) && len(args) == 1 && argNames == nil && !takesExactly(overloads, args[0]) {
		if e := b.convert(args[0], typed(t), builtin.Explicit); e != nil {
			if t.IsDefined() {
				b.noteObject(n, t.OID)
			}
			return e
		}
	}
	call := b.resolveCall(n, overloads, args, argNames)
	b.refuseAggregateSyntax(n, name)
	return call
}

// namesCast reports whether a type's name, as a function, is a cast. A table's is not.
func namesCast(t *types.Type) bool { return t != nil && (!t.IsDefined() || t.IsEnum() || t.IsDomain()) }

func takesExactly(overloads []*builtin.Function, arg operand) bool {
	return slices.ContainsFunc(overloads, func(f *builtin.Function) bool { return len(f.Args) == 1 && f.Args[0].Base() == typeOf(arg) })
}

func (b *binder) refuseAggregateSyntax(n *pg.FuncCall, name string) {
	var what string
	switch {
	case n.AggStar:
		what = name + "(*)"
	case n.AggDistinct:
		what = "DISTINCT"
	case len(n.AggOrder) > 0:
		what = "ORDER BY"
	case n.AggFilter != nil:
		what = "FILTER"
	default:
		return
	}
	b.fail(n.Location, pgerr.WrongObjectType, "%s specified, but %s is not an aggregate function", what, name)
}

// overloads lists the functions that a name can mean, the built-in ones first.
func (b *binder) overloads(n *pg.FuncCall) []*builtin.Function {
	schema, name := b.qualifiedName(n.Funcname, n.Location)
	b.checkSchema(schema, n.Location)
	var found []*builtin.Function
	defined := b.pathFor(schema).Functions(schema, name)
	for _, f := range builtin.Functions(name) {
		if f.Overridable && len(defined) > 0 {
			continue
		}
		if b.provides(schema, f.Extension) || schema == catalog.InformationSchemaName && strings.HasPrefix(name, "_pg_") {
			found = append(found, f)
		}
	}
	for _, f := range defined {
		found = append(found, b.overloadOf(f))
	}
	return found
}

// arguments binds those of a call. The names, if any, belong to the last ones.
func (b *binder) arguments(n *pg.FuncCall) (args []operand, argNames []string) {
	if len(n.Args) > maxArguments {
		b.fail(n.Location, "54023", "cannot pass more than %d arguments to a function", maxArguments)
	}
	for _, node := range n.Args {
		if named := node.GetNamedArgExpr(); named != nil {
			if slices.Contains(argNames, named.Name) {
				b.fail(named.Location, pgerr.SyntaxError, `argument name "%s" used more than once`, named.Name)
			}
			argNames, node = append(argNames, named.Name), named.Arg
		} else if argNames != nil {
			b.fail(locationOf(node), pgerr.SyntaxError, "positional argument cannot follow named argument")
		}
		args = append(args, b.operand(node))
	}
	if !n.FuncVariadic {
		return args, argNames
	}
	last := args[len(args)-1]
	array, ok := last.Expr.(*plan.Array)
	if !ok || array.Nested {
		b.unsupported(last.location(), "VARIADIC with anything but ARRAY[...]")
	}
	args = args[:len(args)-1]
	for _, element := range array.Elements {
		args = append(args, last.with(element))
	}
	return args, argNames
}

// resolveCall chooses an overload, and gives it all its arguments in order.
func (b *binder) resolveCall(n *pg.FuncCall, overloads []*builtin.Function, args []operand, argNames []string) *plan.Call {
	arranged := map[*builtin.Function]arrangement{}
	if argNames != nil {
		var fitting []*builtin.Function
		for _, f := range overloads {
			if a, ok := arrange(f, len(args), argNames); ok {
				arranged[a.asCalled], fitting = a, append(fitting, a.asCalled)
			}
		}
		overloads = fitting
	}
	match, err := builtin.ResolveFunction(strings.Join(names(n.Funcname), "."), overloads, typesOf(args))
	b.check(n.Location, err)
	call := b.apply(match, args)
	if a, ok := arranged[call.Function]; ok {
		given := call.Args
		call.Function, call.Args = a.function, make([]plan.Expr, len(a.function.Args))
		for i, position := range a.positions {
			call.Args[position] = given[i]
		}
	}
	b.supplyDefaults(call)
	b.noteCall(n, call)
	b.needExecute(definitionOf(call))
	return call
}

// arrangement fits a call with named arguments to a function.
type arrangement struct {
	function *builtin.Function
	// asCalled has the parameters in the order of the call.
	asCalled *builtin.Function
	// positions gives each argument's place among the function's own.
	positions []int
}

func arrange(f *builtin.Function, count int, argNames []string) (arrangement, bool) {
	a := arrangement{function: f, asCalled: &builtin.Function{Name: f.Name, Result: f.Result}}
	if count > len(f.Args) || len(f.ArgNames) != len(f.Args) {
		return a, false
	}
	positional := count - len(argNames)
	for i := range count {
		position := i
		if i >= positional {
			position = slices.Index(f.ArgNames, argNames[i-positional])
			if position < positional {
				return a, false
			}
		}
		a.positions, a.asCalled.Args = append(a.positions, position), append(a.asCalled.Args, f.Args[position])
	}
	for required := range len(f.Args) - len(f.Defaults) {
		if !slices.Contains(a.positions, required) {
			return a, false
		}
	}
	return a, true
}

func (b *binder) supplyDefaults(call *plan.Call) {
	f := call.Function
	for i, t := range f.Args {
		if i == len(call.Args) {
			call.Args = append(call.Args, nil)
		}
		switch definition := definitionOf(call); {
		case call.Args[i] != nil:
		case definition != nil:
			call.Args[i] = b.argumentDefault(definition, i)
		default:
			call.Args[i] = constant(t, f.Defaults[i-len(f.Args)+len(f.Defaults)])
		}
	}
}

// builtinCall calls a function of pg_catalog that the binder itself needs.
func (b *binder) builtinCall(name string, location int32, args ...plan.Expr) *plan.Call {
	list, ts := make([]operand, len(args)), make([]*types.Type, len(args))
	for i, arg := range args {
		list[i], ts[i] = operandAt(arg, location), typeOf(arg)
	}
	match, err := builtin.ResolveFunction(name, builtin.Functions(name), ts)
	b.check(location, err)
	call := b.apply(match, list)
	b.supplyDefaults(call)
	return call
}
