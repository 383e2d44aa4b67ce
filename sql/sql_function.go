package sql

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// overloadOf lets a SQL function take part in overload resolution.
func (b *binder) overloadOf(f *catalog.Function) *builtin.Function {
	overload := &builtin.Function{Name: f.Name, Result: b.storedType(f.Result), Definition: f}
	for _, arg := range f.CallArgs() {
		overload.Args, overload.ArgNames = append(overload.Args, b.storedType(arg.Type)), append(overload.ArgNames, arg.Name)
		if arg.Default != "" {
			overload.Defaults = append(overload.Defaults, types.Null)
		}
	}
	return overload
}

// definitionOf returns the SQL function that is called, or nil for a built-in one.
func definitionOf(call *plan.Call) *catalog.Function {
	f, _ := call.Function.Definition.(*catalog.Function)
	return f
}

func (b *binder) argumentDefault(f *catalog.Function, i int) plan.Expr {
	arg := f.CallArgs()[i]
	return b.nested(f.OID).storedDefault(arg.Default, typed(b.storedType(arg.Type)), arg.Name)
}

// resultFields describes a function's row. It has none if the function returns
// void, or a record that it does not describe.
func (b *binder) resultFields(f *catalog.Function) (fields []field) {
	if shape := shapeOfType(b.storedType(f.Result)); shape != nil {
		return shape
	}
	for _, c := range f.Columns {
		fields = append(fields, field{c.Name, typed(b.storedType(c.Type))})
	}
	if t := b.storedType(f.Result); fields == nil && t != types.Void && t != types.Record {
		return []field{{"", typed(t)}}
	}
	return fields
}

// inside returns a binder for a function's body, and the body's statements.
func (b *binder) inside(f *catalog.Function, arguments []plan.Expr) (*binder, []*Statement) {
	if slices.Contains(b.within, f.OID) {
		b.unsupported(nowhere, "recursion in SQL function %s", f.Name)
	}
	statements, err := Parse(f.Body)
	if err != nil {
		e := *pgerr.From(err)
		e.Position = 0
		b.check(nowhere, &e)
	}
	inner := b.nested(f.OID)
	if f.SearchPath != nil {
		inner.env = withSearchPath(b.env, *f.SearchPath)
	}
	inner.params = &parameters{closed: true, function: f, arguments: arguments}
	for _, arg := range f.Args {
		inner.params.types = append(inner.params.types, b.storedType(arg.Type))
	}
	return inner, statements
}

// functionBody plans the statements of a function, and checks its result.
func (b *binder) functionBody(f *catalog.Function) []*plan.Query {
	arguments := make([]plan.Expr, len(f.Args))
	for i, arg := range f.Args {
		arguments[i] = &plan.Param{Typed: typed(b.storedType(arg.Type)), Index: i}
	}
	inner, statements := b.inside(f, arguments)
	if len(statements) == 0 {
		b.conform(f, nil)
	}
	body := make([]*plan.Query, len(statements))
	for i, s := range statements {
		if verbOf(s.node) == "" {
			b.unsupported(nowhere, "a statement other than SELECT, INSERT, UPDATE or DELETE in a function")
		}
		if verbOf(s.node) != "SELECT" && f.Volatility != "v" {
			b.fail(nowhere, pgerr.FeatureNotSupported, "%s is not allowed in a non-volatile function", verbOf(s.node))
		}
		inner.frame = &frame{}
		rows := inner.rowsOf(s.node, true)
		if i == len(statements)-1 {
			rows.columns = inner.conform(f, rows.columns)
		}
		body[i] = inner.finish(verbOf(s.node), rows, false)
	}
	return body
}

// conform converts the last statement's columns to what a function returns.
func (b *binder) conform(f *catalog.Function, columns []column) []column {
	result, fields := b.overloadOf(f).Result, b.resultFields(f)
	mismatch := func(format string, args ...any) {
		b.check(nowhere, pgerr.New(pgerr.InvalidFunctionDefinition, "return type mismatch in function declared to return %s", result).
			WithDetail(format, args...))
	}
	if len(columns) == 1 && result.IsRow() {
		// A row may be given whole, and then be NULL.
		if t := typeOf(columns[0].value); t == result || t == types.Record {
			columns = []column{{value: b.coerce(operandAt(columns[0].value, nowhere), result)}}
			if !f.ReturnsSet || !plan.Repeatable(columns[0].value) {
				return columns
			}
		}
	}
	if len(columns) == 1 && (result == types.Record && b.shapeOf(columns[0].value) != nil || result.IsRow() && typeOf(columns[0].value) == result) {
		columns = b.allFields(operandAt(columns[0].value, nowhere))
	}
	switch {
	case result == types.Void:
		return columns
	case columns == nil:
		mismatch("Function's final statement must be SELECT or INSERT/UPDATE/DELETE RETURNING.")
	case fields == nil:
		return columns
	case !result.IsRecord() && len(columns) != 1:
		mismatch("Final statement must return exactly one column.")
	case len(columns) > len(fields):
		mismatch("Final statement returns too many columns.")
	case len(columns) < len(fields):
		mismatch("Final statement returns too few columns.")
	}
	converted := make([]column, len(columns))
	for i, c := range columns {
		converted[i] = column{name: fields[i].name, value: b.convert(operandAt(c.value, nowhere), fields[i].Typed, builtin.Assignment)}
		switch {
		case converted[i].value != nil:
		case !result.IsRecord():
			mismatch("Actual return type is %s.", typeOf(c.value))
		default:
			mismatch("Final statement returns %s instead of %s at column %d.", typeOf(c.value), fields[i].Type, i+1)
		}
	}
	return converted
}

