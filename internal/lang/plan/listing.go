package plan

// Listing finds row ids, among which are those of all the rows that the query
// needs from a scan. What it costs is not known until it runs, so a scan runs it
// under a budget and can do without it. One of Lookup, Any and All is set.
type Listing struct {
	Lookup *Lookup
	// Driver, if set, is a *Subquery whose slots Lookup reads. The lookup is made
	// for each of its rows.
	Driver Expr
	// Any is a union, and All an intersection, of which any one part will do.
	Any, All []*Listing
}

// expressions puts a driver after what reads it.
func (l *Listing) expressions() (all []*Expr) {
	if l == nil {
		return nil
	}
	for _, part := range l.Parts() {
		all = append(all, part.expressions()...)
	}
	if l.Lookup != nil {
		all = append(all, l.Lookup.Operands()...)
	}
	return append(all, &l.Driver)
}

// Parts returns Any or All.
func (l *Listing) Parts() []*Listing {
	if l.Any != nil {
		return l.Any
	}
	return l.All
}

// Operands points at the values that l looks for. The first may be nil.
func (l *Lookup) Operands() []*Expr {
	all := []*Expr{&l.Query}
	for i := range l.Equal {
		all = append(all, &l.Equal[i].Value)
	}
	for _, bound := range []*Bound{l.Low, l.High} {
		if bound != nil {
			all = append(all, &bound.Value)
		}
	}
	return all
}
