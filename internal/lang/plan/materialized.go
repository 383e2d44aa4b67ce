package plan

// MaterializedViewKind is a kind of relation.
const MaterializedViewKind Kind = "materialized view"

// CreateMaterializedView is CREATE MATERIALIZED VIEW. Columns renames the query's
// first columns.
type CreateMaterializedView struct {
	Command
	Name                Name
	IfNotExists, NoData bool
	Columns             []string
	Query               string
	Options             []Option
}

// Refresh is REFRESH MATERIALIZED VIEW.
type Refresh struct {
	Command
	Name                 Name
	NoData, Concurrently bool
}

// Tag implements Definition. When rows are written, the tag counts them instead.
func (*CreateMaterializedView) Tag() string { return "CREATE MATERIALIZED VIEW" }

// Tag implements Definition.
func (*Refresh) Tag() string { return "REFRESH MATERIALIZED VIEW" }
