package sql

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

func init() {
	onStatement((*binder).defineFunction)
	onStatement((*binder).defineAlterFunction)
}

func (b *binder) defineFunction(n *pg.CreateFunctionStmt) plan.Statement {
	d := &plan.CreateFunction{Name: b.listedName(n.Funcname), Replace: n.Replace}
	f := &d.Function
	f.Procedure, f.Volatility = n.IsProcedure, "v"
	b.defineBody(f, n.SqlBody, b.routineOptions(&d.Options, n.Options))
	d.Options.Apply(f)
	for _, parameter := range n.Parameters {
		b.defineParameter(f, parameter.GetFunctionParameter())
	}
	b.defineResult(f, n.ReturnType)
	return d
}

func (b *binder) defineAlterFunction(n *pg.AlterFunctionStmt) plan.Statement {
	d := &plan.AlterFunction{Alteration: b.alteration(n.Objtype, nil, &pg.Node{Node: &pg.Node_ObjectWithArgs{ObjectWithArgs: n.Func}}, false)}
	for _, option := range b.routineOptions(&d.Options, n.Actions) {
		b.refuseOption(option)
	}
	return d
}

// routineOptions reads the attributes that can be altered, and returns the other options.
func (b *binder) routineOptions(o *plan.RoutineOptions, nodes []*pg.Node) (others []*pg.DefElem) {
	var single []*pg.Node
	for _, node := range nodes {
		if set := node.GetDefElem().Arg.GetVariableSetStmt(); set != nil {
			o.Settings = append(o.Settings, b.routineSetting(set))
		} else {
			single = append(single, node)
		}
	}
	for _, option := range b.distinctOptions(single) {
		switch word := wordOf(option.Arg); option.Defname {
		case "volatility":
			o.Volatility = word[:1]
		case "strict":
			o.Strict = new(b.flagOf(option))
		case "security":
			o.Definer = new(b.flagOf(option))
		case "leakproof":
			o.Leakproof = new(b.flagOf(option))
		case "cost":
			o.Cost = b.estimate(option)
		case "rows":
			o.Rows = b.estimate(option)
		case "parallel":
			if word != "safe" && word != "restricted" && word != "unsafe" {
				b.fail(nowhere, pgerr.SyntaxError, `parameter "parallel" must be SAFE, RESTRICTED, or UNSAFE`)
			}
			o.Parallel = word[:1]
		default:
			others = append(others, option)
		}
	}
	return others
}

func (b *binder) routineSetting(n *pg.VariableSetStmt) plan.RoutineSetting {
	if n.Kind == pg.VariableSetKind_VAR_SET_CURRENT {
		return plan.RoutineSetting{Set: plan.Set{Name: strings.ToLower(n.Name)}, FromCurrent: true}
	}
	return plan.RoutineSetting{Set: *b.defineSetting(n)}
}

// estimate reads COST or ROWS.
func (b *binder) estimate(option *pg.DefElem) float64 {
	value, err := strconv.ParseFloat(wordOf(option.Arg), 32)
	if err != nil || value <= 0 {
		b.fail(nowhere, pgerr.InvalidParameterValue, "%s must be positive", strings.ToUpper(option.Defname))
	}
	return value
}

// language returns a name as catalog.Function has it.
func (b *binder) language(name string) string {
	switch name {
	case "sql":
		return ""
	case catalog.PLpgSQL:
		return name
	}
	panic(b.failureAt(nowhere, pgerr.Unsupported(`language "%s"`, name).WithHint("Functions can be written in sql and in plpgsql.")))
}

// defineBody reads a function's language and body.
func (b *binder) defineBody(f *catalog.Function, standard *pg.Node, options []*pg.DefElem) {
	hasLanguage, bodies := standard != nil, 0
	for _, option := range options {
		switch option.Defname {
		case "language":
			f.Language, hasLanguage = b.language(wordOf(option.Arg)), true
		case "as":
			f.Body, bodies = wordOf(option.Arg.GetList().Items[0]), len(option.Arg.GetList().Items)
		default:
			b.refuseOption(option)
		}
	}
	if standard != nil {
		bodies++
	}
	switch {
	case !hasLanguage:
		b.fail(nowhere, pgerr.InvalidFunctionDefinition, "no language specified")
	case bodies != 1:
		b.fail(nowhere, pgerr.InvalidFunctionDefinition, "exactly one function body must be specified")
	case standard != nil && f.Language != "":
		b.fail(nowhere, pgerr.InvalidFunctionDefinition, "inline SQL function body only valid for language SQL")
	case standard != nil:
		f.Body = b.standardBody(standard)
	}
}

