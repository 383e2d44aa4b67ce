package catalog

// Materialized is what makes a table a materialized view: the query that fills it.
type Materialized struct {
	// Query and Uses are as in a View.
	Query string `json:"query"`
	Uses  []Use  `json:"uses,omitempty"`
	// Populated is false after WITH NO DATA, when the view cannot be read.
	Populated bool `json:"populated,omitempty"`
	// FilledBy is the transaction of the REFRESH that last replaced the storage. The old
	// rows are gone, so a snapshot from before then sees the new ones.
	FilledBy uint64 `json:"filled_by,omitempty"`
}

// ViewOf returns a view itself, or the query of a materialized view in the form of
// one. It returns nil for any other object.
func ViewOf(object Object) *View {
	switch o := object.(type) {
	case *View:
		return o
	case *Table:
		if o != nil && o.Materialized != nil {
			return &View{Header: o.Header, Columns: o.Columns, Query: o.Materialized.Query, Uses: o.Materialized.Uses}
		}
	}
	return nil
}
