package planner

import (
	"slices"

	"yisql/internal/lang/plan"
)

// maxListingWork bounds the alternatives and subqueries that one query looks into
// for listings. Each may be copied, with all that is nested in it.
const maxListingWork = 200

// listingOf returns a way to list a scan's rows that one lookup cannot give, or nil.
func (p *planner) listingOf(scan *plan.Scan, conditions []plan.Expr) *plan.Listing {
	simple := len(conditions) == 0 || len(conditions) == 1 && !isOr(conditions[0]) && !plan.HasSubquery(conditions[0])
	if simple || p.NoIndexScan || !canRestoreOrder(scan.Lookup) || p.bestAccess(scan, conditions).unique {
		return nil
	}
	r := newRegion(scan)
	r.conditions = slices.Clone(conditions)
	return beyondLookup(scan, p.listings(r, 0, anyPartner))
}

// canRestoreOrder reports whether listed rows can be put in the order that a lookup promises.
func canRestoreOrder(lookup *plan.Lookup) bool {
	if lookup == nil || !lookup.Ordered {
		return true
	}
	for _, key := range lookup.Index.Keys {
		if key.Column < 0 {
			return false
		}
	}
	return true
}

// beyondLookup intersects the parts, unless they come to the lookup that the scan makes anyway.
func beyondLookup(scan *plan.Scan, parts []*plan.Listing) *plan.Listing {
	if len(parts) == 1 && parts[0].Lookup != nil && parts[0].Driver == nil {
		if scan.Lookup == nil || scan.Lookup.Index == parts[0].Lookup.Index {
			return nil
		}
	}
	return intersection(parts)
}

func intersection(parts []*plan.Listing) *plan.Listing {
	switch len(parts) {
	case 0:
		return nil
	case 1:
		return parts[0]
	}
	return &plan.Listing{All: parts}
}

func anyPartner(*partner) bool { return true }

// listings returns the ways to list the rows of a region's scan that make use
// of a condition after the first few. Only wanted partners drive a lookup.
func (p *planner) listings(r *region, first int, wanted func(*partner) bool) (parts []*plan.Listing) {
	fresh := r.settle(first)
	anyFresh := func(conditions []plan.Expr) bool {
		return slices.ContainsFunc(conditions, func(e plan.Expr) bool { return slices.Contains(fresh, e) })
	}
	_, own := split(r.conditions, r.fills.readBy)
	for rest := own; ; {
		lookup := p.bestAccess(r.scan, rest).lookup
		var used []plan.Expr
		used, rest = split(rest, func(e plan.Expr) bool { return serves(lookup, e) })
		if len(used) == 0 {
			break
		}
		if anyFresh(used) {
			parts = append(parts, &plan.Listing{Lookup: lookup})
		}
	}
	var driving []plan.Expr
	for _, partner := range r.partners() {
		driving = append(driving, partner.local...)
		if wanted(partner) && (anyFresh(partner.local) || anyFresh(partner.links)) {
			parts = append(parts, p.driven(r, partner, own))
		}
	}
	for _, e := range fresh {
		if !slices.Contains(driving, e) {
			parts = append(parts, p.nested(r, e))
		}
	}
	return slices.DeleteFunc(parts, func(part *plan.Listing) bool { return part == nil })
}

// serves reports whether a lookup, which may be nil, takes a value from a condition.
func serves(lookup *plan.Lookup, condition plan.Expr) bool {
	if lookup == nil {
		return false
	}
	return slices.ContainsFunc(lookup.Operands(), func(value *plan.Expr) bool {
		switch e := condition.(type) {
		case *plan.Call:
			return slices.Contains(e.Args, *value)
		case *plan.Quantified:
			return e.Test.Args[1] == *value
		case *plan.Column:
			return isTrue(*value) && typeOf(*value) == e.Type
		}
		return false
	})
}

// nested returns the listing of an OR or a semi-join, or nil.
func (p *planner) nested(r *region, condition plan.Expr) *plan.Listing {
	if rows := semiJoinOf(condition); rows != nil {
		return p.assuming(r, func(inner *region) { inner.addExisting(rows) })
	}
	if !isOr(condition) {
		return nil
	}
	union := &plan.Listing{}
	for _, arm := range condition.(*plan.Logic).Args {
		part := p.assuming(r, func(inner *region) { inner.require(arm) })
		if part == nil {
			return nil
		}
		union.Any = append(union.Any, part)
	}
	return union
}

// assuming returns the listing that becomes possible when more is added to a region, or nil.
func (p *planner) assuming(r *region, add func(*region)) *plan.Listing {
	p.listingWork++
	if p.listingWork > maxListingWork {
		return nil
	}
	inner := r.clone()
	add(inner)
	return intersection(p.listings(inner, len(r.conditions), anyPartner))
}

// driven returns a listing that looks up the scan's rows for each row of a partner, or nil.
func (p *planner) driven(r *region, partner *partner, own []plan.Expr) *plan.Listing {
	isLinked := func(lookup *plan.Lookup) bool {
		return slices.ContainsFunc(partner.links, func(e plan.Expr) bool { return serves(lookup, e) })
	}
	lookup := p.bestAccess(r.scan, slices.Concat(partner.links, own)).lookup
	if !isLinked(lookup) {
		lookup = p.bestAccess(r.scan, partner.links).lookup
	}
	if !isLinked(lookup) {
		return nil
	}
	copier := plan.NewCopier(p.newSlot)
	rows := copier.Node(r.rows(partner, partner.local))
	for _, value := range lookup.Operands() {
		*value = copier.Expr(*value)
	}
	reads := plan.OuterReads(rows)
	if copier.Refused() || r.fills.meets(reads) || fillsOf(r.scan).meets(reads) {
		return nil
	}
	return &plan.Listing{Lookup: lookup, Driver: exists(rows)}
}
