package txn

import (
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

// Running is the stack of the queries that run within one another. An event that
// fires early must keep clear of what they write.
type Running struct{ queries []*plan.Query }

// Push notes that a query starts or goes on.
func (r *Running) Push(q *plan.Query) { r.queries = append(r.queries, q) }

// Pop notes that the innermost pauses or ends.
func (r *Running) Pop() {
	last := len(r.queries) - 1
	r.queries[last] = nil
	r.queries = r.queries[:last]
}

// Uses reports whether one of the queries reads or writes a table.
func (r *Running) Uses(table catalog.OID) bool {
	for _, q := range r.queries {
		for _, use := range q.Tables {
			if use.OID == table {
				return true
			}
		}
	}
	return false
}

// Writes reports whether one of the queries writes to one of the tables.
func (r *Running) Writes(tables map[catalog.OID]bool) bool {
	for _, q := range r.queries {
		for _, use := range q.Tables {
			if use.Writes && tables[use.OID] {
				return true
			}
		}
	}
	return false
}
