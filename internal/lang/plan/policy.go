package plan

// PolicyCheck is a condition of row security that fails a statement unless it is true.
type PolicyCheck struct {
	// Name is that of a restrictive policy, or "" for the permissive ones together.
	Name      string
	Condition Expr
}

// RowChecks are what row security asks of the rows that a statement writes.
type RowChecks struct {
	// Inserted and Updated read the new row from the Target's slots.
	Inserted, Updated []PolicyCheck
	// Conflicting reads the row that an upsert is about to update from OnConflict.Existing.
	Conflicting []PolicyCheck
}

func (c *RowChecks) expressions() (all []*Expr) {
	for _, checks := range [][]PolicyCheck{c.Inserted, c.Updated, c.Conflicting} {
		for i := range checks {
			all = append(all, &checks[i].Condition)
		}
	}
	return all
}
