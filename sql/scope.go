package sql

import (
	"slices"

	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

// scope is the names that an expression can see, besides those of its parent.
type scope struct {
	parent  *scope
	sources []*source
	ctes    []*commonTable
	// level is the query whose FROM has the sources; nil if there are only ctes.
	level *level
	// sublink marks the edge of a subquery in an expression.
	sublink bool
}

// source is an item of FROM, as far as names are concerned.
type source struct {
	// proposed marks the row that ON CONFLICT calls "excluded", which the user gave.
	proposed bool

	// name is "" for a join with no alias. Schema is set for a relation with no alias.
	name, schema string
	columns      []column
	// system are ctid and tableoid, which no star includes.
	system []column
	// qualifiedOnly means that a join with USING has taken over its columns.
	qualifiedOnly bool
	// present is set on the optional side of an outer join, and is NULL where
	// the join found no row.
	present plan.Expr
	// whole, if set, holds the whole row.
	whole plan.Expr
	// scalar marks a function of one column, whose whole row is that value.
	scalar bool
	// derived marks a view or a subquery.
	derived bool
	// relation, if set, is the table or view whose row type the whole row has.
	relation catalog.OID
	// scan is set for a stored table.
	scan *plan.Scan
}

// column is a named value, with the table or view that it comes straight from.
type column struct {
	name      string
	value     plan.Expr
	table     catalog.OID
	number    int16
	collation collation
	// stored means that table is named in this very FROM, not below a subquery.
	stored bool
	// field is the column of a table that it stands for in a function's rows.
	field    catalog.Use
	location int32
}

// rowSet is a bound query: its operators, and its columns in terms of their slots.
type rowSet struct {
	node    plan.Node
	columns []column
}

func (r rowSet) values() []plan.Expr {
	values := make([]plan.Expr, len(r.columns))
	for i, c := range r.columns {
		values[i] = c.value
	}
	return values
}

// level gathers what the expressions of one SELECT need computed below them.
type level struct {
	aggregates []plan.AggregateCall
	windows    []*plan.Window
	sets       []plan.TableFunction
	// directArguments are those of ordered-set aggregates, which must be the same for a whole group.
	directArguments []plan.Expr
	// namedWindows is the WINDOW clause.
	namedWindows map[string]windowSpec
	// references are the uses of its columns, in order, for errors about grouping.
	references []reference
	// innerConditions are the conditions of its inner joins.
	innerConditions []plan.Expr
}

type reference struct {
	qualifier string
	column
	aggregated bool
	proposed   bool // as its source is
}

// clause says where an expression stands, and so what it may contain.
type clause struct {
	name                      string
	aggregates, windows, sets bool
	noSubqueries              bool
}

var (
	selectList = clause{name: "SELECT", aggregates: true, windows: true, sets: true}
	orderList  = clause{name: "ORDER BY", aggregates: true, windows: true, sets: true}
)

// enter makes s the scope until the returned function is called.
func (b *binder) enter(s *scope) (leave func()) {
	outer := b.scope
	b.scope = s
	return func() { b.scope = outer }
}

// enterLevel opens the scope of a new query.
func (b *binder) enterLevel(sources ...*source) (leave func()) {
	return b.enter(&scope{parent: b.scope, sources: sources, level: &level{}})
}

// seeing returns the current query's scope with only the given sources.
func (b *binder) seeing(sources ...[]*source) *scope {
	return &scope{parent: b.scope.parent, sources: slices.Concat(sources...), level: b.scope.level}
}

// inClause makes c the clause until the returned function is called.
func (b *binder) inClause(c clause) (leave func()) {
	outer := b.clause
	c.noSubqueries = c.noSubqueries || outer.noSubqueries
	b.clause = c
	return func() { b.clause = outer }
}