// standardBody writes RETURN or BEGIN ATOMIC as a body in a string would be written.
func (b *binder) standardBody(node *pg.Node) string {
	if n := node.GetReturnStmt(); n != nil {
		return "SELECT " + b.spell(n.Returnval)
	}
	var statements []string
	for _, item := range node.GetList().GetItems() {
		if item.GetNode() != nil {
			statements = append(statements, b.standardBody(item))
		}
	}
	if node.GetList() == nil {
		return b.spell(node)
	}
	return strings.Join(statements, ";\n")
}

var parameterModes = map[pg.FunctionParameterMode]catalog.Mode{
	pg.FunctionParameterMode_FUNC_PARAM_DEFAULT: catalog.In,
	pg.FunctionParameterMode_FUNC_PARAM_IN:      catalog.In,
	pg.FunctionParameterMode_FUNC_PARAM_OUT:     catalog.Out,
	pg.FunctionParameterMode_FUNC_PARAM_INOUT:   catalog.InOut,
	pg.FunctionParameterMode_FUNC_PARAM_TABLE:   catalog.TableColumn,
}

// outputName is the name of the result column that an OUT parameter gives.
func outputName(c catalog.Argument, position int) string {
	return cmp.Or(c.Name, "column"+strconv.Itoa(position+1))
}

func (b *binder) defineParameter(f *catalog.Function, n *pg.FunctionParameter) {
	b.refuseIf(n.Mode == pg.FunctionParameterMode_FUNC_PARAM_VARIADIC, "a VARIADIC parameter")
	t := b.typeName(n.ArgType).Declared()
	if t.Category == types.CategoryPseudo || t == types.Unknown {
		b.unsupported(n.ArgType.Location, "a parameter of type %s", t)
	}
	add := func(list []catalog.Argument, defaultText string) []catalog.Argument {
		if n.Name != "" && slices.ContainsFunc(list, func(a catalog.Argument) bool { return a.Name == n.Name }) {
			b.fail(nowhere, pgerr.InvalidFunctionDefinition, `parameter name "%s" used more than once`, n.Name)
		}
		return append(list, catalog.Argument{Name: n.Name, Type: t.OID, Default: defaultText})
	}
	p := catalog.Parameter{Mode: parameterModes[n.Mode]}
	f.Modes += string(p.Mode)
	if p.IsOutput() {
		f.Columns = add(f.Columns, "")
	}
	afterDefault := len(f.Args) > 0 && f.Args[len(f.Args)-1].Default != ""
	switch {
	case !p.IsInput() && n.Defexpr != nil:
		b.fail(nowhere, pgerr.InvalidFunctionDefinition, "only input parameters can have default values")
	case !p.IsInput() && f.Procedure && afterDefault:
		b.fail(nowhere, pgerr.InvalidFunctionDefinition, "procedure OUT parameters cannot appear after one with a default value")
	case !p.IsInput():
	case n.Defexpr == nil && afterDefault:
		b.fail(nowhere, pgerr.InvalidFunctionDefinition, "input parameters after one with a default value must also have defaults")
	default:
		f.Args = add(f.Args, b.spell(n.Defexpr))
	}
}

func (b *binder) defineResult(f *catalog.Function, n *pg.TypeName) {
	f.Result, f.ReturnsSet = types.Record.OID, n.GetSetof()
	switch {
	case f.Procedure && len(f.Columns) == 0:
		f.Result = types.Void.OID
		return
	case !f.Procedure && len(f.Columns) == 1:
		f.Result = f.Columns[0].Type
	}
	if n == nil {
		if len(f.Columns) == 0 {
			b.fail(nowhere, pgerr.InvalidFunctionDefinition, "function result type must be specified")
		}
		return
	}
	switch t := b.typeName(n).Declared(); {
	case len(f.Columns) > 0 && t.OID != f.Result:
		b.fail(nowhere, pgerr.InvalidFunctionDefinition, "function result type must be %s because of OUT parameters", b.storedType(f.Result))
	case t == types.Trigger && f.Language == "":
		b.fail(nowhere, pgerr.InvalidFunctionDefinition, "SQL functions cannot return type trigger")
	case t == types.Trigger && len(f.Args) > 0:
		b.check(nowhere, pgerr.New(pgerr.InvalidFunctionDefinition, "trigger functions cannot have declared arguments").
			WithHint("The arguments of the trigger can be accessed through TG_NARGS and TG_ARGV instead."))
	case t == types.Trigger, t == types.Record && f.Language != "":
		f.Result = t.OID
	case len(f.Columns) == 0 && t.Category == types.CategoryPseudo && t != types.Void:
		b.unsupported(n.Location, "a result of type %s", t)
	default:
		f.Result = t.OID
	}
}

// listedArguments gives the argument types in a function's name, or nil if there is no list.
func (b *binder) listedArguments(n *pg.ObjectWithArgs) []*types.Type {
	if n.ArgsUnspecified {
		return nil
	}
	args := []*types.Type{}
	for _, arg := range n.Objargs {
		args = append(args, b.typeName(arg.GetTypeName()).Declared())
	}
	return args
}
