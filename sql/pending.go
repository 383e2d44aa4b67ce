package sql

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/catalog"
	"yisql/internal/plan"
	"yisql/internal/types"
)

type parameters struct {
	types  []*types.Type
	closed bool
}

func newParameters(given []*types.Type) *parameters { return &parameters{types: given} }

func (b *binder) parameterTypes() []*types.Type { return b.params.types }

// Rules binds what every row written to a table goes through.
func Rules(env *Environment, table *catalog.Table) (*plan.Rules, error) { panic("pending") }

// tableExpr binds an expression over a table's columns, column i in slot i, or
// over none if table is nil. Subqueries, aggregates and sets are refused, with
// clause (such as "check constraints") in the message. A literal stays Unknown.
// b.slots is afterwards the size of its frame, and b.uses has what it depends on.
func (b *binder) tableExpr(table *catalog.Table, node *pg.Node, clause string) plan.Expr { panic("pending") }

// parseExpr parses a stored expression.
func (b *binder) parseExpr(text string) *pg.Node { panic("pending") }

// assign converts e for storing in a column. What is "expression" or "default expression".
func (b *binder) assign(e plan.Expr, to plan.Typed, column, what string, location int32) plan.Expr { panic("pending") }

// condition requires e to be boolean, as the argument of construct (such as "CHECK").
func (b *binder) condition(e plan.Expr, construct string, location int32) plan.Expr { panic("pending") }

// resolved makes an untyped literal text.
func (b *binder) resolved(e plan.Expr) plan.Expr { panic("pending") }

// query binds and plans a SELECT, INSERT, UPDATE or DELETE. Set b.notes first to learn its names.
func (b *binder) query(node *pg.Node) *plan.Query { panic("pending") }

// relation finds a stored table, view, index or sequence, or fails with 42P01.
func (b *binder) relation(n *pg.RangeVar) catalog.Object { panic("pending") }

// functionBody binds the statements of a function, and checks its result type.
func (b *binder) functionBody(f *catalog.Function) []*plan.Query { panic("pending") }

// columnName is the name that PostgreSQL gives an expression's column, or "?column?".
func columnName(node *pg.Node) string { panic("pending") }
