package planner

import (
	"slices"

	"yisql/internal/lang/plan"
)

// filterByPartner tells a nearest scan about the filters on the inputs that it
// joins. The joins would apply those anyway, but above the scan, which would then
// see every row pass and walk the whole graph for a few matches.
func (p *planner) filterByPartner(s *search, input plan.Node) {
	r := s.region(input)
	if len(r.inputs) == 0 && len(r.optional) == 0 {
		return
	}
	r.conditions = p.withProbes(s.scan, r.conditions)
	parts := p.listings(r, 0, isFiltered)
	if len(parts) == 0 {
		// A join with a whole table seldom removes rows, so this waits until it does.
		parts = p.listings(r, 0, anyPartner)
		s.scan.Nearest.WalkFirst = len(parts) > 0
	}
	s.scan.Listing = beyondLookup(s.scan, parts)

	var probes []plan.Expr
	for _, partner := range r.partners() {
		if probe := p.probeOf(r, partner); probe != nil {
			probes = append(probes, probe)
		}
	}
	s.scan.Filter = plan.Connect(plan.And, probes)
}

// region returns what the search's rows must join with: all of its sort's input,
// and those tables above a grouping that the survey has seen.
func (s *search) region(input plan.Node) *region {
	r, own := newRegion(s.scan), fillsOf(s.scan)
	r.add(input)
	for _, other := range s.paths {
		if !r.fills.meets(other.scan.Fills()) {
			r.addInput(other.scan)
		}
	}
	r.fill(slices.DeleteFunc(slices.Clone(s.fills), own.has)...)
	all := r.resolved(slices.Concat(r.conditions, s.conditions))
	r.conditions = nil
	for _, e := range all {
		if !slices.ContainsFunc(r.conditions, func(known plan.Expr) bool { return plan.Equal(known, e) }) {
			r.conditions = append(r.conditions, e)
		}
	}
	return r
}

// isFiltered reports whether a partner is anything but whole tables.
func isFiltered(p *partner) bool {
	for _, input := range p.inputs {
		own := fillsOf(input)
		table, isTable := input.(*plan.Scan)
		others := slices.DeleteFunc(slices.Clone(p.fills), own.has)
		if !isTable || table.Policy != nil || slices.ContainsFunc(p.local, func(e plan.Expr) bool { return own.readBy(e) && !others.readBy(e) }) {
			return true
		}
	}
	return false
}

// probeOf returns the condition that the scan's row joins a filtered partner, or
// nil if that would be slow to test.
func (p *planner) probeOf(r *region, partner *partner) plan.Expr {
	keyed := slices.ContainsFunc(partner.links, func(e plan.Expr) bool { return keyOf(e, partner.fills) != nil })
	if !keyed || !isFiltered(partner) || len(r.ctes) > 0 || !allHashable(partner.inputs) {
		return nil
	}
	conditions := slices.Concat(partner.links, partner.local)
	probe := exists(plan.NewCopier(p.newSlot).Node(r.rows(partner, conditions)))
	probe.Redundant = true
	return probe
}
