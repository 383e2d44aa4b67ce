package plan

import "yisql/internal/lang/catalog"

// Purpose is what an expression in a definition is for, as messages name it.
type Purpose string

// The purposes of a Clause.
const (
	DefaultClause   Purpose = "DEFAULT expressions"
	GeneratedClause Purpose = "column generation expressions"
	CheckClause     Purpose = "check constraints"
	KeyClause       Purpose = "index expressions"
	PredicateClause Purpose = "index predicates"
	TransformClause Purpose = "transform expressions"
)

// Clause is an expression in the definition of a table, not yet bound.
type Clause struct {
	Purpose Purpose
	Text    string
	Table   *catalog.Table
	// Column, if set, is what the value is assigned to.
	Column *catalog.Column
}

// Stored is a clause or a view's query as the catalog keeps it: text that means
// the same under any search path, and what that text depends on.
type Stored struct {
	Text string
	Uses []catalog.Use
}

// BoundClause is a Clause that has been bound.
type BoundClause struct {
	Stored
	// Value works on a frame Slots long, in which column i is slot i.
	Value Expr
	Slots int
	// Functions are the stored ones that Value calls.
	Functions []catalog.OID
	// Name is what a select list would call it, or "".
	Name string
}