// bindsLate reports whether a function's body is left to the runner. Only the body
// of a SQL function can describe a record that its signature does not.
func (b *binder) bindsLate(f *catalog.Function) bool {
	return isRoutine(f) || b.lateBodies && (f.Result != types.Record.OID || len(f.Columns) > 0)
}

func (b *binder) invoke(f *catalog.Function, call *plan.Call) *plan.Invoke {
	name := types.QuoteIdent(f.Name)
	if !b.env.Path.Visible(f.OID) {
		name = b.env.Path.Catalog.QualifiedName(f.OID)
	}
	e := &plan.Invoke{
		Typed: call.Typed, OID: f.OID, Name: name, Args: call.Args,
		Strict: f.Strict, Volatile: f.Volatility == "v", Immutable: f.Volatility == "i",
	}
	if b.bindsLate(f) {
		return b.invokeRoutine(f, e)
	}
	routines := b.routines
	e.Body = b.functionBody(f)
	// The search_path must hold for the routines and the triggers that the body runs, too.
	if f.SearchPath != nil && (b.routines > routines || slices.ContainsFunc(e.Body, (*plan.Query).Writes)) {
		return b.invokeRoutine(f, e)
	}
	return e
}

// userCall binds a call of a SQL function in an expression.
func (b *binder) userCall(f *catalog.Function, call *plan.Call, location int32) plan.Expr {
	if f.ReturnsSet {
		return b.setInExpression(b.invoke(f, call), location)
	}
	if e := b.inlineExpression(f, call); e != nil {
		return e
	}
	return b.invoke(f, call)
}

// inlinable returns a binder over the call's own arguments, and the function's
// only SELECT, if that could stand in the place of the call.
func (b *binder) inlinable(f *catalog.Function, call *plan.Call) (*binder, *pg.SelectStmt) {
	if b.keepCalls || b.bindsLate(f) || len(b.resultFields(f)) == 0 || slices.ContainsFunc(call.Args, func(e plan.Expr) bool { return !plan.Repeatable(e) }) {
		return nil, nil
	}
	inner, statements := b.inside(f, call.Args)
	if len(statements) != 1 {
		return nil, nil
	}
	return inner, statements[0].node.GetSelectStmt()
}

// inlineExpression returns the body of a function that only computes a value,
// so that an index can serve it. Otherwise it returns nil.
func (b *binder) inlineExpression(f *catalog.Function, call *plan.Call) plan.Expr {
	inner, n := b.inlinable(f, call)
	if !isBareSelect(n) || call.Type.IsRecord() {
		return nil
	}
	routines := b.routines
	rows := inner.selectRows(n)
	if !plan.IsOneRow(rows.node) || f.SearchPath != nil && b.routines > routines {
		return nil
	}
	e := inner.conform(f, rows.columns)[0].value
	declared := map[string]builtin.Volatility{"i": builtin.Immutable, "s": builtin.Stable, "v": builtin.Volatile}[f.Volatility]
	if plan.HasSubquery(e) || plan.Volatility(e) > declared ||
		f.Strict && slices.ContainsFunc(call.Args, func(arg plan.Expr) bool { return !plan.NullWith(e, arg) }) {
		return nil
	}
	return e
}

// inlineRows binds a function in FROM as the subquery that it wraps, if it can.
func (b *binder) inlineRows(f *catalog.Function, call *plan.Call) (rowSet, bool) {
	if !f.ReturnsSet || f.Strict || f.Volatility == "v" {
		return rowSet{}, false
	}
	inner, n := b.inlinable(f, call)
	if n == nil {
		return rowSet{}, false
	}
	routines := b.routines
	rows := inner.selectRows(n)
	if f.SearchPath != nil && b.routines > routines {
		return rowSet{}, false
	}
	rows.columns = inner.conform(f, rows.columns)
	rows = b.asSubquery(rows)
	if len(rows.columns) == 1 && call.Type.IsRow() && typeOf(rows.columns[0].value) == call.Type {
		rows.columns = inner.allFields(operandAt(rows.columns[0].value, nowhere))
	}
	return rows, true
}
