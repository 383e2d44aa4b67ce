package sql

import (
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// A routine is planned only once it has been called, as its role and with its settings.
// Any other function is bound with the statement that calls it.

func init() {
	onStatement((*binder).do)
	onStatement((*binder).callProcedure)
}

func isRoutine(f *catalog.Function) bool {
	return f.Language != "" || f.Procedure || f.Definer || len(f.Settings) > 0
}

// invokeRoutine completes a call whose body is left to the runner.
func (b *binder) invokeRoutine(f *catalog.Function, e *plan.Invoke) *plan.Invoke {
	if f.Procedure {
		b.check(nowhere, pgerr.New(pgerr.WrongObjectType, "%s is a procedure", b.signatureOf(f)).WithHint("To call a procedure, use CALL."))
	}
	b.routines++
	e.Routine, e.Body = f, nil
	if e.Type.IsRecord() {
		e.Columns = b.resultColumns(f)
	}
	return e
}

func (b *binder) resultColumns(f *catalog.Function) []plan.ResultColumn {
	if t := b.storedType(f.Result); t.IsRow() {
		return plan.FieldsOf(t)
	}
	var columns []plan.ResultColumn
	for i, c := range f.Columns {
		columns = append(columns, plan.ResultColumn{Name: outputName(c, i), Typed: typed(b.storedType(c.Type))})
	}
	return columns
}

func (b *binder) signatureOf(f *catalog.Function) string {
	var list []string
	for _, arg := range f.CallArgs() {
		list = append(list, b.storedType(arg.Type).String())
	}
	return f.Name + "(" + strings.Join(list, ", ") + ")"
}

// FunctionBody plans the statements of a SQL function, in an environment that has its settings.
func FunctionBody(env *Environment, function *catalog.Function) (_ []*plan.Query, err error) {
	defer catch(&err)
	entered := *function
	entered.SearchPath = nil
	return newBinder(env, "").functionBody(&entered), nil
}

func (b *binder) do(n *pg.DoStmt) plan.Statement {
	d, hasBody := &plan.Do{}, false
	for _, option := range b.distinctOptions(n.Args) {
		switch word := wordOf(option.Arg); {
		case option.Defname == "as":
			d.Body, hasBody = word, true
		case b.language(word) != catalog.PLpgSQL:
			b.fail(nowhere, pgerr.FeatureNotSupported, `language "%s" does not support inline code execution`, word)
		}
	}
	if !hasBody {
		b.fail(nowhere, pgerr.SyntaxError, "no inline code specified")
	}
	return d
}

func (b *binder) callProcedure(statement *pg.CallStmt) plan.Statement {
	defer b.enterLevel()()
	defer b.inClause(clause{name: "CALL argument", noSubqueries: true})()
	n := statement.Funccall
	call := b.resolveProcedure(n)
	f := definitionOf(call)
	c := &plan.CallProcedure{Procedure: f, Columns: b.resultColumns(f)}
	inputs := rowSet{node: plan.OneRow()}
	for i, p := range f.Parameters() {
		if p.IsInput() {
			inputs.columns = append(inputs.columns, column{value: call.Args[i]})
		}
		if p.IsOutput() {
			c.Outputs = append(c.Outputs, paramUnderCasts(call.Args[i]))
		}
	}
	c.Args = b.finish("SELECT", inputs, false)
	return c
}

func (b *binder) resolveProcedure(n *pg.FuncCall) *plan.Call {
	defer func() {
		// A missing overload is a procedure, whatever the resolver calls it.
		cause := recover()
		if f, ok := cause.(failure); ok && strings.HasPrefix(f.err.Message, "function "+strings.Join(names(n.Funcname), ".")+"(") {
			f.err.Message = "procedure" + strings.TrimPrefix(f.err.Message, "function")
			f.err.Hint = strings.Replace(f.err.Hint, "function", "procedure", 1)
		}
		if cause != nil {
			panic(cause)
		}
	}()
	args, argNames := b.arguments(n)
	call := b.resolveCall(n, b.overloads(n), args, argNames)
	b.refuseAggregateSyntax(n, call.Function.Name)
	if f := definitionOf(call); f == nil || !f.Procedure {
		b.check(n.Location, pgerr.New(pgerr.WrongObjectType, "%s(%s) is not a procedure", call.Function.Name, typeList(typesOf(args))).
			WithHint("To call a function, use SELECT."))
	}
	return call
}

func typeList(ts []*types.Type) string {
	list := make([]string, len(ts))
	for i, t := range ts {
		list[i] = t.String()
	}
	return strings.Join(list, ", ")
}

// paramUnderCasts returns the index of the parameter that e is, or -1.
func paramUnderCasts(e plan.Expr) int {
	switch e := e.(type) {
	case *plan.Param:
		return e.Index
	case *plan.Checked:
		return paramUnderCasts(e.Arg)
	case *plan.Cast:
		if !e.Explicit {
			return paramUnderCasts(e.Arg)
		}
	}
	return -1
}
