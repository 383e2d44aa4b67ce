package sql

import (
	"slices"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

func init() { onStatement((*binder).defineFunction) }

func (b *binder) defineFunction(n *pg.CreateFunctionStmt) plan.Statement {
	b.refuseIf(n.IsProcedure, "a procedure")
	d := &plan.CreateFunction{Name: b.listedName(n.Funcname), Replace: n.Replace}
	b.defineBehaviour(&d.Function, n)
	for _, parameter := range n.Parameters {
		b.defineParameter(&d.Function, parameter.GetFunctionParameter())
	}
	b.defineResult(d, n.ReturnType)
	return d
}

// defineBehaviour reads a function's options and body.
func (b *binder) defineBehaviour(f *catalog.Function, n *pg.CreateFunctionStmt) {
	language, bodies := "", 0
	f.Volatility = "v"
	for _, option := range b.distinctOptions(n.Options) {
		switch option.Defname {
		case "language":
			language = wordOf(option.Arg)
		case "as":
			f.Body, bodies = wordOf(option.Arg.GetList().Items[0]), len(option.Arg.GetList().Items)
		case "volatility":
			f.Volatility = wordOf(option.Arg)[:1]
		case "strict":
			f.Strict = b.flagOf(option)
		case "security":
			b.refuseIf(b.flagOf(option), "SECURITY DEFINER")
		case "set":
			set := b.defineSetting(option.Arg.GetVariableSetStmt())
			if set.Name != "search_path" || set.Reset {
				b.unsupported(option.Location, "SET of anything but search_path in a function")
			}
			f.SearchPath = &set.Value
		case "cost", "rows", "parallel", "leakproof": // tuning hints
		default:
			b.refuseOption(option)
		}
	}
	if n.SqlBody != nil {
		bodies++
	}
	switch {
	case language == "" && n.SqlBody == nil:
		b.fail(nowhere, pgerr.InvalidFunctionDefinition, "no language specified")
	case language != "" && language != "sql":
		b.check(nowhere, pgerr.Unsupported(`language "%s"`, language).WithHint("Functions can be written in LANGUAGE sql."))
	case bodies != 1:
		b.fail(nowhere, pgerr.InvalidFunctionDefinition, "exactly one function body must be specified")
	case n.SqlBody != nil:
		f.Body = b.standardBody(n.SqlBody)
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
	outputOnly := n.Mode == pg.FunctionParameterMode_FUNC_PARAM_OUT || n.Mode == pg.FunctionParameterMode_FUNC_PARAM_TABLE
	if outputOnly || n.Mode == pg.FunctionParameterMode_FUNC_PARAM_INOUT {
		f.Columns = add(f.Columns, "")
	}
	switch {
	case outputOnly && n.Defexpr != nil:
		b.fail(nowhere, pgerr.InvalidFunctionDefinition, "only input parameters can have default values")
	case outputOnly:
	case n.Defexpr == nil && len(f.Args) > 0 && f.Args[len(f.Args)-1].Default != "":
		b.fail(nowhere, pgerr.InvalidFunctionDefinition, "input parameters after one with a default value must also have defaults")
	default:
		f.Args = add(f.Args, b.spell(n.Defexpr))
	}
}

func (b *binder) defineResult(d *plan.CreateFunction, n *pg.TypeName) {
	f := &d.Function
	f.Result, f.ReturnsSet = types.Record.OID, n.GetSetof()
	if len(f.Columns) == 1 {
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
