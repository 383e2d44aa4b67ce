package sql

import (
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

func init() {
	onStatement((*binder).prepare)
	onStatement((*binder).execute)
	onStatement(func(_ *binder, n *pg.DeallocateStmt) plan.Statement { return &plan.Deallocate{Name: n.Name} })
}

func (b *binder) prepare(n *pg.PrepareStmt) plan.Statement {
	statement := &plan.Prepare{Name: n.Name}
	for _, node := range n.Argtypes {
		statement.Params = append(statement.Params, b.typeName(node.GetTypeName()).Declared())
	}
	// Binding it here puts the positions of its errors in the whole text.
	trial := newBinder(b.env, b.source)
	trial.params = newParameters(statement.Params)
	trial.query(n.Query)
	statement.Params = trial.parameterTypes()

	text := b.current.Text()
	scanned, err := pg.Scan(text)
	b.check(nowhere, err)
	for _, token := range scanned.Tokens {
		if token.Token == pg.Token_AS {
			statement.Text = strings.TrimSpace(text[token.End:])
			break
		}
	}
	return statement
}

func (b *binder) execute(n *pg.ExecuteStmt) plan.Statement {
	var params []*types.Type
	found := false
	if b.env.Prepared != nil {
		params, found = b.env.Prepared(n.Name)
	}
	if !found {
		b.fail(nowhere, pgerr.InvalidSQLStatementName, `prepared statement "%s" does not exist`, n.Name)
	}
	if len(n.Params) != len(params) {
		b.check(nowhere, pgerr.New(pgerr.SyntaxError, `wrong number of parameters for prepared statement "%s"`, n.Name).
			WithDetail("Expected %d parameters but got %d.", len(params), len(n.Params)))
	}
	defer b.enterLevel()()
	defer b.inClause(clause{name: "EXECUTE parameter", noSubqueries: true})()
	args := rowSet{node: plan.OneRow()}
	for i, arg := range b.operands(n.Params) {
		value := b.convert(arg, typed(b.env.Path.Catalog.Current(params[i])), builtin.Assignment)
		if value == nil {
			b.check(arg.location(), pgerr.New(pgerr.DatatypeMismatch, "parameter $%d of type %s cannot be coerced to the expected type %s",
				i+1, typeOf(arg), params[i]).WithHint("You will need to rewrite or cast the expression."))
		}
		args.columns = append(args.columns, column{value: value})
	}
	return &plan.Execute{Name: n.Name, Args: b.finish("SELECT", args, false)}
}
