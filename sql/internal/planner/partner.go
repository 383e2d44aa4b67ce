package planner

import (
	"slices"

	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// filterByPartner tells a nearest scan about a filter on a table that it joins.
// The join would apply that filter anyway, but above the scan, which would then
// see every row pass and walk the whole graph for a few matches.
func (p *planner) filterByPartner(s *search) {
	own := fillsOf(s.scan)
	for _, other := range s.paths {
		theirs := fillsOf(other.scan)
		local := slices.DeleteFunc(s.conditionsOn(other.scan), func(e plan.Expr) bool {
			return !theirs.readBy(e) || plan.Volatile(e) || plan.HasSubquery(e)
		})
		if other.scan == s.scan || len(local) == 0 {
			continue
		}
		for _, condition := range s.conditions {
			for _, c := range comparisons(condition) {
				mine, isColumn := bare(c.left).(*plan.Column)
				key, isKey := bare(c.right).(*plan.Column)
				if isColumn && isKey && c.operator == "=" && !c.list && own.has(mine.Slot) && theirs.has(key.Slot) {
					p.requirePartner(s, other.scan, local, condition, c)
					return
				}
			}
		}
	}
}

// requirePartner makes the scan pass only rows that meet link with a row of
// other that meets the local conditions. Link is c.left = c.right.
func (p *planner) requirePartner(s *search, other *plan.Scan, local []plan.Expr, link plan.Expr, c comparison) {
	element := typeOf(c.right)
	if element.Array == nil || element.IsArray() || !shareKeys(typeOf(c.left), element) {
		return
	}
	scan, moved := p.scanAgain(other)
	keys := &plan.Subquery{
		Typed: typed(element.Array), Kind: plan.ArraySubquery,
		Input: plan.Filtered(scan, moved.expand(plan.Connect(plan.And, local))), Value: moved.expand(c.right),
	}
	keys.Correlated = len(plan.Reads(keys)) > 0
	test := *link.(*plan.Call)
	test.Args = []plan.Expr{c.left, keys}
	listed := &plan.Quantified{Typed: plan.Boolean, Test: &test}

	if p.bestAccess(other, []plan.Expr{link}).lookup != nil {
		scan, moved = p.scanAgain(other)
		partners := plan.Filtered(scan, moved.expand(plan.Connect(plan.And, append([]plan.Expr{link}, local...))))
		s.scan.Filter = &plan.Subquery{Typed: plan.Boolean, Kind: plan.ExistsSubquery, Input: partners, Correlated: true}
	} else if !keys.Correlated && test.Function.Args[0] == test.Function.Args[1] {
		s.scan.Filter = listed
	}
	// Listing the partners may take long, so that waits until the walk is losing.
	if s.scan.Filter != nil && p.bestAccess(s.scan, s.conditionsOn(s.scan)).share > listShare {
		s.scan.Lookup = p.bestAccess(s.scan, []plan.Expr{listed}).lookup
		s.scan.Nearest.WalkFirst = s.scan.Lookup != nil
	}
}

// scanAgain returns a second scan of a table, and what stands in it for each slot of the first.
func (p *planner) scanAgain(first *plan.Scan) (*plan.Scan, definitions) {
	second, moved := &plan.Scan{Catalog: first.Catalog, Table: first.Table, Alias: first.Alias, RowSlot: p.newSlot()}, definitions{}
	moved[first.RowSlot] = &plan.Column{Typed: typed(types.Tid), Slot: second.RowSlot, Table: first.Alias, Name: "ctid"}
	for i, slot := range first.Slots {
		if slot != plan.NoSlot {
			c := &first.Table.Columns[i]
			column := &plan.Column{Typed: plan.Typed{Type: first.Catalog.Type(c.Type.OID), Mod: c.Type.Mod}, Slot: p.newSlot(), Table: first.Alias, Name: c.Name}
			moved[slot], slot = column, column.Slot
		}
		second.Slots = append(second.Slots, slot)
	}
	return second, moved
}
